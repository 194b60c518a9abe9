"""Choose the sheets and tables to read, and give each table one plain shape."""

from collections import Counter
from dataclasses import replace

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import DAILY_ROLES
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import looks_like_number
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import Sheet, listed
from jobs.reading.base.table import Table
from jobs.reading.base.vocabulary import DITTOS, fold
from jobs.reading.layouts.captions import is_period
from jobs.reading.layouts.day_parts import with_days_added_up
from jobs.reading.layouts.find_tables import find_tables
from jobs.reading.layouts.gauges import as_gauge, as_titled, titled_reading
from jobs.reading.layouts.merged_cells import with_merges
from jobs.reading.layouts.wide_tables import lists_days, unpivoted


def named_sheets(sheets: list[Sheet], name: str, options: ReadOptions) -> list[Sheet]:
    if options.sheet is None or any(sheet.tab is None for sheet in sheets):
        return [sheet for sheet in sheets if not sheet.hidden]
    named = [sheet for sheet in sheets if fold(sheet.tab or "") == fold(options.sheet)]
    if not named:
        raise InputError(
            Message(
                "{name} has no sheet '{sheet}'. Its sheets are: {known}.",
                name=name,
                sheet=options.sheet,
                known=listed(sheet.tab for sheet in sheets),
            ).coded("no_such_sheet")
        )
    return named[:1]


def which_sheet(name: str, sheets: list[Sheet]) -> InputError:
    return InputError(
        Message(
            "{name} has tables on several sheets: {known}. Choose one with {sheet}.",
            name=name,
            known=listed(sheet.tab for sheet in sheets),
            sheet=option("sheet", among=(sheet.tab or "" for sheet in sheets)),
        ).coded("which_sheet")
    )


def no_table(sheets: list[Sheet], name: str) -> InputError:
    if sheets and sheets[0].if_no_table:
        return InputError(sheets[0].if_no_table)
    return InputError(
        Message(
            "{name} has no table with rows to read. It needs a header such as date,count or week_ending,count or "
            "year,returns, with rows under it. If its column of dates has another header, name it with {date_column}.",
            name=name,
            date_column=option("date_column"),
        ).coded("no_table")
    )


def plain_tables(sheets: list[Sheet], name: str, options: ReadOptions, log: ReadLog) -> list[Table]:
    """Return the tables of the only sheet that has any, or of several sheets that are named for years or months."""
    logs = {sheet: ReadLog() for sheet in named_sheets(sheets, name, options)}
    by_sheet = {sheet: tables for sheet in logs if (tables := find_tables(sheet, options, logs[sheet]))}
    by_sheet = {sheet: tables for sheet, tables in by_sheet.items() if any(map(_has_figures, tables))} or by_sheet
    if not by_sheet:
        raise no_table(sheets, name)
    if len(by_sheet) > 1 and not all(is_period(sheet.tab or "") for sheet in by_sheet):
        raise which_sheet(name, list(by_sheet))
    if others := [sheet.tab for sheet in sheets if sheet not in by_sheet and sheet.columns]:
        log.skip(Message("Skipped {n:sheet|sheets}: {sheets}.", n=len(others), sheets=listed(others)))
    for sheet in by_sheet:
        log.warnings += logs[sheet].warnings
        log.skipped += logs[sheet].skipped
    tables = [table for tables in by_sheet.values() for table in tables]
    log.headed = tables = [replace(table, number=number) for number, table in enumerate(tables)]
    _check_named_columns(tables, options)
    return [_with_keys(_reshaped(table, options, log)) for table in tables]


def _reshaped(table: Table, options: ReadOptions, log: ReadLog) -> Table:
    table = without_dittos(with_merges(table))
    if lists_days(table) and not titled_reading(table, options):
        table = with_days_added_up(table, options, log)
    return as_titled(as_gauge(unpivoted(table, options), options), options)


def _with_keys(table: Table) -> Table:
    """Give each column a key: its header, "Date #2" for a second "Date", or its place if it has no header."""
    seen, columns = Counter[str](), []
    for column in table.columns:
        name = " ".join(column.heading.text.split()) or column.name
        seen[name] += 1
        columns.append(replace(column, key=name if seen[name] == 1 else f"{name} #{seen[name]}"))
    return replace(table, columns=columns)


def without_dittos(table: Table) -> Table:
    """Replace each ditto mark with the cell above it. Among figures the mark is kept, so that it will be refused."""
    for column in table.columns:
        if DITTOS.isdisjoint(column.cells.texts):
            continue
        if column.heading.is_time or not any(map(looks_like_number, column.cells.texts)):
            rows = np.maximum.accumulate(np.where(column.cells.map(DITTOS.__contains__), 0, np.arange(len(table))))
            table = table.swap(column, replace(column, cells=column.cells.take(rows)))
    return table


def _has_figures(table: Table) -> bool:
    return any(
        any(map(looks_like_number, column.cells.texts)) for column in table.columns if not column.heading.is_time
    )


def _check_named_columns(tables: list[Table], options: ReadOptions) -> None:
    """Refuse a column name that fits no column, or that fits several unless they are all left out or added up."""
    dates = [f"{options.date_column}=date"] if options.date_column else []
    for name, _, meaning in (pair.rpartition("=") for pair in [*options.column, *dates]):
        having = [table for table in tables if table.named(name)]
        if not having:
            raise tables[0].no_such_column(name)
        if fold(meaning) != "ignore" and options.duplicates != "add":
            having[0].called(name)


def finest(tables: list[Table], log: ReadLog) -> list[Table]:
    """Return the most detailed tables. Beside a table of dates, a table by month or year is a summary."""
    kept = [table for table in tables if _has_figures(table)] or tables
    kept = [table for table in kept if table.first(*DAILY_ROLES)] or kept
    for table in tables:
        if table not in kept:
            log.skip_lines(Message("rows of a summary or side table"), table.lines, table.sheet.tab)
    return kept
