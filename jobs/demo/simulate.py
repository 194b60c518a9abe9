"""Spread a season's published total over standard weeks. Every count made here is simulated."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from forecasts.core.arrays import Array
from forecasts.core.calendar import standard_week

SHIFT_WEEKS = 0.5  # SD of a season's timing
LUMPINESS = 0.25  # SD of a week's log count about the smooth curve


@dataclass(frozen=True)
class Pulse:
    """One run of fish: its peak and SD in standard weeks, and its share of the season."""

    peak: float
    width: float
    share: float = 1.0


def weekly_counts(
    totals: pd.DataFrame, weeks: range, pulses: dict[str, Sequence[Pulse]], rng: np.random.Generator
) -> pd.DataFrame:
    """Simulate weekly counts that add up to each season's total. `totals` has years as rows and classes as columns."""
    rows = []
    for year, by_class in totals.dropna().iterrows():
        numbers = np.array(weeks) - rng.normal(0, SHIFT_WEEKS)
        for size_class, runs in pulses.items():
            shares = sum(_shape(numbers, pulse, rng) for pulse in runs)
            fish = np.diff(np.round(np.cumsum(shares) * round(by_class[size_class])), prepend=0)
            rows += [(*standard_week(year, week), size_class, int(n)) for week, n in zip(weeks, fish, strict=True)]
    return pd.DataFrame(rows, columns=["start", "end", "size_class", "count"])


def _shape(weeks: Array, pulse: Pulse, rng: np.random.Generator) -> Array:
    curve = np.exp(-0.5 * ((weeks - pulse.peak) / pulse.width) ** 2 + rng.normal(0, LUMPINESS, len(weeks)))
    return pulse.share * curve / curve.sum()


def delayed_by_low_water(counts: pd.DataFrame, size_class: str, day: date, weeks: int, share: float) -> pd.DataFrame:
    """Simulate a spell of low water that delays a `share` of each site's fish for some weeks.

    The delayed fish all arrive in the week that ends on `day`, so each season's total is unchanged.
    """
    counts = counts.reset_index(drop=True)
    is_class = counts["size_class"] == size_class
    is_low = is_class & (counts["end"] < day) & (counts["end"] >= day - timedelta(weeks=weeks))
    waiting = (counts["count"] * share * is_low).round().astype(int)
    arriving = waiting.groupby(counts["site"]).transform("sum") * (is_class & (counts["end"] == day))
    return counts.assign(count=counts["count"] - waiting + arriving)
