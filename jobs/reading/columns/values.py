"""Read a table's column as numbers. A blank is NaN, never zero, and a doubtful cell is refused with its line."""

import math
import re
from functools import cache

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import decimal_marks, readings
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import UNSAVED_FORMULA, shown
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold, is_not_counted
from jobs.reading.columns.blank_parts import unknown_sums

MISSING_CODE = re.compile(r"-?(99+|888+|777+)(\.9+)?|-(9\.99+|88+\.8+)|-3276[78]")
FLOW = re.compile(r"\b(\w*flow|discharge|debits?|rain\w*|precip\w*)\b")
FAR_BEYOND = 5  # a judgement: a code for a missing value is this many times any true figure of the same sign


def column_values(table: Table, column: Column, options: ReadOptions, log: ReadLog) -> np.ndarray:
    """Return a column's figures, or the sum of its parts if it has several."""
    parts = column.parts
    if len(parts) == 1:
        return _own_values(table, column, options, log)
    figures = np.array([_own_values(table, part, options, log) for part in parts])
    down = np.array([any(part in other.parts for other in column.minus) for part in parts])
    figures[down] = -np.abs(figures[down])  # some counters write fish going down as negative
    if column.minus and column.heading.role == "kept":
        about = {"caught": column.name, "released": column.minus[0].name}
        log.warn(
            Message("The fish kept were calculated as '{caught}' minus '{released}'.", **about).coded(
                "kept_by_difference", "minor"
            )
        )
    elif column.minus:
        log.warn(
            Message(
                "The net count was used, which is '{up}' minus '{down}'. To read only one column, use {count_column}.",
                up=column.name,
                down=column.minus[0].name,
                count_column=option("count_column"),
            ).coded("net_count", "minor")
        )
    seldom = (down | column.heading.catch) & (len(parts) == 2)
    return np.where(unknown_sums(table, parts, figures, seldom, options, log), np.nan, np.nansum(figures, axis=0))


def scaled(values: np.ndarray, scale: np.ndarray | float) -> np.ndarray:
    """Multiply values by their scale, and round away floating-point error, so that 1.1 thousand is exactly 1,100."""
    return np.where(scale == 1, values, np.round(values * scale, 6))


def _own_values(table: Table, column: Column, options: ReadOptions, log: ReadLog) -> np.ndarray:
    blanks = {text.casefold() for text in options.not_counted}
    mark = cache(lambda: _decimal_mark(table, column))

    def value(text: str) -> float:
        if blanks and text.casefold() in blanks:
            return math.nan
        by_mark = readings(text)
        stored = not table.sheet.separator and list(by_mark) == ["point"] and "," not in text  # a workbook's own number
        if options.decimal and not stored:
            by_mark = {key: number for key, number in by_mark.items() if key == options.decimal}
        if len(set(by_mark.values())) == 1:
            return next(iter(by_mark.values()))
        if by_mark and (settled := mark()):
            log.settle("decimal", settled)
            return by_mark[settled]
        if not by_mark and text != UNSAVED_FORMULA and is_not_counted(text):
            return math.nan
        raise _refusal(table, column, text, by_mark)

    values = np.array([value(text) for text in column.cells.texts])
    for code in _missing_codes(values, column):
        text = column.cells.texts[int((values == code).argmax())]
        log.warn(
            Message(
                "{place}: {text} under '{column}' was read as a missing value, and not as a number. To confirm this, "
                "use {not_counted}.",
                place=table.place(column.cells.first_row(text), column),
                text=text,
                column=column.name,
                not_counted=option("not_counted", text),
            ).coded("missing_value_code")
        )
        log.settle("not_counted", text)
        values[values == code] = np.nan
    keeps_unit = column.heading.role == "covariate"  # a covariate's unit stays in its name
    return scaled(values, 1.0 if keeps_unit else column.heading.unit.scale)[column.cells.codes]


def _missing_codes(values: np.ndarray, column: Column) -> list[float]:
    """Return the codes for missing values, such as -999, that lie far from all the other figures.

    Only in a gauge's readings may a code be positive, or a plain -1.
    """
    of_a_gauge = column.heading.role == "covariate"
    is_flow = of_a_gauge and bool(FLOW.search(fold(column.heading.text)))
    suspects = np.unique(values[(values < 0) | (of_a_gauge & (values >= (999 if is_flow else 99)))])
    codes = [number for number in suspects.tolist() if MISSING_CODE.fullmatch(f"{number:.15g}")]
    true = values[~np.isin(values, codes) & ~np.isnan(values)]
    below, above = -true.min(initial=0), true.max(initial=0) or np.inf
    codes = [code for code in codes if abs(code) > FAR_BEYOND * (above if code > 0 else below)]
    negative = np.unique(true[true < 0]).tolist()
    if is_flow and len(negative) == 1 and negative[0].is_integer():
        return codes + negative  # a tidal river's flow has many negative values
    return codes


def _decimal_mark(table: Table, column: Column) -> str | None:
    """Return the decimal mark shown by the column's cells, or else by the other columns, or else by the file format."""
    others = [other.cells.texts for other in table.columns if not other.heading.is_time]
    marks = decimal_marks([column.cells.texts]) or decimal_marks(others)
    if not marks:
        return table.sheet.decimal
    return marks.pop() if len(marks) == 1 else None


def _refusal(table: Table, column: Column, text: str, by_mark: dict[str, float]) -> InputError:
    row = column.cells.first_row(text)
    table.check_saved(row, column)
    where = {"place": table.place(row, column), "text": shown(text), "column": column.name}
    if by_mark:
        return InputError(
            Message(
                "{place}: '{text}' under '{column}' could mean {point:g} or {comma:g}. Use {use_point} for the first, "
                "or {use_comma} for the second.",
                use_point=option("decimal", "point"),
                use_comma=option("decimal", "comma"),
                **where,
                **by_mark,
            ).coded("which_decimal")
        )
    return InputError(
        Message(
            "{place}: '{text}' under '{column}' is not a number. Correct it. If it means that nothing was counted, "
            "leave the cell blank or use {not_counted}.",
            not_counted=option("not_counted", among=[text]),
            **where,
        ).coded("not_a_number")
    )
