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
from jobs.reading.layouts.header_bands import ColumnName, Header
from jobs.reading.layouts.header_rows import CellKind, cell_kinds, find_headers, first_filled


def find_tables(sheet: Sheet, options: ReadOptions, log: ReadLog, any_header: bool = False) -> list[Table]:
    """Return a sheet's tables.

    With `any_header`, a table with no time column is found too. Its header is its first row of mostly words.
    """
    if not sheet.columns:
        return []
    kinds = cell_kinds(sheet, options)
    headers = find_headers(sheet, kinds, options)
    if any_header and not headers:
        filled = np.count_nonzero(kinds, axis=1)
        headers = np.flatnonzero((kinds.max(axis=1) <= CellKind.YEAR) & (filled > filled.max() / 2))[:1].tolist()
    if not headers:
        return _headless(sheet, kinds, options, log)
    return [
        table
        for columns in _side_by_side(sheet, headers[0], options)
        for table in _stacked(sheet, kinds, headers, columns, options, log)
    ]


def _headless(sheet: Sheet, kinds: np.ndarray, options: ReadOptions, log: ReadLog) -> list[Table]:
    """Return a table that has no header, if it is dates and one column of numbers, or the options name its columns."""
    used, rows = np.flatnonzero(kinds.any(axis=0)).tolist(), np.flatnonzero(kinds.any(axis=1))
    names = dict.fromkeys(used, ColumnName(""))
    if any(heading("", options, at).is_time for at in used):
        rows = rows[rows >= (kinds >= CellKind.YEAR).any(axis=1).argmax()]
    elif len(used) == 2 and sheet.columns[used[0]].mostly(looks_like_date):
        text = Message("{name} has no header. Its two columns were read as date and count.", name=sheet.name)
        log.warn(text.coded("no_header"))
        names = dict(zip(used, (ColumnName("date"), ColumnName("count")), strict=True))
    else:
        return []
    return [_table(sheet, names, rows, caption_periods(sheet, kinds > 0, [], range(len(sheet.columns))), options)]


def _side_by_side(sheet: Sheet, header: int, options: ReadOptions) -> list[range]:
    """Return the columns of each table, for a sheet whose header starts again further along the row."""
    texts = [fold(text) for text in sheet.row(header)]
    first = first_filled(texts)
    starts = [at for at, text in enumerate(texts) if text == texts[first]]
    if len(starts) == 1 or not heading(sheet.row(header)[first], options).is_time or 1 in np.diff(starts):
        return [range(len(texts))]
    tables = [range(start, stop) for start, stop in zip([0, *starts[1:]], [*starts[1:], len(texts)], strict=True)]
    # One table may give its date twice. Its two halves then have the same dates, no gap, and other headers.
    alike = set(texts[first + 1 : starts[1]]) & set(texts[starts[1] + 1 :]) - {""}
    left, right = (sheet.columns[at].map(str, object)[header + 1 :] for at in starts[:2])
    dated = sheet.columns[starts[1]].map(looks_like_date)[header + 1 :]
    same_dates = 2 * np.count_nonzero((left == right) & dated) > np.count_nonzero(dated)
    return [range(len(texts))] if same_dates and texts[starts[1] - 1] and not alike else tables


def _stacked(
    sheet: Sheet, kinds: np.ndarray, headers: list[int], columns: range, options: ReadOptions, log: ReadLog
) -> list[Table]:
    """Return a table for each distinct header, with the rows under all the repeats of that header."""
    part = kinds[:, columns.start : columns.stop]
    stacked = [Header(sheet, kinds, row, columns, options) for row in headers]
    unclaimed, blocks, heads = part.max(axis=1) > CellKind.BLANK, defaultdict(list), []
    for header, stop in zip(stacked, [*(header.first for header in stacked[1:]), len(part)], strict=True):
        start = header.last + 1
        if (part[start:stop] >= CellKind.YEAR).any():
            blocks[header.names].append(start + np.flatnonzero(unclaimed[start:stop]))
            unclaimed[header.first : stop] = False
            heads.append(header.first)
    if not blocks:
        return []
    first = next(iter(blocks))
    # Sorting a sheet can leave its header below some of its rows.
    dated = part[:, first_filled([name.text for name in first])] == CellKind.DATE
    above = unclaimed & dated & (part == CellKind.NUMBER).any(axis=1)
    blocks[first].insert(0, np.flatnonzero(above))
    titles = np.flatnonzero(unclaimed & ~above)
    _log_skipped_rows(sheet, part, titles, heads, log)
    title = "; ".join(text for row in titles[:20] for text in sheet.row(row) if text)
    periods, section = caption_periods(sheet, part > 0, heads, columns), section_labels(sheet, part > 0, heads, columns)
    return [
        _table(sheet, dict(zip(columns, names, strict=True)), np.concatenate(rows), periods, options, title, section)
        for names, rows in blocks.items()
    ]


def _log_skipped_rows(sheet: Sheet, kinds: np.ndarray, titles: np.ndarray, headers: list[int], log: ReadLog) -> None:
    filled = kinds.max(axis=1) > CellKind.BLANK
    inside = slice(headers[0], np.flatnonzero(filled)[-1])
    log.skip_lines(Message("titles and notes"), sheet.lines[titles], sheet.tab)
    log.skip_lines(Message("repeated headers"), sheet.lines[headers[1:]], sheet.tab)
    log.skip_lines(Message("empty rows"), sheet.lines[inside][~filled[inside]], sheet.tab)


def _table(
    sheet: Sheet,
    names: dict[int, ColumnName],
    rows: np.ndarray,
    periods: tuple[np.ndarray, np.ndarray],
    options: ReadOptions,
    title: str = "",
    section: Column | None = None,
) -> Table:
    columns = [
        Column(heading(name.text, options, at, name.unit), sheet.columns[at].take(rows), at)
        for at, name in names.items()
    ]
    used = [column for column in columns if column.heading.text or any(column.cells.texts)]
    if section and section.heading.role not in {column.heading.role for column in used}:
        used.append(replace(section, cells=section.cells.take(rows)))
    return Table(sheet, used, sheet.lines[rows], periods[0][rows], periods[1][rows], title)
