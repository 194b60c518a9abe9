"""Settle from their cells the columns whose headers leave a doubt, and turn days across the columns into rows."""

import re
from dataclasses import replace

import numpy as np

from forecasts.core.evidence import ANNUAL_QUANTITIES
from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import DAILY_ROLES, WEEK, WEEK_ROLES, Heading
from jobs.reading.base.date_text import SERIAL, looks_like_date, parse_week, parse_year
from jobs.reading.base.numbers import looks_like_number
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import Cells
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import MONTHS, fold, is_sum, size_class_name
from jobs.reading.layouts.merged_cells import with_merges
from jobs.reading.layouts.strays import check_among

FEWEST_ACROSS = 3  # a judgement: the fewest columns of days, weeks or months in a wide table


def reshaped(table: Table, options: ReadOptions) -> Table:
    table = _unpivoted(with_merges(table), options)
    for column in table.columns:
        if role := _role_from_cells(table, column, options):
            table = table.swap(column, column.with_role(role))
    if not table.first("date", "start", "end", "week_ending", "week_starting", "day", "day_of_year", *WEEK_ROLES):
        dated = [column for column in table.having("other") if column.cells.mostly(looks_like_date)]
        if len(dated) == 1:
            table = table.swap(dated[0], dated[0].with_role("date"))
    return _salmon_as_class(table)


def _role_from_cells(table: Table, column: Column, options: ReadOptions) -> str | None:
    role, cells = column.heading.role, column.cells
    if role == "day" and not cells.mostly(_is_day):
        dates = cells.mostly(lambda text: looks_like_date(text) or SERIAL.fullmatch(text))
        return "date" if dates and not table.first("date") else "other"
    if role == "date" and table.first("month") and cells.mostly(_is_day):
        return "day"
    if role == "date" and _has_parts(table) and not options.date_column:
        return "ignore"  # the parts leave no doubt of day and month
    if role == "year" and not cells.mostly(lambda text: re.match(r"\d", text)):
        return "other"  # a "season" of spring and fall
    if role in ("place", "quantity") and cells.mostly(looks_like_number):
        return "other"
    if role in ("species", "other") and not table.first("size_class") and len(cells.texts) < 10:
        classes = {size_class_name(text) for text in cells.texts if text and not is_sum(text)}
        return "size_class" if "small" in classes and classes <= {"small", "large"} else None
    return None


def _has_parts(table: Table) -> bool:
    day = table.first("day")
    return bool(table.first("year") and table.first("month") and day and day.cells.mostly(_is_day))


def _is_day(text: str) -> bool:
    return bool(re.fullmatch(r"\d{1,3}(\.0)?", text))


def _salmon_as_class(table: Table) -> Table:
    """A column headed "salmon" is the large class where another is headed "grilse" and none "large"."""
    classes = {column.heading.size_class for column in table.columns}
    large = any(column.heading.size_class == "large" and not column.heading.renamed for column in table.columns)
    if "small" in classes and not large:
        for column in table.columns:
            if column.heading.salmon and not column.heading.is_species:
                table = table.swap(column, replace(column, heading=replace(column.heading, size_class="large")))
    return table


def _unpivoted(table: Table, options: ReadOptions) -> Table:
    if table.named(options.count_column or ""):
        return table
    undated = options.kind != "annual" and not any(map(_tells_days, table.columns))
    tests = {
        "date": looks_like_date,
        "week": lambda text: bool(parse_week(text)) and not text.isdigit(),
        "day": lambda text: bool(table.first("month")) and _is_day(text),
        "month": lambda text: undated and fold(text) in MONTHS,
    }
    for role, test in tests.items():
        across = [column for column in table.columns if test(column.heading.text)]
        if len(across) >= FEWEST_ACROSS:
            return _long(table, across, role)
    numbered = [column for column in table.columns if _is_day(column.heading.text)]
    if undated and len(numbered) >= FEWEST_ACROSS and not table.first(*ANNUAL_QUANTITIES):
        _check_weeks(table, options)
        return _long(table, numbered, "week")
    return table


def _tells_days(column: Column) -> bool:
    """Whether the column dates its rows within a year, and is not the corner cell beside a row of months or weeks."""
    if column.heading.role in (*DAILY_ROLES, *WEEK_ROLES, "month"):
        return not column.cells.mostly(parse_year)
    return column.cells.mostly(lambda text: looks_like_date(text) and not parse_year(text))


def _check_weeks(table: Table, options: ReadOptions) -> None:
    said = fold(" ".join([table.title, table.columns[0].heading.text]))
    if not options.weeks and not re.search(rf"\b{WEEK}s?\b", said):
        raise InputError(
            Message(
                "{name} has bare numbers across its columns. If they are weeks, give --weeks standard or --weeks iso. "
                "If they are months or days, head the columns with their names or dates.",
                name=table.sheet.name,
            )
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
    count_column = Column(Heading("count", "count"), counts, merges=merges)
    return replace(long, columns=[*long.columns, Column(Heading(role, role), times), count_column])


def _label(column: Column) -> Column:
    """The corner cell of such a table often names the row beside it, not the column below it."""
    if column.heading.role == "total":
        return column.with_role("ignore")
    if column.heading.role == "month" and column.cells.mostly(parse_year):
        return column.with_role("year")
    if column.heading.role not in ("other", "date", "day", "week"):
        return column
    return column.with_role("year" if column.cells.mostly(parse_year) else "other")
