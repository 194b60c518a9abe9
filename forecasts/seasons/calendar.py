"""The axes of a season table: a row per season and a column per day."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np

from forecasts.core.arrays import Ints
from forecasts.core.calendar import Window
from forecasts.core.days import YEAR, date_of, day_of_year, length, number_of
from forecasts.core.messages import InputError, Message, Remedy


@dataclass(frozen=True, eq=False)
class SeasonCalendar:
    """The seasons in use, as seen on `as_of`. The season being forecast is the last row."""

    window: Window
    years: Ints
    as_of: date
    zero_through: date | None  # see `Options`
    columns: slice | None = None  # the days of the window that a period keeps

    @property
    def width(self) -> int:
        return self.columns.stop - self.columns.start if self.columns else length(self.window)

    @property
    def openings(self) -> Ints:
        """The day number of each row's first column."""
        return self.years * YEAR + day_of_year(self.window.first) + (self.columns.start if self.columns else 0)

    @property
    def numbers(self) -> Ints:
        """The day number of each cell."""
        return self.openings[:, None] + np.arange(self.width)

    @property
    def today(self) -> int:
        """The column of `as_of`. It lies outside the table before and after the season."""
        return number_of(self.as_of) - int(self.openings[-1])

    def day(self, column: int) -> date:
        """A column's date in the season being forecast."""
        return date_of(self.openings[-1] + column)

    def cut_to(self, period: Window) -> Self:
        """The calendar of the part of a period that lies within the season."""
        first = (day_of_year(period.first) - day_of_year(self.window.first)) % YEAR
        if first >= self.width:
            first -= YEAR
        columns = slice(max(first, 0), min(first + length(period), self.width))
        if columns.stop <= columns.start:
            message = Message("The period lies outside the season. Choose dates within the season.")
            raise InputError(message.coded("period_outside_season", "ordinary", Remedy("page", "season")))
        return replace(self, columns=columns)
