"""Let a file of totals to date begin part-way through a season whose earlier reports are stored."""

from collections.abc import Sequence

import pandas as pd
from sqlite_utils import Database

from forecasts.core.calendar import Window
from forecasts.core.evidence import Evidence
from forecasts.core.messages import InputError, Message
from jobs.reading.base.log import FirstCumulativeTotal
from jobs.settings import Stock
from jobs.store import counts, tables


def continue_totals(
    db: Database, stock: Stock, kind: str, rows: pd.DataFrame, first_totals: Sequence[FirstCumulativeTotal]
) -> tuple[pd.DataFrame, list[str]]:
    """Take from each season's first total what is stored for earlier in its season."""
    if not first_totals:
        return rows, []
    are_counts = kind == "counts"
    stored = counts.current(db, stock.id) if are_counts else tables.current(db, stock.id, kind)
    place, last = ("site", "end") if are_counts else ("fishery", "date")
    window, given, rows = stock.window or _likely_window(db, stock, rows), rows, rows.copy()
    notes: list[str] = []
    for total in first_totals:
        series = f"{place} == @total.site and size_class == @total.size_class"
        own = given.query(series)
        own = own[own[last] >= pd.Timestamp(total.day)][:1]
        earlier = stored.query(series).dropna(subset=total.column)
        began = pd.Timestamp(window.start(window.season_of(total.day)))
        earlier = earlier[(earlier[last] >= began) & (earlier[last] < own["start"].iloc[0])]
        if earlier.empty:
            continue
        before = float(earlier[total.column].sum())
        step = round(float(own[total.column].iloc[0]) - before, 9)
        if step < 0 and total.column != "count":
            raise InputError(
                Message(
                    "Line {line}: the total to date is below the {before:,.0f} already stored for this season. "
                    "Correct it, or send the season's totals from the first.",
                    line=total.line,
                    before=before,
                )
            )
        rows.loc[own.index, total.column] = step
        if total.column != "effort":
            rows.loc[own.index, "start"] = earlier[last].max() + pd.Timedelta(days=1)
        notes.append(
            Message(
                "Line {line}: the total to date goes on from the {before:,.0f} already stored, leaving {step:,.0f}.",
                line=total.line,
                before=before,
                step=step,
            )
        )
    return rows, notes


def _likely_window(db: Database, stock: Stock, new: pd.DataFrame) -> Window:
    known = counts.current(db, stock.id)
    return Evidence(pd.concat([known, new]) if "count" in new else known).inferred_window()
