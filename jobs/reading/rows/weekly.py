"""Turn the date that stands for a week into the week's span."""

from datetime import date

import numpy as np

from forecasts.core.calendar import standard_week, week_of
from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog
from jobs.reading.columns.series import LongTable

# A file with this many dates a week apart is refused, and a file with fewer gets a warning.
STEADY_WEEKS = 4  # a judgement
OFF_SEASON_DAYS = 60  # a judgement


def with_weeks(long: LongTable, log: ReadLog) -> LongTable:
    lone, span = long["start"] == long["end"], long.frame["span"]
    unknown = lone & (span == "unknown").to_numpy()
    if unknown.any():
        raise _which_span(long.place(int(unknown.argmax())))
    ending, starting = lone & (span == "week-ending").to_numpy(), lone & (span == "week-starting").to_numpy()
    if not (ending.any() or starting.any()):
        return long
    start, end = long["start"].copy(), long["end"].copy()
    start[ending] -= _lengths(end[ending], side=1) - 1
    end[starting] += _lengths(start[starting], side=0) - 1
    return _with_part_week(long.assign(start=start, end=end), ending, log).sorted()


def _lengths(days: np.ndarray, side: int) -> np.ndarray:
    """Return each week's length: 7 days, unless all the dates bound standard weeks and fall on different weekdays."""
    distinct, codes = np.unique(days, return_inverse=True)
    dates = [date.fromordinal(day) for day in distinct.tolist()]
    weeks = [standard_week(day.year, week_of(day)) for day in dates]
    if len(set(distinct % 7)) > 1 and all(week[side] == day for week, day in zip(weeks, dates, strict=True)):
        return np.array([(last - first).days + 1 for first, last in weeks])[codes]
    return np.full(len(days), 7)


def _with_part_week(long: LongTable, ending: np.ndarray, log: ReadLog) -> LongTable:
    """Shorten a season's last week, if its report comes less than a week after the previous report."""
    gap = np.where(long.follows(), long["end"] - long.before("end"), OFF_SEASON_DAYS)
    short = ending & (gap < 7) & np.isin(np.roll(gap, 1), (7, 8)) & (np.roll(gap, -1) >= OFF_SEASON_DAYS)
    if not short.any():
        return long
    at = int(short.argmax())
    log.warn(
        Message(
            "{place}: the season's last week ends {days} {days:day|days} after the previous week, so its count was "
            "read as covering only {days:that day|those days}.",
            place=long.place(at),
            days=int(gap[at]),
        ).coded("part_week", "minor")
    )
    return long.assign(start=np.where(short, long.before("end") + 1, long["start"]))


def check_not_weekly(long: LongTable, log: ReadLog) -> None:
    """Catch weekly totals that would be read as single days, which would leave six days in seven to be estimated."""
    span_not_given = (long["start"] == long["end"]) & (long.frame["span"] == "").to_numpy() & ~long["cumulative"]
    gap = long["end"] - long.before("end")
    steps = span_not_given & np.roll(span_not_given, 1) & long.follows() & (gap < OFF_SEASON_DAYS)
    weekly = steps & (gap >= 6) & (gap <= 8)
    if not weekly.any():
        return
    series = long["series"]
    weeks, short, every = (np.bincount(series, rows) for rows in (weekly, steps & (gap < 6), steps))
    steady = (weeks >= 0.6 * every) & (short <= 0.15 * every) & (weeks > 0)
    if not steady.any():
        return
    place = long.place(int((weekly & steady[series]).argmax()))
    if weeks[steady].max() + 1 >= STEADY_WEEKS:
        raise _which_span(place)
    log.warn(
        Message(
            "{place}: the dates are a week apart, and were read as single days. If the counts are weekly totals, use "
            "{week_ending} or {week_starting}.",
            place=place,
            week_ending=option("span", "week-ending"),
            week_starting=option("span", "week-starting"),
        ).coded("may_be_weekly", "grave")
    )


def _which_span(place: Message) -> InputError:
    return InputError(
        Message(
            "{place}: the dates seem to stand for weeks. Use {week_ending} or {week_starting} for weekly totals, or "
            "{day} if each count is for one day.",
            place=place,
            week_ending=option("span", "week-ending"),
            week_starting=option("span", "week-starting"),
            day=option("span", "day"),
        ).coded("which_span")
    )
