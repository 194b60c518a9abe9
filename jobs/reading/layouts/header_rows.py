"""Which rows of a sheet are headers, and the one name that each column has."""

import re
from enum import IntEnum

import numpy as np

from jobs.reading.base import limits
from jobs.reading.base.column_roles import DAILY_ROLES, heading
from jobs.reading.base.date_text import looks_like_date, parse_week, parse_year
from jobs.reading.base.numbers import looks_like_number
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import UNSAVED_FORMULA, Sheet
from jobs.reading.base.vocabulary import MONTHS, fold

# Only a cell with one of these in it can name a time, which spares reading every remark as a header.
TIME_HINT = re.compile(
    r"da[ty]|w\w*k|w.e|sem|y.*r|yy|an|s[ae]+[is]+on|mo|mm|dd|jj|jour|jul|doy|time|p.riod|start|from|begin|d.but|end"
    r"|fin|^(to|du|au)$",
    re.IGNORECASE,
)
DATES_ACROSS, DAYS_ACROSS = 3, 28  # judgements: the fewest that make a row a header


class CellKind(IntEnum):
    BLANK, TEXT, TIME_HEADING, YEAR, NUMBER, DATE = range(6)


def cell_kinds(sheet: Sheet, options: ReadOptions) -> np.ndarray:
    """The kind of every cell, by row and column."""
    renamed = bool(options.date_column or options.column)

    def kind(text: str) -> int:
        if not text:
            return CellKind.BLANK
        if looks_like_date(text):
            return CellKind.YEAR if len(text) == 7 and parse_year(text) else CellKind.DATE
        if parse_year(text):
            return CellKind.YEAR
        if text == UNSAVED_FORMULA or looks_like_number(text):
            return CellKind.NUMBER
        named = len(text) < 40 and (renamed or TIME_HINT.search(text)) and heading(text, options).is_time
        return CellKind.TIME_HEADING if named else CellKind.TEXT

    return np.array([cells.map(kind, np.int8) for cells in sheet.columns], np.int8).T


def find_headers(sheet: Sheet, kinds: np.ndarray, options: ReadOptions) -> list[int]:
    return _named_headers(sheet, kinds, options) or _periods_header(sheet, kinds) or _other_header(kinds)


def _named_headers(sheet: Sheet, kinds: np.ndarray, options: ReadOptions) -> list[int]:
    """Rows that name a time column and hold no figures but years."""
    possible = (kinds == CellKind.TIME_HEADING).any(axis=1) & (kinds.max(axis=1) <= CellKind.YEAR)
    rows: list[int] = []
    known: dict[tuple[str, ...], bool] = {}
    for row in np.flatnonzero(possible & (np.count_nonzero(kinds, axis=1) >= 2)).tolist():
        texts = tuple(sheet.row(row))
        if texts not in known:
            limits.check_tables(len(known), sheet.name)
            known[texts] = _is_header(texts, sheet.row(rows[0]) if rows else None, options)
        if known[texts] and not (rows and rows[-1] == row - 1 and _continues(sheet.row(row - 1), texts)):
            rows.append(row)
    return rows


def _is_header(texts: tuple[str, ...], first: list[str] | None, options: ReadOptions) -> bool:
    headings = [heading(text, options) for text in texts if text]
    times = [found for found in headings if found.is_time]
    if all(found.role == "year" for found in times) and any(parse_year(text) for text in texts):
        return False  # such as "Season, 2024" above the table
    understood = sum(found.role != "other" and not found.rest for found in headings)
    dated = times[0].role in ("date", "year") and not times[0].rest
    return first is None or understood >= 2 or dated or times[0].text in first


def _continues(above: list[str], texts: tuple[str, ...]) -> bool:
    """Whether a row is the lower half of a header whose first cell is merged over both."""
    return next(filter(None, above)) == next(filter(None, texts)) and above != list(texts)


def _periods_header(sheet: Sheet, kinds: np.ndarray) -> list[int]:
    """Months or week numbers across, above rows that begin with a year."""
    for row in np.flatnonzero((kinds[1:, :2] == CellKind.YEAR).any(axis=1) & (kinds[:-1, 0] < CellKind.YEAR))[
        :5
    ].tolist():
        weeks = [week[1] for text in sheet.row(row) if (week := parse_week(text))]
        months = [text for text in sheet.row(row) if fold(text) in MONTHS]
        if len(months) >= DATES_ACROSS or (len(weeks) >= DATES_ACROSS and (np.diff(weeks) == 1).all()):
            return [row]
    return []


def _other_header(kinds: np.ndarray) -> list[int]:
    """A header with days across it, or else the row of names above the first date and figure."""
    dates, numbers = (kinds == CellKind.DATE).sum(axis=1), (kinds == CellKind.NUMBER).sum(axis=1)
    across = ((dates >= DATES_ACROSS) & (numbers == 0)) | (
        (numbers >= DAYS_ACROSS) & (kinds == CellKind.TIME_HEADING).any(axis=1)
    )
    if across.any():
        return [int(across.argmax())]
    data = (dates > 0) & ((numbers > 0) | (kinds == CellKind.YEAR).any(axis=1))
    names = (kinds.max(axis=1) <= CellKind.YEAR) & (np.count_nonzero(kinds, axis=1) >= 2)
    return np.flatnonzero(names[: data.argmax()])[-1:].tolist()


def first_filled(texts: tuple[str, ...]) -> int:
    return next((at for at, text in enumerate(texts) if text), 0)


def header_rows(sheet: Sheet, kinds: np.ndarray, row: int, columns: range, options: ReadOptions) -> list[int]:
    """The header's row, with the one above or below where that one groups or divides its columns."""

    def cells(at: int) -> list[str]:
        wordy = 0 <= at < len(kinds) and kinds[at, columns.start : columns.stop].max() <= CellKind.YEAR
        return sheet.row(at)[columns.start : columns.stop] if wordy else [""] * len(columns)

    def understood(texts: list[str]) -> bool:
        found = [heading(text, options) for text in texts if text]
        return bool(found) and all(not one.rest and (one.role in ("count", "kept", "released")) for one in found)

    own, above, below = sheet.row(row)[columns.start : columns.stop], cells(row - 1), cells(row + 1)
    time = next(
        (at for at, text in enumerate(own) if heading(text, options).role in DAILY_ROLES), first_filled(tuple(own))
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


def column_names(rows: list[list[str]], options: ReadOptions) -> tuple[str, ...]:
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
