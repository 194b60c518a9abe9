"""Find the tables in a sheet, among titles, notes, empty rows and repeated headers."""

import re
from collections import defaultdict
from dataclasses import replace
from enum import IntEnum

import numpy as np

from forecasts.messages import Message
from jobs.reading import limits
from jobs.reading.captions import caption_periods
from jobs.reading.date_text import looks_like_date, parse_year
from jobs.reading.grid import UNSAVED_FORMULA, Grid
from jobs.reading.headings import DAILY_ROLES, heading
from jobs.reading.numbers import looks_like_number
from jobs.reading.options import ReadOptions
from jobs.reading.report import Report
from jobs.reading.table import Column, Table
from jobs.reading.words import fold

# Only a cell with one of these in it can name a time, which spares reading every remark as a header.
TIME_HINT = re.compile(
    r"da[ty]|w\w*k|w.e|sem|y.*r|yy|an|s[ae]+[is]+on|mo|mm|dd|jj|jour|jul|doy|time|p.riod|start|from|begin|d.but|end"
    r"|fin|^(to|du|au)$",
    re.IGNORECASE,
)
DATES_ACROSS = 5


class Kind(IntEnum):
    BLANK, TEXT, TIME_HEADING, YEAR, NUMBER, DATE = range(6)


def cell_kinds(grid: Grid, options: ReadOptions) -> np.ndarray:
    """The kind of every cell, by row and column."""
    renamed = bool(options.date_column or options.column)

    def kind(text: str) -> int:
        if not text:
            return Kind.BLANK
        if looks_like_date(text):
            return Kind.YEAR if len(text) == 7 and parse_year(text) else Kind.DATE
        if parse_year(text):
            return Kind.YEAR
        if text == UNSAVED_FORMULA or looks_like_number(text):
            return Kind.NUMBER
        named = len(text) < 40 and (renamed or TIME_HINT.search(text)) and heading(text, options).is_time
        return Kind.TIME_HEADING if named else Kind.TEXT

    return np.array([cells.map(kind, np.int8) for cells in grid.columns], np.int8).T


def find_tables(grid: Grid, options: ReadOptions, report: Report) -> list[Table]:
    if not grid.columns:
        return []
    kinds = cell_kinds(grid, options)
    headers = _named_headers(grid, kinds, options) or _other_header(grid, kinds)
    if not headers:
        return _headless(grid, kinds, options, report)
    return [
        table
        for columns in _side_by_side(grid.row(headers[0]), options)
        for table in _stacked(grid, kinds, headers, columns, options, report)
    ]


def _named_headers(grid: Grid, kinds: np.ndarray, options: ReadOptions) -> list[int]:
    """Rows that name a time column and hold no figures but years."""
    possible = (kinds == Kind.TIME_HEADING).any(axis=1) & (kinds.max(axis=1) <= Kind.YEAR)
    rows: list[int] = []
    known: dict[tuple[str, ...], bool] = {}
    for row in np.flatnonzero(possible & (np.count_nonzero(kinds, axis=1) >= 2)).tolist():
        texts = tuple(grid.row(row))
        if texts not in known:
            limits.check_tables(len(known), grid.name)
            known[texts] = _is_header(texts, grid.row(rows[0]) if rows else None, options)
        if known[texts] and not (rows and rows[-1] == row - 1 and _continues(grid.row(row - 1), texts)):
            rows.append(row)
    return rows


def _is_header(texts: tuple[str, ...], first: list[str] | None, options: ReadOptions) -> bool:
    headings = [heading(text, options) for text in texts if text]
    times = [found for found in headings if found.is_time]
    if all(found.role == "year" for found in times) and any(parse_year(text) for text in texts):
        return False  # such as "Season, 2024" above the table
    understood = sum(found.role != "other" and not found.rest for found in headings)
    return (
        first is None
        or understood >= 2
        or any(found.text in first or not found.rest for found in times[:1] if found.role in ("date", "year"))
    )


def _continues(above: list[str], texts: tuple[str, ...]) -> bool:
    """Whether a row is the lower half of a header whose first cell is merged over both."""
    return next(filter(None, above)) == next(filter(None, texts)) and above != list(texts)


def _other_header(grid: Grid, kinds: np.ndarray) -> list[int]:
    """A header with days across it, or else the row of names above the first date and figure."""
    dates, numbers = (kinds == Kind.DATE).sum(axis=1), (kinds == Kind.NUMBER).sum(axis=1)
    across = ((dates >= DATES_ACROSS) & (numbers == 0)) | ((numbers >= 28) & (kinds == Kind.TIME_HEADING).any(axis=1))
    if across.any():
        return [int(across.argmax())]
    data = (dates > 0) & ((numbers > 0) | (kinds == Kind.YEAR).any(axis=1))
    names = (kinds.max(axis=1) <= Kind.YEAR) & (np.count_nonzero(kinds, axis=1) >= 2)
    return np.flatnonzero(names[: data.argmax()])[-1:].tolist()


