"""Days numbered on a calendar of 365-day years, so that a day of the season is the same date in every year.

29 February shares the number of the 28th.
"""

from datetime import date, timedelta
from functools import cache

import numpy as np

from forecasts.core.arrays import Dates, Ints, Mask
from forecasts.core.calendar import MonthDay, Window, in_year

YEAR = 365
DAYS_IN_400_YEARS = 146_097
_COMMON_YEAR = date(2001, 1, 1)


def day_of_year(month_day: MonthDay) -> int:
    return (in_year(_COMMON_YEAR.year, month_day) - _COMMON_YEAR).days


def month_day(number: int) -> MonthDay:
    day = _COMMON_YEAR + timedelta(int(number) % YEAR)
    return day.month, day.day


def number_of(day: date) -> int:
    return day.year * YEAR + day_of_year((day.month, day.day))


def numbers_of(days: Dates) -> Ints:
    """The number of each day. The calendar repeats every 400 years, so days are looked up in the cycle from 1970."""
    cycles, day = np.divmod(days.astype("datetime64[D]", copy=False).view(np.int64), DAYS_IN_400_YEARS)
    return _numbers_from_1970()[day] + cycles * (400 * YEAR)


@cache
def _numbers_from_1970() -> Ints:
    years = np.arange(1970, 2370)
    is_leap = (years % 4 == 0) & ((years % 100 != 0) | (years % 400 == 0))
    repeats = np.ones((len(years), YEAR), int)
    repeats[:, day_of_year((2, 28))] += is_leap
    return np.repeat(np.arange(years[0] * YEAR, (years[-1] + 1) * YEAR), repeats.ravel())


def date_of(number: int) -> date:
    return in_year(int(number) // YEAR, month_day(number))


def week_ends(numbers: Ints) -> Mask:
    """Which of these days end a DFO standard week."""
    day = numbers % YEAR
    return ((day % 7 == 6) & (day < YEAR - 8)) | (day == YEAR - 1)


def length(window: Window) -> int:
    return (day_of_year(window.last) - day_of_year(window.first)) % YEAR + 1


def seasons_of(first: Ints, last: Ints, window: Window) -> tuple[Ints, Mask]:
    """The season of each span of days, and whether any of the span lies inside the window."""
    opening = day_of_year(window.first)
    season = (last - opening) // YEAR
    return season, first < season * YEAR + opening + length(window)
