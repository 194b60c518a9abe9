"""Decide which counts are used when new spans of days overlap stored ones, so that no fish is counted twice.

A set of spans is an array with the columns below, sorted by day, in which no two rows overlap.

A crew may mark a span as partly counted or not counted. A span that is marked as not counted remembers its earlier
count, so that a file which only repeats that count does not bring it back.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from forecasts.core.arrays import Array

ID, FIRST, LAST, COUNT, EFFORT, STATUS = range(6)
WIDTH = 6
# A row's `STATUS`. An `UNMARKED` row does not say how it was counted, and is taken as complete.
UNMARKED, IN_FULL, IN_PART, NOT_AT_ALL = range(4)
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Merge:
    """The result of merging new spans with stored ones.

    `displaced` marks stored rows, and the other masks mark new rows. A new row that is not `used` is stored, but has no
    effect.
    """

    displaced: Mask
    used: Mask
    corrects: Mask  # used, in place of a stored count
    blank_over_count: Mask  # a blank never erases a count
    repeats_a_gap: Mask  # repeats the count of a span that a crew marked as incomplete, and the mark stays
    inside_total: Mask  # covers only part of a stored total, which cannot be split
    straddles: Mask  # partly inside a stored total and partly outside it


def is_incomplete(rows: Array) -> Mask:
    return rows[:, STATUS] >= IN_PART


def fish(rows: Array) -> Array:
    """Return the counts, with NaN for the spans that are marked as not counted."""
    return np.where(rows[:, STATUS] == NOT_AT_ALL, np.nan, rows[:, COUNT])


def _is_stated(rows: Array) -> Mask:
    """Which rows have a count or are marked as incomplete. Any other row is a blank."""
    return ~np.isnan(rows[:, COUNT]) | is_incomplete(rows)


def _overlaps(rows: Array, others: Array) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each row, the slice of the others that it touches."""
    return np.searchsorted(others[:, LAST], rows[:, FIRST]), np.searchsorted(others[:, FIRST], rows[:, LAST], "right")


def touches(rows: Array, others: Array) -> Mask:
    low, high = _overlaps(rows, others)
    return high > low


def _within(rows: Array, others: Array) -> tuple[Array, Array, Array]:
    """For each row: the days that the others cover, and the count and effort of those that it touches."""
    low, high = _overlaps(rows, others)

    def summed(values: Array) -> Array:
        running = np.r_[0, np.cumsum(np.nan_to_num(values))]
        return running[high] - running[low]

    days = summed(others[:, LAST] - others[:, FIRST] + 1)
    hit = high > low
    days[hit] -= np.maximum(rows[hit, FIRST] - others[low[hit], FIRST], 0)
    days[hit] -= np.maximum(others[high[hit] - 1, LAST] - rows[hit, LAST], 0)
    return days, summed(others[:, COUNT]), summed(others[:, EFFORT])


def _covered(rows: Array, others: Array) -> Mask:
    return _within(rows, others)[0] == rows[:, LAST] - rows[:, FIRST] + 1


def _contained(rows: Array, others: Array) -> Mask:
    """Rows that lie wholly inside one of the others."""
    low, high = _overlaps(rows, others)
    return (high - low == 1) & _covered(rows, others)


def _repeats(new: Array, stored: Array) -> Mask:
    """Which new rows only repeat the total of the stored rows that cover exactly the same days."""
    low, high = _overlaps(new, stored)
    exact = _covered(new, stored)
    exact[exact] = (stored[low[exact], FIRST] == new[exact, FIRST]) & (
        stored[high[exact] - 1, LAST] == new[exact, LAST]
    )
    _, count, effort = _within(new, stored)
    same_effort = np.isnan(new[:, EFFORT]) | np.isclose(effort, new[:, EFFORT], rtol=1e-9, atol=1e-6)
    same_count = np.isclose(count, new[:, COUNT], rtol=1e-9, atol=1e-6) | (new[:, STATUS] == NOT_AT_ALL)
    same_status = np.ones(len(new), bool)
    for row in np.flatnonzero(exact & (new[:, STATUS] != UNMARKED)):
        same_status[row] = (stored[low[row] : high[row], STATUS].clip(IN_FULL) == new[row, STATUS]).all()
    return exact & same_count & same_effort & same_status


def merge(stored: Array, new: Array) -> Merge:
    """Merge new spans with stored ones. A stored count is replaced only by new rows that cover all of its days."""
    if not len(stored):  # as for a first history, which may be very long
        return Merge(np.zeros(0, bool), np.ones(len(new), bool), *np.zeros((5, len(new)), bool))
    counts, counted = stored[_is_stated(stored)], _is_stated(new)
    offered = counted & ~_repeats(new, counts)
    used = offered.copy()
    while (blocked := used & touches(new, counts[~_covered(counts, new[used])])).any():
        used &= ~blocked
    inside = offered & ~used & _contained(new, counts)
    over_count = touches(new, stored[~np.isnan(fish(stored))])
    return Merge(
        displaced=touches(stored, new[used]),
        used=used | (~counted & ~touches(new, stored)),
        corrects=used & over_count,
        blank_over_count=~counted & over_count,
        repeats_a_gap=counted & ~offered & (new[:, STATUS] == UNMARKED) & touches(new, stored[is_incomplete(stored)]),
        inside_total=inside,
        straddles=offered & ~used & ~inside,
    )


def by_day(rows: Array) -> Array:
    return rows[np.argsort(rows[:, FIRST], kind="stable")]


def split_blanks(rows: Array) -> Array:
    """Give each uncounted day its own row, so that a later count for one of them leaves the others uncounted."""
    days = np.where(np.isnan(rows[:, COUNT]), rows[:, LAST] - rows[:, FIRST] + 1, 1).astype(int)
    split = np.repeat(rows, days, axis=0)
    split[:, FIRST] += np.arange(len(split)) - np.repeat(np.cumsum(days) - days, days)
    blank = np.isnan(split[:, COUNT])
    split[blank, LAST] = split[blank, FIRST]
    return split
