"""Any table as it stands, for callers that know their own columns."""

from dataclasses import replace

import numpy as np
import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import heading
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import looks_like_number
from jobs.reading.base.options import NO_OPTIONS, ReadOptions
from jobs.reading.base.sheet import UNSAVED_FORMULA, Sheet, shown
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import is_not_counted, is_sum
from jobs.reading.columns.values import column_values
from jobs.reading.formats.detect import open_sheets
from jobs.reading.layouts.header_rows import CellKind, cell_kinds
from jobs.reading.layouts.selection import named_sheets, which_sheet


def read_frame(data: bytes, name: str, options: ReadOptions = NO_OPTIONS) -> pd.DataFrame:
    """A file's table under its own headers, without titles, empty rows, repeated headers or a closing total.

    A column of numbers and blanks is numeric. Any other is text, with its numbers written plainly and a workbook's
    dates as YYYY-MM-DD. Blanks are NaN. A row's line in the file is its index plus 2, as for a plain CSV in pandas.
    The reader's warnings are a tuple in the frame's `attrs["warnings"]`.
    """
    log = ReadLog()
    sheets = named_sheets(open_sheets(data, name, options, log), name, options)
    tables = [table for sheet in sheets if sheet.columns and (table := _table(sheet, options)) is not None]
    tables = [table for table in tables if any(map(_is_numeric, table.columns))] or tables
    if not tables:
        raise InputError(Message("{name} has no header. Name the columns in its first row.", name=name))
    if len(tables) > 1:
        raise which_sheet(name, [table.sheet for table in tables])
    table = tables[0]
    names = [column.heading.text for column in table.columns]
    if twice := [text for text in names if names.count(text) > 1]:
        raise InputError(
            Message("{name} has two columns headed '{column}'. Rename one.", name=name, column=shown(twice[0]))
        )
    frame = pd.DataFrame({column.heading.text: _values(table, column, options, log) for column in table.columns})
    frame = frame.set_axis(table.lines - 2)
    frame.attrs["warnings"] = tuple(log.warnings)
    return frame


def _table(sheet: Sheet, options: ReadOptions) -> Table | None:
    kinds = cell_kinds(sheet, options)
    filled = np.count_nonzero(kinds, axis=1)
    headers = (kinds.max(axis=1) <= CellKind.YEAR) & (filled > filled.max() / 2)
    if not headers.any():
        return None
    top = int(headers.argmax())
    names = sheet.row(top)
    repeated = np.all([cells.map(text.__eq__) for cells, text in zip(sheet.columns, names, strict=True)], axis=0)
    first = int(np.flatnonzero(kinds[top])[0])
    labelled = sheet.columns[first].take(np.arange(top + 1, len(kinds))).mostly(looks_like_number) & (
        kinds[:, first] == CellKind.TEXT
    )
    notes = labelled & ((filled == 1) | sheet.columns[first].map(is_sum))
    rows = np.flatnonzero((np.arange(len(kinds)) > top) & (filled > 0) & ~repeated & ~notes)
    columns = [Column(heading(text, options), sheet.columns[at].take(rows), at) for at, text in enumerate(names)]
    for column in columns:
        if not column.heading.text and (stray := column.cells.map(looks_like_number)).any() and column.position:
            place = sheet.place(sheet.lines[rows[stray.argmax()]], column.position)
            raise InputError(Message("{place}: a number stands under no header. Add one, or remove it.", place=place))
    no_period = np.zeros(len(rows), int)
    return Table(sheet, [column for column in columns if column.heading.text], sheet.lines[rows], no_period, no_period)


def _is_numeric(column: Column) -> bool:
    return column.cells.mostly(lambda text: looks_like_number(text) or text == UNSAVED_FORMULA)


def _values(table: Table, column: Column, options: ReadOptions, log: ReadLog) -> pd.Series:
    words = [text for text in column.cells.texts if text != UNSAVED_FORMULA and not looks_like_number(text)]
    values = column_values(table, column, replace(options, not_counted=(*options.not_counted, *words)), log)
    if all(map(is_not_counted, words)):
        return pd.Series(values.astype("int64") if (values % 1 == 0).all() else values)
    texts = [column.cells[row] or None if np.isnan(value) else f"{value:.15g}" for row, value in enumerate(values)]
    return pd.Series(texts, dtype="str")
