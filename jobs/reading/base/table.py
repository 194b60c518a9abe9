"""A header and the rows under it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import Heading
from jobs.reading.base.sheet import UNSAVED_FORMULA, Cells, Sheet, listed, shown
from jobs.reading.base.vocabulary import fold


@dataclass(frozen=True, eq=False)
class Column:
    """`position` is the column's place in the sheet, where it has one.

    Its figures are its own cells, with those of `plus` added and those of `minus` taken away. `merges` numbers the
    merged range that each cell lies in, or holds 0.
    """

    heading: Heading
    cells: Cells
    position: int | None = None
    plus: tuple["Column", ...] = ()
    minus: tuple["Column", ...] = ()
    merges: np.ndarray | None = None

    @property
    def parts(self) -> tuple["Column", ...]:
        return self, *self.plus, *self.minus

    @property
    def name(self) -> str:
        return shown(self.heading.text) or f"#{(self.position or 0) + 1}"

    def take(self, rows: np.ndarray) -> "Column":
        plus, minus = (tuple(part.take(rows) for part in parts) for parts in (self.plus, self.minus))
        merges = None if self.merges is None else self.merges[rows]
        return replace(self, cells=self.cells.take(rows), plus=plus, minus=minus, merges=merges)

    def with_role(self, role: str) -> "Column":
        return replace(self, heading=Heading(self.heading.text, role))


@dataclass(frozen=True, eq=False)
class Table:
    """`years` and `months` are what the titles above each row say, or 0. A `padded` table was a wide one."""

    sheet: Sheet
    columns: Sequence[Column]
    lines: np.ndarray
    years: np.ndarray
    months: np.ndarray
    title: str = ""
    padded: bool = False

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, rows: np.ndarray) -> Self:
        columns = [column.take(rows) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows], years=self.years[rows], months=self.months[rows])

    def swap(self, old: Column, new: Column) -> Self:
        return replace(self, columns=[new if column is old else column for column in self.columns])

    def having(self, *roles: str) -> list[Column]:
        return [column for role in roles for column in self.columns if column.heading.role == role]

    def first(self, *roles: str) -> Column | None:
        return next(iter(self.having(*roles)), None)

    def named(self, name: str) -> list[Column]:
        return [column for column in self.columns if column.heading.text and fold(column.heading.text) == fold(name)]

    def place(self, row: int, column: Column | None = None) -> Message:
        return self.sheet.place(self.lines[row], column.position if column else None)

    def no_such_column(self, name: str) -> InputError:
        return InputError(
            Message(
                "{file} has no column '{name}'. Its columns are: {known}.",
                file=self.sheet.name,
                name=shown(name),
                known=listed((column.name for column in self.columns), 30),
            )
        )

    def check_saved(self, row: int, column: Column) -> None:
        if column.cells[row] == UNSAVED_FORMULA:
            raise InputError(
                Message(
                    "{place}: the formula has no saved value. Open the workbook in a spreadsheet and save it again.",
                    place=self.place(row, column),
                )
            )
