"""A preview of a file for a person to check: its first rows, a menu above each column, and its totals."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasts.core.messages import Message
from jobs.reading import Reading
from jobs.reading.base import meanings
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import as_arguments
from jobs.reading.base.sheet import shown
from jobs.reading.base.table import Column, Table
from jobs.reading.explain import Explained, explain, left_out_rows, unheaded
from jobs.setup.proposal import propose
from service.pages.charts.plot import Plot
from service.pages.charts.reading import annual_chart, seasons_chart
from service.pages.display import formats
from service.pages.display.table import DisplayTable

FIRST_ROWS, FULLEST_ROWS, MOST_COLUMNS, MOST_VALUES, MOST_CHARTS = 5, 2, 80, 24, 6  # judgements
MENU = (
    (Message("Fish"), meanings.FISH),
    (Message("Dates"), meanings.TIMES),
    (Message("Labels"), meanings.LABELS),
    (Message("Other"), meanings.OTHERS),
)


@dataclass(frozen=True)
class ColumnView:
    """One column of the preview.

    `chosen` is the meaning that a person gave it. `values` has its labels, and whether each is ticked.
    """

    about: Explained
    header: str
    chosen: str
    values: dict[str, bool]

    @property
    def style(self) -> str:
        if self.about.source in ("unused", "open"):
            return self.about.source
        return "guess" if self.about.is_guess else "sure"


@dataclass(frozen=True)
class FileView:
    """The preview of a file.

    Each of the `rows` has its line number, its cells, and whether it is left out. `typed` has the reading options that
    no menu shows.
    """

    columns: list[ColumnView]
    rows: list[tuple[int, list[str], bool]]
    rows_kept: int
    rows_in_all: int
    more_columns: int
    sheets: list[str]
    typed: dict[str, list[str]]
    menu = MENU


def file_view(log: ReadLog, refusal: str | None = None) -> FileView:
    """Preview as much of the file as was read. If no table was found, the columns are named by their positions."""
    options, sheets = log.options, [sheet for sheet in log.sheets if sheet.columns and not sheet.hidden]
    typed, tabs = as_arguments(options.given()), [sheet.tab or "" for sheet in sheets] if len(sheets) > 1 else []
    tables = [table for table in log.headed if table.number in log.understood] or log.headed
    if not tables and getattr(refusal, "code", "") == "no_table":
        tables = [unheaded(sheet) for sheet in sheets if options.sheet in (None, sheet.tab)][:1]
    if not tables:
        return FileView([], [], 0, 0, 0, tabs, typed)
    table = tables[0]
    cells = {column.position: column for column in table.columns}
    explained = explain(table, options, log)
    columns = [_column(table, cells[about.position], about, typed) for about in explained[:MOST_COLUMNS]]
    left_out = [left_out_rows(part, options) for part in tables]
    rows = [
        (int(table.lines[row]), [shown(cells[view.about.position].cells[row]) for view in columns], left_out[0][row])
        for row in _rows_to_show(table, left_out[0])
    ]
    kept = sum(int((~mask).sum()) for mask in left_out)
    return FileView(columns, rows, kept, sum(map(len, tables)), len(explained) - len(columns), tabs, typed)


def _rows_to_show(table: Table, left_out: np.ndarray) -> list[int]:
    """Choose the first few rows, and then the fullest rows that are kept, because a season often begins with blanks."""
    filled = np.sum([column.cells.map(lambda text: text not in ("", "0")) for column in table.columns], axis=0)
    fullest = np.argsort(-(filled * ~left_out)[FIRST_ROWS:], kind="stable")[:FULLEST_ROWS] + FIRST_ROWS
    return [*range(min(FIRST_ROWS, len(table))), *sorted(fullest.tolist())]


def _column(table: Table, column: Column, about: Explained, typed: dict[str, list[str]]) -> ColumnView:
    """Build one column's view, and remove from `typed` the options that its menu and tick boxes show."""

    def take(key: str, value: str) -> bool:
        is_given = (pair := f"{about.address}={value}") in typed.get(key, [])
        typed[key] = [other for other in typed.get(key, []) if other != pair]
        return is_given

    chosen = [meaning for meaning in meanings.MEANINGS if take("column", meaning)]
    labels = [text for text in column.cells.texts if text and "\n" not in text]
    is_of_labels = not (column.is_numeric or about.meaning in meanings.TIMES) or about.meaning in meanings.LABELS
    has_few = 1 < len(labels) <= MOST_VALUES and (len(labels) < len(table) or about.meaning in meanings.LABELS)
    values = {text: take("where", text) for text in labels} if is_of_labels and has_few else {}
    return ColumnView(about, shown(column.heading.text), next(iter(chosen), ""), values)


def totals(reading: Reading, site_name: Callable[[str], str]) -> list[tuple[Plot | None, DisplayTable]]:
    """For each site, a chart of its seasons and their totals, the latest first."""
    rows = reading.rows
    if reading.kind == "removals":
        sums = rows.groupby(rows["date"].dt.year)[["kept", "released"]].sum(min_count=1)
        cells = [[year, *("" if pd.isna(n) else formats.number(n) for n in fish)] for year, *fish in sums.itertuples()]
        return [(None, DisplayTable([Message("Year"), Message("Kept"), Message("Released")], cells[::-1]))]
    plots = [annual_chart(rows)] if reading.kind == "annual" else []
    if reading.kind == "counts" and rows["count"].notna().any():
        proposal = propose(reading)
        counted = [site for site in proposal.sites[:MOST_CHARTS] if len(site.counts)]
        plots = [seasons_chart(site_name(site.label), site.counts, proposal.year) for site in counted]
    return [(plot, DisplayTable(plot.table.headings, plot.table.rows[::-1])) for plot in plots if plot]
