"""Days numbered on a calendar of 365-day years, so that a day of the season is the same date in every year.

29 February shares the number of the 28th.
"""

from datetime import date, timedelta

import numpy as np

from forecasts.core.arrays import Dates, Ints, Mask
from forecasts.core.calendar import MonthDay, Window, in_year

YEAR = 365
MANY_DAYS = 50_000  # numerical
_COMMON_YEAR = date(2001, 1, 1)


def day_of_year(month_day: MonthDay) -> int:
    return (in_year(_COMMON_YEAR.year, month_day) - _COMMON_YEAR).days


def month_day(number: int) -> MonthDay:
    day = _COMMON_YEAR + timedelta(int(number) % YEAR)
    return day.month, day.day


def number_of(day: date) -> int:
    return day.year * YEAR + day_of_year((day.month, day.day))


def numbers_of(days: Dates) -> Ints:
    if len(days) > MANY_DAYS and (span := days.max() - days.min()) < np.timedelta64(len(days) // 2, "D"):
        first = days.min()  # each day comes many times, so it is worked out once
        return numbers_of(first + np.arange(span.astype(int) + 1))[(days - first).view(np.int64)]
    new_year = days.astype("datetime64[Y]")
    year, day = new_year.astype(np.int64) + 1970, (days - new_year).astype(np.int64)
    leap = (year % 4 == 0) & ((year % 100 != 0) | (year % 400 == 0))
    return year * YEAR + day - (leap & (day >= 59))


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
