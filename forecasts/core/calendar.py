"""Seasons and DFO standard weeks."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

from forecasts.core.messages import InputError, Message

MonthDay = tuple[int, int]


def parse_month_day(text: str) -> MonthDay:
    match = re.fullmatch(r"(\d{1,2})-(\d{1,2})", text.strip())
    try:
        day = date(2000, int(match[1]), int(match[2])) if match else None
    except ValueError:
        day = None
    if day is None:
        message = Message("'{text}' is not a day of the year. Write it as MM-DD, such as 05-20.", text=text)
        raise InputError(message.coded("bad_day_of_year"))
    return day.month, day.day


def in_year(year: int, month_day: MonthDay) -> date:
    """That day in that year; 29 February is the 28th in a common year."""
    month, day = month_day
    first = date(year, month, 1)
    candidate = first + timedelta(day - 1)
    return candidate if candidate.month == month else candidate - timedelta(1)


@dataclass(frozen=True)
class Window:
    """A season's place in the calendar. It may cross New Year, and is named for the year in which it starts.

    Parameters
    ----------
    first, last
        The (month, day) of its first and last days. By default, the calendar year.
    """

    first: MonthDay = (1, 1)
    last: MonthDay = (12, 31)

    @classmethod
    def parse(cls, first: str, last: str) -> Self:
        """Make a window from two days written as MM-DD, such as `Window.parse("05-20", "10-31")`."""
        return cls(parse_month_day(first), parse_month_day(last))

    @property
    def crosses_new_year(self) -> bool:
        return self.last < self.first

    def start(self, season: int) -> date:
        """The first day of the season named for this year."""
        return in_year(season, self.first)

    def end(self, season: int) -> date:
        """The season's last day, which is in the next year if the season crosses New Year."""
        return in_year(season + self.crosses_new_year, self.last)

    def season_of(self, day: date) -> int:
        """The season that a day belongs to.

        Between seasons, a day goes with its calendar year's season. Where seasons cross New Year, it goes with
        the nearer one.
        """
        if not self.crosses_new_year:
            return day.year
        return day.year if self.start(day.year) - day <= day - self.end(day.year - 1) else day.year - 1

    def contains(self, day: date) -> bool:
        """Whether a day lies within a season, and not between two."""
        season = self.season_of(day)
        return self.start(season) <= day <= self.end(season)


def standard_week(year: int, week: int) -> tuple[date, date]:
    """First and last day of a DFO standard week: week 9 takes 29 February, and week 52 has eight days."""
    if not 1 <= week <= 52:
        message = Message("There is no standard week {week}. Standard weeks run from 1 to 52.", week=week)
        raise InputError(message.coded("bad_week"))
    first = date(2001, 1, 1) + timedelta(7 * (week - 1))
    last = date(2001, 12, 31) if week == 52 else first + timedelta(6)
    return first.replace(year=year), last.replace(year=year)


def week_of(day: date) -> int:
    """The DFO standard week that holds a day."""
    return min(52, (in_year(2001, (day.month, day.day)) - date(2001, 1, 1)).days // 7 + 1)
