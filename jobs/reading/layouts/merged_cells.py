"""Read a workbook's figure that is merged over several days as the total for those days."""

from dataclasses import replace

import numpy as np
import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base.table import Column, Table


def with_merges(table: Table) -> Table:
    """Mark each column's cells with the number of the merged range that they lie in."""
    marks: dict[int | None, np.ndarray] = {}
    for number, (lines, positions) in enumerate(table.sheet.merges, 1):
        inside = (table.lines >= lines.start) & (table.lines < lines.stop)
        for position in positions:
            marks.setdefault(position, np.zeros(len(table), int))[inside] = number
    return replace(table, columns=[replace(column, merges=marks.get(column.position)) for column in table.columns])


def check_not_shared(table: Table, columns: list[Column]) -> None:
    seen: list[int] = []
    for column in columns:
        if column.merges is not None:
            if (shared := np.isin(column.merges, seen)).any():
                raise _undivided(table, int(shared.argmax()), column)
            seen += column.merges[column.merges > 0].tolist()


def spanned(frame: pd.DataFrame, table: Table, columns: list[Column], kind: str) -> pd.DataFrame:
    """Join the days over which any of `columns` is merged into one row. `frame` has a row for each table row."""
    marks = [part.merges for column in columns for part in column.parts if part.merges is not None]
    if not marks or kind == "covariates":
        return frame
    continues = np.any([(mark > 0) & (np.diff(mark, prepend=0) == 0) for mark in marks], axis=0)
    continues &= (frame["start"] > 0) & (frame["start"].shift() > 0)
    groups = frame.groupby(np.cumsum(~continues))
    labels = frame[["site", "size_class"]]
    if (mixed := continues & ((labels != labels.shift()).any(axis=1) | (kind == "annual"))).any():
        raise _undivided(table, int(mixed.argmax()), columns[0])
    start, end, first = groups["start"].min(), groups["end"].max(), frame[~continues]
    weeks = {side: (start < end) & (first["span"] == f"week-{side}").to_numpy() for side in ("ending", "starting")}
    numbers = {
        name: groups[name].last() if frame[running].any() else groups[name].sum(min_count=1)
        for name, running in (("value", "cumulative"), ("effort", "cumulative_effort"))
    }
    numbers |= {"start": start - 6 * weeks["ending"], "end": end + 6 * weeks["starting"]}
    return first.assign(**{name: values.to_numpy() for name, values in numbers.items()})


def _undivided(table: Table, row: int, column: Column) -> InputError:
    return InputError(
        Message(
            "{place}: one figure is merged over several sites, size classes or years. Give each its own figure.",
            place=table.place(row, column),
        ).coded("merged_figure")
    )
