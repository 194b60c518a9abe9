"""Find dates that were typed with day and month the other way round from the rest of their column."""

import numpy as np

from forecasts.core.messages import Message
from jobs.reading.base.date_text import parse_day
from jobs.reading.base.log import ReadLog
from jobs.reading.base.sheet import shown
from jobs.reading.base.table import Column, Table
from jobs.reading.dates.row_dates import UNDATED, as_dates

# Consecutive rows are smooth if they are at most `SMOOTH_DAYS` apart, and jump if at least `JUMP_DAYS` apart.
SMOOTH_DAYS, JUMP_DAYS = 8, 21  # judgements


def check_swapped(table: Table, column: Column, ordinals: np.ndarray, log: ReadLog) -> None:
    numeric = column.cells.map(lambda text: not text[:4].isdigit() and _could_swap(text))
    if not numeric.any():
        return
    rows = np.flatnonzero((ordinals != UNDATED) & (np.diff(ordinals, prepend=UNDATED) != 0))
    days, ambiguous = as_dates(ordinals[rows]), numeric[rows]
    other = np.where(ambiguous, _swapped(days), days)
    wrong = (_in_runs(days, other, ambiguous) | _alone(days, other)) & (other != days)
    if wrong.any():
        at = int(wrong.argmax())
        log.warn(
            Message(
                "{place}: '{text}' was read as {day}, but {other} would fit better with the rows around it. This "
                "affects {n:,} {n:date|dates}. If the day and month are swapped, write the dates as YYYY-MM-DD.",
                place=table.place(rows[at], column),
                text=shown(column.cells[rows[at]]),
                day=days[at].item(),
                other=other[at].item(),
                n=int(wrong.sum()),
            ).coded("dates_swapped", "grave")
        )


def _could_swap(text: str) -> bool:
    day = parse_day(text, "dmy")
    return bool(day and max(day.month, day.day) <= 12 and (day.month == day.day or day != parse_day(text, "mdy")))


def _swapped(days: np.ndarray) -> np.ndarray:
    years, months = days.astype("datetime64[Y]"), days.astype("datetime64[M]")
    day, month = (days - months).astype(int), (months - years).astype(int)
    return (years.astype("datetime64[M]") + day).astype("datetime64[D]") + month


def _steps(days: np.ndarray) -> np.ndarray:
    return np.abs(np.diff(days).astype(int))


def _in_runs(days: np.ndarray, other: np.ndarray, ambiguous: np.ndarray) -> np.ndarray:
    """Find runs of ambiguous dates that jump as written, but when swapped are smooth and join an unambiguous date."""
    run = np.cumsum(ambiguous & ~np.append(False, ambiguous[:-1])) * ambiguous
    owner, inside = np.maximum(run[:-1], run[1:]), ambiguous[:-1] & ambiguous[1:]
    smooth = _steps(other) <= SMOOTH_DAYS
    smoothed, rough, joined = (
        np.bincount(owner, steps, run.max(initial=0) + 1) > 0
        for steps in (smooth & (_steps(days) >= JUMP_DAYS), inside & ~smooth, ~inside & smooth)
    )
    return ambiguous & (smoothed & ~rough & joined)[run]


def _alone(days: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Find single dates that jump from both neighbours as written, but lie close to both when swapped."""
    is_alone = np.zeros(len(days), bool)
    is_alone[1:-1] = np.all(
        [
            (np.abs((days[1:-1] - side).astype(int)) >= JUMP_DAYS)
            & (np.abs((other[1:-1] - side).astype(int)) <= SMOOTH_DAYS)
            for side in (days[:-2], days[2:])
        ],
        axis=0,
    )
    return is_alone
