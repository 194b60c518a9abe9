"""A header and the rows under it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import Heading, is_named
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.numbers import looks_like_number, rough_value
from jobs.reading.base.sheet import UNSAVED_FORMULA, Cells, Sheet, listed, on_day, shown
from jobs.reading.base.vocabulary import fold, is_blank, origin_in


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table. `position` is its place in the sheet, if it has one.

    Its figures are its own cells, with the `plus` columns added and the `minus` columns subtracted. `merges` gives the
    number of the merged range that each cell lies in, or 0.
    """

    heading: Heading
    cells: Cells
    position: int | None = None
    plus: tuple["Column", ...] = ()
    minus: tuple["Column", ...] = ()
    merges: np.ndarray | None = None
    key: str = ""  # its name in a recipe

    @property
    def parts(self) -> tuple["Column", ...]:
        return self, *(part for column in (*self.plus, *self.minus) for part in column.parts)

    @property
    def name(self) -> str:
        return shown(self.heading.text) or f"#{(self.position or 0) + 1}"

    @property
    def is_numeric(self) -> bool:
        return self.cells.mostly(looks_like_number)

    def rough_values(self) -> np.ndarray:
        return self.cells.map(rough_value, float)

    def filled(self) -> np.ndarray:
        """Return which cells hold something other than a blank, a dash or NA."""
        return ~self.cells.map(is_blank)

    def take(self, rows: np.ndarray) -> "Column":
        plus, minus = (tuple(part.take(rows) for part in parts) for parts in (self.plus, self.minus))
        merges = None if self.merges is None else self.merges[rows]
        return replace(self, cells=self.cells.take(rows), plus=plus, minus=minus, merges=merges)

    def with_role(self, role: str) -> "Column":
        return replace(self, heading=Heading(self.heading.text, role, unit=self.heading.unit))


