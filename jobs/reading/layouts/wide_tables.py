"""Turn days, weeks or months across the columns into rows."""

import re
from dataclasses import replace

import numpy as np

from forecasts.core.evidence import ANNUAL_QUANTITIES
from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import DAILY_ROLES, WEEK, WEEK_ROLES, Heading
from jobs.reading.base.date_text import looks_like_date, parse_week, parse_year
from jobs.reading.base.doubts import option
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import Cells
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import MONTHS, fold, is_day_number
from jobs.reading.layouts.strays import check_among

FEWEST_ACROSS = 3  # a judgement: the fewest columns of days, weeks or months in a wide table


def unpivoted(table: Table, options: ReadOptions) -> Table:
    if table.named(options.count_column or ""):
        return table
    undated = options.kind != "annual" and not any(map(_tells_days, table.columns))
    tests = {
        "date": looks_like_date,
        "week": lambda text: bool(parse_week(text)) and not text.isdigit(),
        "day": lambda text: bool(table.first("month")) and is_day_number(text),
        "month": lambda text: undated and fold(text) in MONTHS,
    }
    for role, test in tests.items():
        across = [column for column in table.columns if test(column.heading.text)]
        if len(across) >= FEWEST_ACROSS:
            return _long(table, across, role)
    numbered = [column for column in table.columns if is_day_number(column.heading.text)]
    if undated and len(numbered) >= FEWEST_ACROSS and not table.first(*ANNUAL_QUANTITIES):
        _check_weeks(table, options)
        return _long(table, numbered, "week")
    return table


def lists_days(table: Table) -> bool:
    """Return whether each row is a day, in which case the columns cannot be days too."""
    dates = [column for column in table.having("date", "other") if column.cells.mostly(looks_like_date)]
    in_parts = table.first("day", "day_of_year") or table.months.any()
    return any(map(_tells_days, dates or (table.having(*DAILY_ROLES) if in_parts else [])))


def _tells_days(column: Column) -> bool:
    """Return whether the column dates its rows within a year, and is not just the corner of a wide table."""
    if column.heading.role in (*DAILY_ROLES, *WEEK_ROLES, "month"):
        return not column.cells.mostly(parse_year)
    return column.cells.mostly(lambda text: looks_like_date(text) and not parse_year(text))


def _check_weeks(table: Table, options: ReadOptions) -> None:
    titles = fold(" ".join([table.title, table.columns[0].heading.text]))
    if not options.weeks and not re.search(rf"\b{WEEK}s?\b", titles):
        raise InputError(
            Message(
                "{name} has only numbers as the headers of its columns. If they are weeks, use {standard} or {iso}. If "
                "they are months or days, use the months' names or the dates as headers.",
                name=table.sheet.name,
                standard=option("weeks", "standard"),
                iso=option("weeks", "iso"),
            ).coded("bare_numbers_across")
        )


def _long(table: Table, across: list[Column], role: str) -> Table:
    check_among(table, across)
    rows = np.repeat(np.arange(len(table)), len(across))
    labels = [_label(column) for column in table.columns if column not in across]
    long = replace(table, columns=labels, padded=True).take(rows)
    times = Cells([column.heading.text for column in across], np.tile(np.arange(len(across)), len(table)))
    counts = Cells.of(column.cells[row] for row in range(len(table)) for column in across)
    marks = [np.zeros(len(table), int) if column.merges is None else column.merges for column in across]
    merges = np.column_stack(marks).ravel() if table.sheet.merges else None
    count_column = Column(Heading("count", "count", unit=across[0].heading.unit), counts, merges=merges)
    return replace(long, columns=[*long.columns, Column(Heading(role, role), times), count_column])


def _label(column: Column) -> Column:
    """Give a wide table's column of labels its role. The corner cell often names the row, not the column below it."""
    if column.heading.role == "total":
        return column.with_role("ignore")
    if column.heading.role == "month" and column.cells.mostly(parse_year):
        return column.with_role("year")
    if column.heading.role not in ("other", "date", "day", "week"):
        return column
    return column.with_role("year" if column.cells.mostly(parse_year) else "other")
