"""How a file or a typed week was read, for its sender to check before it is stored."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
from flask import request

from forecasts.core.evidence import PARTIAL, has_status
from forecasts.core.messages import Message
from jobs.ingest import Receipt
from jobs.ingest.corrections import Figure
from jobs.reading.rows.crew_columns import GAP_REASON
from jobs.settings import Stock
from service.pages.display import crew, formats, labels
from service.pages.display.table import DisplayTable

ROWS_AT_EACH_END = 10


@dataclass(frozen=True)
class ImportPreview:
    receipt: Receipt
    rows: DisplayTable
    left_out: int  # rows between the first and last that are shown
    totals: DisplayTable | None

    @property
    def changes_something(self) -> bool:
        return self.receipt.changes_something


def review(stock: Stock, receipt: Receipt) -> ImportPreview:
    rows = receipt.rows
    left_out = max(0, len(rows) - 2 * ROWS_AT_EACH_END)
    shown = pd.concat([rows.head(ROWS_AT_EACH_END), rows.tail(ROWS_AT_EACH_END)]) if left_out else rows
    if receipt.kind == "counts":
        shown = shown.assign(count=_figures(shown))
        shown = shown.drop(columns=_needless(rows)).rename(columns={"end": "date"} if _is_daily(rows) else {})
    names = [name for name in labels.COLUMNS if name in shown and name != "line"]
    cells = [[_cell(stock, name, row[name]) for name in names] for row in shown.to_dict("records")]
    table = DisplayTable([labels.COLUMNS[name] for name in names], cells)
    return ImportPreview(receipt, table, left_out, _totals(stock, rows) if receipt.kind == "counts" else None)


def answers_at_entry() -> dict[str, str]:
    """Return the answers that the user gave to the preview's questions."""
    return {name.removeprefix("answer "): choice for name, choice in request.form.items() if name.startswith("answer ")}


def _figures(counts: pd.DataFrame) -> pd.Series:
    """Return the counts as text, each with the reason that it is incomplete, if it is."""
    cells, reasons = [], counts.get(GAP_REASON, [None] * len(counts))
    for fish, is_partial, reason in zip(counts["count"], has_status(counts, PARTIAL), reasons, strict=True):
        text = Figure(None if pd.isna(fish) else fish, is_partial).in_words()
        cells.append(Message("{text} ({aside})", text=text, aside=crew.reason(reason)) if pd.notna(reason) else text)
    return pd.Series(cells, counts.index, object)


def _is_daily(rows: pd.DataFrame) -> bool:
    return bool((rows["start"] == rows["end"]).all())


def _needless(counts: pd.DataFrame) -> list[str]:
    """Return the columns that only repeat the totals, and would push the count off a phone's screen."""
    same = [name for name in ("site", "size_class") if counts[name].nunique() == 1]
    return [*same, *(["start"] if _is_daily(counts) else []), *(["effort"] if counts["effort"].isna().all() else [])]


def _totals(stock: Stock, rows: pd.DataFrame) -> DisplayTable:
    sums = rows.groupby(["site", "size_class"], as_index=False).agg(
        start=("start", "min"), end=("end", "max"), count=("count", lambda counts: counts.sum(min_count=1))
    )
    cells = [[_cell(stock, name, value) for name, value in row.items()] for row in sums.to_dict("records")]
    return DisplayTable([*(labels.COLUMNS[name] for name in sums.columns[:-1]), Message("Total")], cells)


def _cell(stock: Stock, column: str, value: Any) -> Any:
    if column == "year":
        return int(value)
    if isinstance(value, pd.Timestamp):
        return value.date()
    if column == "site":
        return stock.sites[value].name
    if column == "size_class":
        return labels.size_choice(value)
    if isinstance(value, str):
        return labels.UNITS.get(value, value) if column == "quantity" else value
    return Message("not counted") if column == "count" and pd.isna(value) else formats.number(value)
