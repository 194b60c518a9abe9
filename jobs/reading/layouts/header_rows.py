"""Find which rows of a sheet are headers."""

import re
from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from jobs.reading.base import limits
from jobs.reading.base.column_roles import heading
from jobs.reading.base.date_text import looks_like_date, parse_week, parse_year
from jobs.reading.base.numbers import looks_like_number
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import UNSAVED_FORMULA, Sheet
from jobs.reading.base.vocabulary import MONTHS, fold
from jobs.reading.layouts.day_parts import names_hours

# Only a cell that matches this can name a time column. Checking it first avoids parsing every remark as a header.
TIME_HINT = re.compile(
    r"da[ty]|w\w*k|w.e|sem|y.*r|yy|an|s[ae]+[is]+on|mo|mm|dd|jj|jour|jul|doy|time|p.riod|start|from|begin|d.but|end"
    r"|fin|^(to|du|au)$",
    re.IGNORECASE,
)
DATES_ACROSS, DAYS_ACROSS = 3, 28  # judgements: the fewest dates, or days, that make a row a header
MOST_OF_HOURS = 500  # a judgement, for speed: the rows that are tried as headers of hours


class CellKind(IntEnum):
    BLANK, TEXT, TIME_HEADING, YEAR, NUMBER, DATE = range(6)


def cell_kinds(sheet: Sheet, options: ReadOptions) -> np.ndarray:
    """Return the kind of every cell, by row and column."""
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
        named = len(text) < 80 and (renamed or TIME_HINT.search(text)) and heading(text, options).is_time
        return CellKind.TIME_HEADING if named else CellKind.TEXT

    return np.array([cells.map(kind, np.int8) for cells in sheet.columns], np.int8).T


def find_headers(sheet: Sheet, kinds: np.ndarray, options: ReadOptions) -> list[int]:
    return _named_headers(sheet, kinds, options) or _periods_header(sheet, kinds) or _other_header(sheet, kinds)


def _named_headers(sheet: Sheet, kinds: np.ndarray, options: ReadOptions) -> list[int]:
    """Return the rows that name a time column and hold no figures other than years or hours of the day."""
    timed = (kinds == CellKind.TIME_HEADING).any(axis=1)
    possible = timed & (kinds.max(axis=1) <= CellKind.YEAR)
    for row in np.flatnonzero(timed & ~possible)[:MOST_OF_HOURS].tolist():
        cells = sheet.row(row)
        dated = any(heading(text, options).role in ("date", "day", "day_of_year") for text in cells)
        possible[row] = dated and cells[first_filled(cells)][0].isalpha() and names_hours(cells)
    rows: list[int] = []
    last = -2
    known: dict[tuple[str, ...], bool] = {}
    for row in np.flatnonzero(possible & (np.count_nonzero(kinds, axis=1) >= 2)).tolist():
        texts = tuple(sheet.row(row))
        if texts not in known:
            limits.check_tables(len(known), sheet.name)
            known[texts] = _is_header(texts, sheet.row(rows[0]) if rows else None, options)
        if known[texts] and not (last == row - 1 and _continues(sheet.row(last), texts, options)):
            rows.append(row)
        last = row if known[texts] else last
    return rows


def _is_header(texts: tuple[str, ...], first: list[str] | None, options: ReadOptions) -> bool:
    headings = [heading(text, options) for text in texts if text]
    times = [meaning for meaning in headings if meaning.is_time]
    if all(meaning.role == "year" for meaning in times) and any(parse_year(text) for text in texts):
        return False  # such as "Season, 2024" above the table
    understood = sum(meaning.role != "other" and not meaning.rest for meaning in headings)
    dated = times[0].role in ("date", "year") and not times[0].rest
    return first is None or understood >= 2 or dated or times[0].text in first


def _continues(above: list[str], texts: tuple[str, ...], options: ReadOptions) -> bool:
    """Return whether a row continues the header above: under a first cell merged over both, or as a translation."""
    merged = next(filter(None, above)) == next(filter(None, texts)) and above != list(texts)
    return merged or translates(above, texts, options)


def translates(upper: Sequence[str], lower: Sequence[str], options: ReadOptions) -> bool:
    """Return whether one row of a header translates the row above it into another language."""
    if list(upper) == list(lower) or list(map(bool, upper)) != list(map(bool, lower)):
        return False
    meanings = [[heading(text, options) for text in row] for row in (upper, lower)]
    known = [(first, second) for first, second in zip(*meanings, strict=True) if not (first.rest or second.rest)]
    return any(first.is_time for first, _ in known) and all(
        first.size_class == second.size_class and (first.role == second.role or not first.is_time)
        for first, second in known
        if not (first.salmon or second.salmon)
    )


def _periods_header(sheet: Sheet, kinds: np.ndarray) -> list[int]:
    """Find a header of months or week numbers, above rows that begin with a year."""
    for row in np.flatnonzero((kinds[1:, :2] == CellKind.YEAR).any(axis=1) & (kinds[:-1, 0] < CellKind.YEAR))[
        :5
    ].tolist():
        weeks = [week[1] for text in sheet.row(row) if (week := parse_week(text))]
        months = [text for text in sheet.row(row) if fold(text) in MONTHS]
        if len(months) >= DATES_ACROSS or (len(weeks) >= DATES_ACROSS and (np.diff(weeks) == 1).all()):
            return [row]
    return []


def _other_header(sheet: Sheet, kinds: np.ndarray) -> list[int]:
    """Find a header of days, or else the row of names above the first date and figure."""
    dates, numbers = (kinds == CellKind.DATE).sum(axis=1), (kinds == CellKind.NUMBER).sum(axis=1)
    across = ((dates >= DATES_ACROSS) & (numbers == 0)) | (
        (numbers >= DAYS_ACROSS) & (kinds == CellKind.TIME_HEADING).any(axis=1)
    )
    if across.any():
        return [int(across.argmax())]
    data = (dates > 0) & ((numbers > 0) | (kinds == CellKind.YEAR).any(axis=1))
    data = data if data.any() else dates > 0  # a list of fish may have no figure
    above = int(data.argmax()) - 1
    if above >= 0 and names_hours(sheet.row(above)):
        return [above]
    names = (kinds.max(axis=1) <= CellKind.YEAR) & (np.count_nonzero(kinds, axis=1) >= 2)
    return np.flatnonzero(names[: data.argmax()])[-1:].tolist()


def first_filled(texts: Sequence[str]) -> int:
    return next((at for at, text in enumerate(texts) if text), 0)
