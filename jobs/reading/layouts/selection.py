"""Choose the sheets, tables and rows to read."""

import re
from collections import defaultdict

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import DAILY_ROLES
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import looks_like_number
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import Sheet, listed, shown
from jobs.reading.base.table import Table
from jobs.reading.base.vocabulary import fold, is_sum
from jobs.reading.layouts.captions import is_period
from jobs.reading.layouts.find_tables import find_tables
from jobs.reading.layouts.wide_tables import reshaped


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
            )
        )
    return named[:1]


def which_sheet(name: str, sheets: list[Sheet]) -> InputError:
    return InputError(
        Message(
            "{name} has tables on several sheets: {known}. Choose one with --sheet.",
            name=name,
            known=listed(sheet.tab for sheet in sheets),
        )
    )


def choose_tables(sheets: list[Sheet], name: str, options: ReadOptions, log: ReadLog) -> list[Table]:
    """The tables of the one sheet that has any, or of all such sheets where each is named for a year or a month."""
    logs = {sheet: ReadLog() for sheet in named_sheets(sheets, name, options)}
    found = {sheet: tables for sheet in logs if (tables := find_tables(sheet, options, logs[sheet]))}
    found = {sheet: tables for sheet, tables in found.items() if any(map(_has_figures, tables))} or found
    if not found:
        raise InputError(
            Message(
                "{name} has no table with rows to read. It needs a header such as date,count or week_ending,count "
                "or year,returns, and rows under it; --date-column names a column of dates.",
                name=name,
            )
        )
    if len(found) > 1 and not all(is_period(sheet.tab or "") for sheet in found):
        raise which_sheet(name, list(found))
    if others := [sheet.tab for sheet in sheets if sheet not in found and sheet.columns]:
        log.skip(Message("Skipped sheets: {sheets}.", sheets=listed(others)))
    for sheet in found:
        log.warnings += logs[sheet].warnings
        log.skipped += logs[sheet].skipped
    tables = [reshaped(table, options) for tables in found.values() for table in tables]
    _check_named_columns(tables, options)
    return _matching(_finest(tables, log), options, log)


def _has_figures(table: Table) -> bool:
    return any(
        any(map(looks_like_number, column.cells.texts)) for column in table.columns if not column.heading.is_time
    )


def _check_named_columns(tables: list[Table], options: ReadOptions) -> None:
    for name in filter(None, [options.date_column, *(pair.rpartition("=")[0] for pair in options.column)]):
        if not any(table.named(name) for table in tables):
            raise tables[0].no_such_column(name)


def _finest(tables: list[Table], log: ReadLog) -> list[Table]:
    """Beside a table of dates, one by month or year is a summary."""
    kept = [table for table in tables if _has_figures(table)] or tables
    kept = [table for table in kept if table.first(*DAILY_ROLES)] or kept
    for table in tables:
        if table not in kept:
            log.skip_lines(Message("rows of a summary or side table"), table.lines, table.sheet.tab)
    return kept


def _matching(tables: list[Table], options: ReadOptions, log: ReadLog) -> list[Table]:
    """The rows that pass --where. Values given for one column are alternatives."""
    wanted = defaultdict(list)
    for condition in options.where:
        name, _, value = condition.partition("=")
        wanted[name.strip().casefold()].append(value.strip())
    for name, values in wanted.items():
        tables = _where(tables, name, values, log)
    for table in tables:
        _check_one_species(table, set(wanted))
    return tables


def _where(tables: list[Table], name: str, values: list[str], log: ReadLog) -> list[Table]:
    kept, seen = [], {}
    folded = {_plain(value) for value in values}
    for table in tables:
        if not table.named(name):
            raise table.no_such_column(name)
        column = table.named(name)[0]
        seen.update(dict.fromkeys(column.cells.texts))
        passes = column.cells.map(lambda text: _plain(text) in folded)
        what = Message("rows whose {column} is not {values}", column=column.name, values=listed(values))
        log.skip_lines(what, table.lines[~passes], table.sheet.tab)
        kept += [table.take(np.flatnonzero(passes))] if passes.any() else []
    if not kept:
        raise InputError(
            Message(
                "No row of {file} has {column}={values}. Give --where one of: {known}.",
                file=tables[0].sheet.name,
                column=column.name,
                values=listed(values),
                known=listed(filter(None, seen)),
            )
        )
    return kept


def _check_one_species(table: Table, chosen: set[str]) -> None:
    stages = [column for column in table.having("size_class") if any(map(_is_other_stage, column.cells.texts))]
    for column in table.having("species") + stages:
        names = {fold(text): text for text in column.cells.texts if text and not is_sum(text)}
        if len(names) > 1 and fold(column.heading.text) not in map(fold, chosen):
            raise InputError(
                Message(
                    '{name} holds more than one {column}: {known}. Choose one with --where "{column}={first}".',
                    name=table.sheet.name,
                    column=column.name,
                    known=listed(names.values()),
                    first=shown(min(names.values(), key=_is_other_stage)),
                )
            )


def _is_other_stage(text: str) -> bool:
    return bool(re.fullmatch(r"smolts?|saumoneaux?|kelts?|parr|tacons?|fry|juveniles?", fold(text)))


def _plain(text: str) -> str:
    """Case and accents do not matter in a name; a number's sign and point do."""
    return text if looks_like_number(text) else fold(text)
