"""Read any table under its own headers, for callers that know which columns to expect."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import looks_like_number
from jobs.reading.base.options import NO_OPTIONS, ReadOptions
from jobs.reading.base.sheet import UNSAVED_FORMULA, Sheet, shown
from jobs.reading.base.table import Column, Table, fullest_if_alike
from jobs.reading.base.vocabulary import is_not_counted
from jobs.reading.columns.values import column_values
from jobs.reading.dates.undated import is_summary_label
from jobs.reading.detect.roles import salmon_as_class
from jobs.reading.formats.detect import open_sheets
from jobs.reading.layouts.find_tables import find_tables
from jobs.reading.layouts.selection import named_sheets, which_sheet, without_dittos
from jobs.reading.layouts.stated_units import with_stated_units


def read_frame(
    data: bytes, name: str, options: ReadOptions = NO_OPTIONS, rename: Callable[[Table], Table] = lambda table: table
) -> pd.DataFrame:
    """Return a file's table under its own headers, without titles, empty rows, repeated headers or a final total.

    Tables, headers, units and numbers are read as for any other file. `rename` may give the columns other headers.
    A column of numbers and blanks is numeric. Other columns are text, with numbers written plainly and a workbook's
    dates as YYYY-MM-DD. Blanks are NaN. A row's line in the file is its index plus 2, as for a plain CSV in pandas.
    The reader's warnings are a tuple in the frame's `attrs["warnings"]`.
    """
    log = ReadLog()
    sheets = named_sheets(open_sheets(data, name, options, log), name, options)
    sheet_tables = [tables for sheet in sheets if (tables := _tables(sheet, options, log))]
    sheet_tables = [
        tables for tables in sheet_tables if any(column.is_numeric for column in tables[0].columns)
    ] or sheet_tables
    if not sheet_tables:
        why = next((sheet.if_no_table for sheet in sheets), None)
        raise InputError(
            why or Message("{name} has no header. Name the columns in its first row.", name=name).coded("no_header")
        )
    if len(sheet_tables) > 1:
        raise which_sheet(name, [tables[0].sheet for tables in sheet_tables])
    frames = [_frame(rename(with_stated_units(table, options, log)), options, log) for table in sheet_tables[0]]
    frame = pd.concat(frames)
    frame.attrs["warnings"] = tuple(log.warnings)
    return frame


def _tables(sheet: Sheet, options: ReadOptions, log: ReadLog) -> list[Table]:
    tables = find_tables(sheet, options, log, any_header=True)
    return [_without_notes(salmon_as_class(without_dittos(table))) for table in tables]


def _without_notes(table: Table) -> Table:
    """Drop the rows in a table of years that hold only a note, or that are labelled as a total or a mean."""
    years = table.first("year") or table.columns[0]
    if not (table.first("year") or years.is_numeric):
        return table
    alone = np.sum([column.cells.map(bool) for column in table.columns], axis=0) == 1
    worded = years.cells.map(lambda text: bool(text) and not looks_like_number(text))
    return table.take(np.flatnonzero(~(worded & (alone | years.cells.map(is_summary_label)))))


def _frame(table: Table, options: ReadOptions, log: ReadLog) -> pd.DataFrame:
    by_name = defaultdict(list)
    for column in table.columns:
        if column.heading.text:
            by_name[column.heading.text].append(column)
        elif column.position and (stray := column.cells.map(looks_like_number)).any():
            place = table.place(int(stray.argmax()), column)
            raise InputError(
                Message(
                    "{place}: this number is in a column with no header. Add a header, or remove the number.",
                    place=place,
                ).coded("no_header")
            )
    cells = {}
    for text, columns in by_name.items():
        if not (fullest := fullest_if_alike(columns)):
            raise InputError(
                Message(
                    "{name} has two columns headed '{column}'. Rename one.", name=table.sheet.name, column=shown(text)
                ).coded("rival_columns")
            )
        cells[text] = _values(table, fullest, options, log)
    return pd.DataFrame(cells).set_axis(table.lines - 2)


def _values(table: Table, column: Column, options: ReadOptions, log: ReadLog) -> pd.Series:
    words = [text for text in column.cells.texts if text != UNSAVED_FORMULA and not looks_like_number(text)]
    values = column_values(table, column, replace(options, not_counted=(*options.not_counted, *words)), log)
    if all(map(is_not_counted, words)):
        return pd.Series(values.astype("int64") if (values % 1 == 0).all() else values)
    texts = [column.cells[row] or None if np.isnan(value) else f"{value:.15g}" for row, value in enumerate(values)]
    return pd.Series(texts, dtype="str")