@dataclass(frozen=True, eq=False)
class Table:
    """The columns under one header. `years` and `months` hold what the titles above each row say, or 0.

    A `padded` table was a wide table. In a `fish_list`, each row is a fish and not a day. Once the figures are read,
    `unread` holds the columns that gave no date, label or figure.
    """

    sheet: Sheet
    columns: Sequence[Column]
    lines: np.ndarray
    years: np.ndarray
    months: np.ndarray
    title: str = ""
    padded: bool = False
    fish_list: bool = False
    unread: Sequence[Column] = ()
    number: int = 0  # its place among the file's tables

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: np.ndarray) -> Self:
        columns = [column.take(rows) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows], years=self.years[rows], months=self.months[rows])

    def swap(self, old: Column, new: Column) -> Self:
        return replace(self, columns=[new if column is old else column for column in self.columns])

    def ignoring(self, columns: Sequence[Column]) -> Self:
        return replace(
            self, columns=[column.with_role("ignore") if column in columns else column for column in self.columns]
        )

    def adding(self, *columns: Column) -> Self:
        return replace(self, columns=[*self.columns, *columns])

    def joining(self, old: Sequence[Column], new: Column) -> Self:
        """Return the table with one new column in place of several old columns."""
        return replace(
            self, columns=[new if column is old[0] else column for column in self.columns if column not in old[1:]]
        )

    def having(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self.columns if column.heading.role == role]

    def first(self, *roles: str) -> Column | None:
        return next(iter(self.having(*roles)), None)

    def origin_labels(self) -> list[Column]:
        """Return the columns that label each row as wild or hatchery fish."""
        return [column for column in self.having("part") if column.cells.mostly(origin_in)]

    def only(self, *roles: str) -> Column | None:
        """Return the one column for the first of these roles that the table has. Rival columns are refused."""
        columns = next(filter(None, map(self.having, roles)), None)
        return self.one_of(columns) if columns else None

    def named(self, name: str) -> list[Column]:
        matching = [column for column in self.columns if is_named(column.heading.text, column.position, name)]
        exact = [column for column in matching if column.heading.text == name.strip()]
        return exact or [column for column in matching if fold(column.heading.text) == fold(name)] or matching

    def called(self, name: str) -> Column:
        """Return the one column that an option names, or refuse a name that fits none or several."""
        columns = self.named(name)
        if not columns:
            raise self.no_such_column(name)
        if same := fullest_if_alike(columns):
            return same
        raise self.fits_several(name, columns)

    def one_of(self, columns: Sequence[Column]) -> Column:
        """Return the column to read among several with the same role, or refuse the file if they differ."""
        if same := fullest_if_alike([column for column in columns if column.heading.renamed] or columns):
            return same
        raise InputError(
            Message(
                "{file} has two columns that seem to hold the same thing, but their values differ: '{first}' and "
                "'{second}'. Leave out the wrong one, with {ignore} or {use_ignore}.",
                file=self.sheet.name,
                first=columns[0].name,
                second=columns[1].name,
                ignore=read_as(self.address(columns[0]), "ignore"),
                use_ignore=read_as(self.address(columns[1]), "ignore"),
            ).coded("rival_columns")
        )

    def address(self, column: Column) -> str:
        """Return the name for a column in an option: its header, or its place if the header would be ambiguous."""
        plain = column.name == " ".join(column.heading.text.split()) and not set(column.name) & set('"=$`')
        if column.position is None or (plain and self.named(column.name) == [column]):
            return column.name
        return f"#{column.position + 1}"

    def choices(self, columns: Sequence[Column]) -> str:
        """List the columns by name, adding the place of any column that its header does not identify."""
        names = [(column.name, self.address(column)) for column in columns]
        return listed((name if name == address else f"{address} ({name})" for name, address in names), 20)

    def choice_of(self, key: str, columns: Sequence[Column]) -> Message:
        """Return the option that chooses one of these columns."""
        return option(key, among=map(self.address, columns))

    def choice_of_rows(self, column: Column, values: Iterable[str], example: str | None = None) -> Message:
        """Return the option that keeps only the rows with one of these values."""
        named = f"{self.address(column)}="
        return option("where", example and named + shown(example), among=(named + text for text in values if text))

    def fits_several(self, name: str, columns: Sequence[Column]) -> InputError:
        return InputError(
            Message(
                "In {file}, '{name}' matches several columns: {known}. Give one column's full name, or its number, as "
                'in "#2".',
                file=self.sheet.name,
                name=shown(name),
                known=self.choices(columns),
            ).coded("name_fits_several")
        )

    def repeats(self, columns: Sequence[Column]) -> bool:
        """Return whether any two rows are the same in all these columns."""
        return bool(pd.DataFrame({at: column.cells.codes for at, column in enumerate(columns)}).duplicated().any())

    def place(self, row: int, column: Column | None = None) -> Message:
        times = [other for other in self.columns if other.heading.is_time]
        day = "" if column in times else shown(" ".join(other.cells[row] for other in times))
        return on_day(day, self.sheet.place(self.lines[row], column.position if column else None))

    def no_such_column(self, name: str) -> InputError:
        return InputError(
            Message(
                "{file} has no column '{name}'. Its columns are: {known}.",
                file=self.sheet.name,
                name=shown(name),
                known=listed((column.name for column in self.columns), 30),
            ).coded("no_such_column")
        )

    def check_saved(self, row: int, column: Column) -> None:
        if column.cells[row] == UNSAVED_FORMULA:
            raise InputError(
                Message(
                    "{place}: the formula has no saved value. Open the workbook in a spreadsheet and save it again.",
                    place=self.place(row, column),
                ).coded("unsaved_formula")
            )


def fullest_if_alike(columns: Sequence[Column]) -> Column | None:
    """Return the fullest of these columns if the others only repeat it, or else None."""
    if len(columns) == 1:
        return columns[0]
    fullest = max(columns, key=lambda column: np.count_nonzero(column.filled()))
    cells = fullest.cells.map(str, object)
    return fullest if all((other.cells.map(str, object) == cells)[other.filled()].all() for other in columns) else None


@dataclass(frozen=True, eq=False)
class Measure:
    """A column of figures to read. `quantity` is None if another column names the quantity row by row."""

    column: Column
    quantity: str | None
    site: str | None = None
    effort: Column | None = None
