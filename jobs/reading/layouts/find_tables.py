"""Find the tables in a sheet, among titles, notes, empty rows and repeated headers."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from forecasts.core.messages import Message
from jobs.reading.base.column_roles import heading
from jobs.reading.base.date_text import looks_like_date
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import Sheet
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold
from jobs.reading.layouts.captions import caption_periods, section_labels
from jobs.reading.layouts.header_rows import CellKind, cell_kinds, column_names, find_headers, first_filled, header_rows


def find_tables(grid: Sheet, options: ReadOptions, report: ReadLog) -> list[Table]:
    if not grid.columns:
        return []
    kinds = cell_kinds(grid, options)
    headers = find_headers(grid, kinds, options)
    if not headers:
        return _headless(grid, kinds, options, report)
    return [
        table
        for columns in _side_by_side(grid.row(headers[0]), options)
        for table in _stacked(grid, kinds, headers, columns, options, report)
    ]


def _headless(grid: Sheet, kinds: np.ndarray, options: ReadOptions, report: ReadLog) -> list[Table]:
    """Dates and one column of numbers need no header."""
    used = np.flatnonzero(kinds.any(axis=0)).tolist()
    if len(used) != 2 or not grid.columns[used[0]].mostly(looks_like_date):
        return []
    report.warn(Message("{name} has no header. Its two columns were read as date and count.", name=grid.name))
    names = dict(zip(used, ("date", "count"), strict=True))
    periods = caption_periods(grid, kinds > 0, [], range(len(grid.columns)))
    return [_table(grid, names, np.flatnonzero(kinds.any(axis=1)), periods, options)]


def _side_by_side(texts: list[str], options: ReadOptions) -> list[range]:
    """The columns of each table, where the header starts afresh along the row."""
    first = next(at for at, text in enumerate(texts) if text)
    starts = [at for at, text in enumerate(texts) if fold(text) == fold(texts[first])]
    if not heading(texts[first], options).is_time or 1 in np.diff(starts):
        return [range(len(texts))]
    return [range(start, stop) for start, stop in zip([0, *starts[1:]], [*starts[1:], len(texts)], strict=True)]


def _stacked(
    grid: Sheet, kinds: np.ndarray, headers: list[int], columns: range, options: ReadOptions, report: ReadLog
) -> list[Table]:
    """A table for each distinct header, with the rows under all its repeats."""
    part = kinds[:, columns.start : columns.stop]
    spans = [header_rows(grid, kinds, row, columns, options) for row in headers]
    unclaimed, blocks, heads = part.max(axis=1) > CellKind.BLANK, defaultdict(list), []
    for span, stop in zip(spans, [*(span[0] for span in spans[1:]), len(part)], strict=True):
        start = span[-1] + 1
        if (part[start:stop] >= CellKind.YEAR).any():
            names = column_names([grid.row(row)[columns.start : columns.stop] for row in span], options)
            blocks[names].append(start + np.flatnonzero(unclaimed[start:stop]))
            unclaimed[span[0] : stop] = False
            heads.append(span[0])
    if not blocks:
        return []
    first = next(iter(blocks))
    # Sorting a sheet can leave its header below some of its rows.
    above = unclaimed & (part[:, first_filled(first)] == CellKind.DATE) & (part == CellKind.NUMBER).any(axis=1)
    blocks[first].insert(0, np.flatnonzero(above))
    titles = np.flatnonzero(unclaimed & ~above)
    _report_rows(grid, part, titles, heads, report)
    title = " ".join(text for row in titles[:20] for text in grid.row(row) if text)
    periods, section = caption_periods(grid, part > 0, heads, columns), section_labels(grid, part > 0, heads, columns)
    return [
        _table(grid, dict(zip(columns, names, strict=True)), np.concatenate(rows), periods, options, title, section)
        for names, rows in blocks.items()
    ]


def _report_rows(grid: Sheet, kinds: np.ndarray, titles: np.ndarray, headers: list[int], report: ReadLog) -> None:
    filled = kinds.max(axis=1) > CellKind.BLANK
    inside = slice(headers[0], np.flatnonzero(filled)[-1])
    report.skip_lines(Message("titles and notes"), grid.lines[titles], grid.sheet)
    report.skip_lines(Message("repeated headers"), grid.lines[headers[1:]], grid.sheet)
    report.skip_lines(Message("empty rows"), grid.lines[inside][~filled[inside]], grid.sheet)


def _table(
    grid: Sheet,
    names: dict[int, str],
    rows: np.ndarray,
    periods: tuple[np.ndarray, np.ndarray],
    options: ReadOptions,
    title: str = "",
    section: Column | None = None,
) -> Table:
    columns = [Column(heading(name, options), grid.columns[at].take(rows), at) for at, name in names.items()]
    used = [column for column in columns if column.heading.text or any(column.cells.texts)]
    if section and section.heading.role not in {column.heading.role for column in used}:
        used.append(replace(section, cells=section.cells.take(rows)))
    return Table(grid, used, grid.lines[rows], periods[0][rows], periods[1][rows], title)
