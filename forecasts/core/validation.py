"""Checks on the DataFrames that a program hands in. Each error names the table, the column and the first bad row.

Files are checked by the reader before they come here, so these errors reach only programmers and are not translated.
"""

from collections.abc import Collection
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from forecasts.core.arrays import Array, Dates, Ints, Mask
from forecasts.core.messages import InputError


def name_codes(names: pd.Series, sort: bool = False) -> tuple[Ints, list[Any]]:
    """A code for each row, and the names that the codes stand for. It is quick for the usual case of a single name."""
    values = np.asarray(names.array).tolist()
    with suppress(TypeError):  # pandas.NA cannot be compared
        if values and isinstance(values[0], str) and values[-1] == values[0] and values.count(values[0]) == len(values):
            return np.zeros(len(values), np.intp), values[:1]
    codes, distinct = pd.factorize(names, sort=sort)
    return codes, list(distinct)


class TableCheck:
    """Checks one DataFrame. `name` is what its error messages call it."""

    def __init__(self, name: str, table: pd.DataFrame, columns: Collection[str], remedy: str = "") -> None:
        if not isinstance(table, pd.DataFrame):
            raise InputError(f"{name} must be a pandas DataFrame, not {type(table).__name__}.")
        headings = table.columns.tolist()
        if missing := [column for column in columns if column not in headings]:
            listed = ", ".join(map(str, headings)) or "none"
            raise InputError(
                f"{name} has no column {', '.join(map(repr, missing))}. Its columns are: {listed}.{remedy}"
            )
        if repeated := [column for column in columns if headings.count(column) > 1]:
            raise InputError(f"{name} has two columns named {repeated[0]!r}. Drop or rename one.")
        self.name, self.table = name, table

    def refuse(self, bad: Mask, column: str, fault: str) -> None:
        """Raise `InputError` for the first of the bad rows, if there is one."""
        if bad.any():
            row = int(bad.argmax())
            value = self.table[column].iloc[row]
            shown = "a blank" if pd.isna(value) is True else f"'{str(value).removesuffix(' 00:00:00')}'"
            raise InputError(f"{self.name}, row {self.table.index[row]}, column {column!r}: {shown} {fault}.")

    def blank(self, column: str) -> Mask:
        return self.table[column].isna().to_numpy()

    def is_text(self, column: str) -> Mask:
        codes, values = name_codes(self.table[column])  # a blank has the code -1
        return np.array([*(isinstance(value, str) for value in values), False])[codes]

    def numbers(self, column: str) -> Array:
        """The column as floats, with NaN for a blank."""
        values = self.table[column]
        if values.dtype.kind not in "biuf":
            values = pd.to_numeric(values.astype(object), errors="coerce")
            is_nan = self.table[column].astype(str).str.lower().eq("nan").to_numpy() | self.blank(column)
            self.refuse(values.isna().to_numpy() & ~is_nan, column, "is not a number")
        numbers = values.to_numpy(float)
        self.refuse(np.isinf(numbers), column, "is not a finite number")
        return numbers

    def days(self, column: str) -> Dates:
        """The column as days, with NaT for a blank. Text must be year first, since 03/04 can be read two ways."""
        values = self.table[column]
        if isinstance(values.dtype, pd.DatetimeTZDtype):
            values = values.dt.tz_localize(None)
        if values.dtype.kind == "M":
            return values.to_numpy().astype("datetime64[D]")
        days = np.array([_day(value) for value in values.tolist()], dtype="datetime64[D]")
        is_empty = self.blank(column) | values.isin(["", "NaT"]).to_numpy()
        self.refuse(np.isnat(days) & ~is_empty, column, "is not a date. Write it as YYYY-MM-DD")
        return days


def _day(value: object) -> date | None:
    if isinstance(value, int | float):
        return None
    try:
        day = np.array(value, dtype=object).astype("datetime64[D]").item()
    except (ValueError, TypeError):
        return None
    return day if isinstance(day, date) else None  # NumPy reads "20240715" as a year
