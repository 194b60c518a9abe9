"""Read runcast's own three columns, in which a crew says how a day was counted.

Exports have these columns, and any other file may have them too.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from forecasts.core.evidence import COMPLETE, COUNT_STATUS, NOT_COUNTED, PARTIAL
from forecasts.core.messages import Message
from jobs.reading.base.log import ReadLog
from jobs.reading.base.sheet import Sheet, shown
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold
from jobs.reading.columns.series import LongTable
from jobs.reading.dates.row_dates import as_dates

GAP_REASON, CREW_NOTE = "gap_reason", "crew_note"
CREW_COLUMNS = (COUNT_STATUS, GAP_REASON, CREW_NOTE)
WORST_FIRST = (NOT_COUNTED, PARTIAL, COMPLETE)

CrewCells = list[tuple[Sheet, pd.DataFrame]]  # each table's cells in the crew's columns, with their `line`


def set_aside_crew_columns(tables: Sequence[Table], log: ReadLog) -> tuple[list[Table], CrewCells]:
    """Return the tables without the crew's columns, and separately those columns' cells.

    The columns are removed so that nothing written in them is mistaken for something else.
    """
    others, cells = [], []
    for table in tables:
        crew_columns = {
            name: column for name in CREW_COLUMNS for column in table.having("note") if _is_headed(column, name)
        }
        others.append(replace(table, columns=[other for other in table.columns if other not in crew_columns.values()]))
        texts = {name: column.cells.map(lambda text: text or None, object) for name, column in crew_columns.items()}
        if COUNT_STATUS in crew_columns:
            texts[COUNT_STATUS] = _statuses(table, crew_columns[COUNT_STATUS], log)
        if texts and len(filled := pd.DataFrame(texts, table.lines, CREW_COLUMNS, object).dropna(how="all")):
            cells.append((table.sheet, filled.reset_index(names="line").drop_duplicates("line")))
    return others, cells


def _is_headed(column: Column, name: str) -> bool:
    return fold(column.heading.text) == fold(name)


def _statuses(table: Table, column: Column, log: ReadLog) -> np.ndarray:
    if unknown := [text for text in column.cells.texts if fold(text) not in ("", *WORST_FIRST)]:
        log.warn(
            Message(
                "{place}: '{text}' does not say how the day was counted, so it was left out. Write one of: {known}.",
                place=table.place(column.cells.first_row(unknown[0]), column),
                text=shown(unknown[0]),
                known=", ".join(WORST_FIRST[::-1]),
            ).coded("unknown_count_status")
        )
    return column.cells.map(lambda text: fold(text) if fold(text) in WORST_FIRST else None, object)


def in_rows(figures: pd.DataFrame, rows: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """Return these columns of the long table's figures, each with the `row` of counts that its figure went into."""
    days = as_dates(figures["end"].to_numpy()).astype(rows["end"].dtype)
    figures = figures[["site", "size_class", *columns]].assign(day=days).astype({"site": "str", "size_class": "str"})
    spans = rows[["start", "end", "site", "size_class"]].reset_index(names="row").sort_values("start")
    joined = pd.merge_asof(
        figures.sort_values("day"), spans, left_on="day", right_on="start", by=["site", "size_class"]
    )
    return joined.query("day <= end")


def with_crew_columns(rows: pd.DataFrame, long: LongTable, cells: CrewCells) -> pd.DataFrame:
    """Add the crew's columns to the counts. A sum of several rows is partial if any of those rows is incomplete."""
    noted = []
    for sheet, texts in cells:
        of_sheet = [at for at, table in enumerate(long.tables) if table.sheet is sheet]
        noted.append(long.frame[np.isin(long["table"], of_sheet)].merge(texts, on="line"))
    figures = in_rows(pd.concat(noted), rows, CREW_COLUMNS)
    figures[COUNT_STATUS] = pd.Categorical(figures[COUNT_STATUS], WORST_FIRST, ordered=True)
    by_row = figures.sort_values(COUNT_STATUS).groupby("row")[list(CREW_COLUMNS)].first().astype(object)
    rows = rows.join(by_row)
    has_fish = (rows[COUNT_STATUS] == NOT_COUNTED) & (rows["count"].abs() > 0)
    rows[COUNT_STATUS] = rows[COUNT_STATUS].mask(has_fish, PARTIAL)
    return rows.assign(count=rows["count"].mask(rows[COUNT_STATUS] == NOT_COUNTED))