def _headless(grid: Grid, kinds: np.ndarray, options: ReadOptions, report: Report) -> list[Table]:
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
    grid: Grid, kinds: np.ndarray, headers: list[int], columns: range, options: ReadOptions, report: Report
) -> list[Table]:
    """A table for each distinct header, with the rows under all its repeats."""
    part = kinds[:, columns.start : columns.stop]
    filled, figures = part.max(axis=1) > Kind.BLANK, part.max(axis=1) >= Kind.YEAR
    unclaimed, blocks, heads = filled.copy(), defaultdict(list), []
    header_rows = {row: _header_rows(grid, kinds, row, columns, options) for row in headers}
    for row, stop in zip(headers, [*(header_rows[row][0] for row in headers[1:]), len(part)], strict=True):
        start = header_rows[row][-1] + 1
        if figures[start:stop].any():
            names = _names([grid.row(at)[columns.start : columns.stop] for at in header_rows[row]], options)
            blocks[names].append(start + np.flatnonzero(filled[start:stop]))
            unclaimed[header_rows[row][0] : stop] = False
            heads.append(header_rows[row][0])
    if not blocks:
        return []
    # Sorting a sheet can leave its header below some of its rows.
    above = unclaimed & (part[:, _first_filled(next(iter(blocks)))] == Kind.DATE) & (part == Kind.NUMBER).any(axis=1)
    next(iter(blocks.values())).insert(0, np.flatnonzero(above))
    titles = np.flatnonzero(unclaimed & ~above)
    report.skip_lines(Message("titles and notes"), grid.lines[titles], grid.sheet)
    report.skip_lines(Message("repeated headers"), grid.lines[heads[1:]], grid.sheet)
    report.skip_lines(
        Message("empty rows"),
        grid.lines[heads[0] + np.flatnonzero(~filled[heads[0] : np.flatnonzero(filled)[-1]])],
        grid.sheet,
    )
    title = " ".join(text for row in titles[:20] for text in grid.row(row) if text)
    periods = caption_periods(grid, part > 0, heads, columns)
    return [
        replace(
            _table(grid, dict(zip(columns, names, strict=True)), np.concatenate(rows), periods, options), title=title
        )
        for names, rows in blocks.items()
    ]


def _first_filled(texts: tuple[str, ...]) -> int:
    return next((at for at, text in enumerate(texts) if text), 0)


def _header_rows(grid: Grid, kinds: np.ndarray, row: int, columns: range, options: ReadOptions) -> list[int]:
    """The header's row, with the one above or below where that one groups or divides its columns."""

    def cells(at: int) -> list[str]:
        wordy = 0 <= at < len(kinds) and kinds[at, columns.start : columns.stop].max() <= Kind.YEAR
        return grid.row(at)[columns.start : columns.stop] if wordy else [""] * len(columns)

    def understood(texts: list[str]) -> bool:
        found = [heading(text, options) for text in texts if text]
        return bool(found) and all(not one.rest and (one.role in ("count", "kept", "released")) for one in found)

    own, above, below = grid.row(row)[columns.start : columns.stop], cells(row - 1), cells(row + 1)
    time = next(
        (at for at, text in enumerate(own) if heading(text, options).role in DAILY_ROLES), _first_filled(tuple(own))
    )
    below = ["" if text == own[at] or re.fullmatch(r"\(.*\)", text) else text for at, text in enumerate(below)]
    divided = sum(map(bool, below)) >= 2 and any(lower and not upper for upper, lower in zip(own, below, strict=True))
    if not below[time] and (divided or understood(below)) and any(kinds[row + 2 : row + 3].flat):
        return [row, row + 1]
    names = [fold(text) for text in own if text]
    groups = above[time + 1 :]
    if any(groups) and (len(set(names)) < len(names) or (understood(groups) and not above[time])):
        return [row - 1, row]
    return [row]


def _names(rows: list[list[str]], options: ReadOptions) -> tuple[str, ...]:
    """One name a column. In a header of two rows, a group's name reaches right as far as the next group's."""
    if len(rows) == 1:
        return tuple(rows[0])
    names, group = [], ""
    for upper, lower in zip(*rows, strict=True):
        group = upper or (group if lower else "")
        if heading(lower, options).is_time or heading(group, options).is_time or group == lower:
            names.append(lower if heading(lower, options).is_time else upper or lower)
            group = ""
        elif not upper and heading(lower, options).role in ("note", "covariate", "site", "size_class"):
            names.append(lower)
        else:
            names.append(f"{group} {lower}".strip())
    return tuple(names)


def _table(
    grid: Grid, names: dict[int, str], rows: np.ndarray, periods: tuple[np.ndarray, np.ndarray], options: ReadOptions
) -> Table:
    columns = [Column(heading(name, options), grid.columns[at].take(rows), at) for at, name in names.items()]
    used = [column for column in columns if column.heading.text or any(column.cells.texts)]
    return Table(grid, used, grid.lines[rows], periods[0][rows], periods[1][rows])
