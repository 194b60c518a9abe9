"""Infers where a stock's season lies in the calendar, when the user has not set it."""

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.core.calendar import Window
from forecasts.core.days import YEAR, month_day

# Judgements.
QUIET_DAYS = 61  # the stretch of the year over which fish are summed, to find the quietest
NEGLIGIBLE_SHARE = 0.02  # of the run: too little to move a season across New Year
BUSY_RATIO = 10  # New Year lies in the run if it has this many times the fish of the quietest stretch


def infer_window(first: Ints, last: Ints, fish: Array) -> Window:
    """The calendar year or, if the run or its counting crosses New Year, the year from its quietest day.

    `first` and `last` are the day numbers of each count's span, and `fish` is NaN for a span that was not counted.
    """
    counted = ~np.isnan(fish)
    first, last, fish = first[counted], last[counted], fish[counted]
    spans_new_year = (first // YEAR != last // YEAR).any()
    continues_at_new_year = np.isin(last[last % YEAR == YEAR - 1] + 1, first).any()
    if spans_new_year or continues_at_new_year:
        opening, reports_around = _quietest(np.bincount(last % YEAR, minlength=YEAR).astype(float))
        if reports_around[opening] == 0:  # counting stops for months elsewhere
            return _year_from(opening)

    by_day = np.bincount(last % YEAR, fish.clip(0), YEAR).astype(float)
    if by_day[:31].sum() == 0 or by_day[-31:].sum() == 0:
        return Window()
    opening, around = _quietest(by_day)
    smaller_side = min(by_day[:opening].sum(), by_day[opening:].sum())
    if min(smaller_side, around[0]) < NEGLIGIBLE_SHARE * by_day.sum() or around[0] < BUSY_RATIO * around[opening]:
        return Window()
    return _year_from(opening)


def _year_from(opening: int) -> Window:
    return Window(month_day(opening), month_day(opening - 1))


def _quietest(by_day: Array) -> tuple[int, Array]:
    """The day of the year with the smallest sum around it, and the sum around every day."""
    half = QUIET_DAYS // 2
    around = np.convolve(np.r_[by_day[-half:], by_day, by_day[:half]], np.ones(QUIET_DAYS), "valid")
    quietest = np.flatnonzero(around == around.min())
    return int(quietest[len(quietest) // 2]), around
