"""A table's column as numbers. A blank is NaN, never zero; anything doubtful is refused by line."""

import math
from functools import cache

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import decimal_marks, readings
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import UNSAVED_FORMULA, listed, shown
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import is_not_counted

MISSING_CODES = (-99, -999, -9999)


def column_values(table: Table, column: Column, options: ReadOptions, log: ReadLog) -> np.ndarray:
    if len(column.parts) == 1:
        return _own_values(table, column, options, log)
    parts = np.array([_own_values(table, part, options, log) for part in column.parts])
    if column.minus:
        parts[-1] = -np.abs(parts[-1])  # some counters write fish going down as negative
        log.warn(
            Message(
                "The count is the net: '{up}' less '{down}'. To read one column alone, give --count-column.",
                up=column.name,
                down=column.minus[0].name,
            )
        )
    blank = np.isnan(parts)
    if (partly := blank.any(axis=0) & ~blank.all(axis=0)).any():
        log.warn(
            Message(
                "{place}: one of {columns} is blank beside a figure in the other, and was taken as no fish "
                "({n:,} rows in all).",
                place=table.place(int(partly.argmax())),
                columns=listed(part.name for part in column.parts),
                n=int(partly.sum()),
            )
        )
    return np.where(blank.all(axis=0), np.nan, np.nansum(parts, axis=0))


def _own_values(table: Table, column: Column, options: ReadOptions, log: ReadLog) -> np.ndarray:
    blanks = {text.casefold() for text in options.not_counted}
    mark = cache(lambda: _decimal_mark(table, column))

    def value(text: str) -> float:
        if blanks and text.casefold() in blanks:
            return math.nan
        found = readings(text)
        stored = not table.sheet.separator and list(found) == ["point"] and "," not in text  # a workbook's own number
        if options.decimal and not stored:
            found = {key: number for key, number in found.items() if key == options.decimal}
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if found and (settled := mark()):
            return found[settled]
        if not found and text != UNSAVED_FORMULA and is_not_counted(text):
            return math.nan
        raise _refusal(table, column, text, found)

    values = column.cells.map(value, float)
    coded = np.flatnonzero(np.isin(values, MISSING_CODES))
    if len(coded):
        log.warn(
            Message(
                "{place}: {text} was read as a number. If it stands for a missing value, give --not-counted={text}.",
                place=table.place(coded[0], column),
                text=column.cells[coded[0]],
            )
        )
    return values


def _decimal_mark(table: Table, column: Column) -> str | None:
    """As the column's other cells show it, else the other columns', else a point in a file parted by commas."""
    others = [other.cells.texts for other in table.columns if not other.heading.is_time]
    marks = decimal_marks([column.cells.texts]) or decimal_marks(others)
    if not marks and table.sheet.separator == ",":
        return "point"
    return marks.pop() if len(marks) == 1 else None


def _refusal(table: Table, column: Column, text: str, found: dict[str, float]) -> InputError:
    row = column.cells.first_row(text)
    table.check_saved(row, column)
    where = {"place": table.place(row, column), "text": shown(text), "column": column.name}
    if found:
        return InputError(
            Message(
                "{place}: '{text}' under '{column}' is {point:g} with --decimal point and {comma:g} with "
                "--decimal comma. Give one of them.",
                **where,
                **found,
            )
        )
    return InputError(
        Message(
            "{place}: '{text}' under '{column}' is not a number. Correct it; or, if nothing was counted, leave it "
            "blank or give it to --not-counted.",
            **where,
        )
    )
