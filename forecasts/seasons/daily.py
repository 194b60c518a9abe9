"""Fish by season and day."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from forecasts.core.arrays import Array, Ints, Mask

TIMING_SEASONS = 15  # a judgement: the latest seasons whose mean is the usual run timing


@dataclass(frozen=True, eq=False)
class DailyCounts:
    """One size class at one site, or a sum of those. The last row is the season being forecast.

    name          the site, or the sites
    counted       (season, day) as reported; NaN where nobody counted
    observed      (season, day) the same, but scaled to the site's usual effort where it is an index with effort
    imputed       (season, day) the fish estimated for gaps
    imputed_se    (season,) the standard error of each season's imputed fish
    usable        (season,) enough was counted to give the season's size
    report_days   the days between reports
    breaks        the seasons in which an index's catchability changed
    """

    name: str
    counted: Array
    observed: Array
    imputed: Array
    imputed_se: Array
    usable: Mask
    report_days: int
    breaks: tuple[int, ...] = ()

    @classmethod
    def unfilled(cls, name: str, counted: Array, observed: Array, report_days: int) -> Self:
        """Counts with nothing imputed yet."""
        has_counts = np.asarray(~np.isnan(observed).all(axis=1))
        return cls(name, counted, observed, np.zeros(observed.shape), np.zeros(len(observed)), has_counts, report_days)

    @cached_property
    def through(self) -> int:
        """The last column of this season with a count, or -1."""
        return int(np.flatnonzero(~np.isnan(self.counted[-1])).max(initial=-1))

    @cached_property
    def fish(self) -> Array:
        """Observed and imputed together."""
        return np.where(np.isnan(self.observed), 0, self.observed) + self.imputed

    @cached_property
    def counted_to_date(self) -> float:
        """This season's fish as reported."""
        return float(np.nansum(self.counted[-1]))

    @cached_property
    def imputed_to_date(self) -> float:
        return float(self.imputed[-1].sum())

    @cached_property
    def _cumulative(self) -> Array:
        """The first column is before the season's first day."""
        return np.concatenate([np.zeros((len(self.fish), 1)), self.fish], axis=1).cumsum(axis=1).clip(0)

    def to_date(self, days: Ints) -> Array:
        """The fish up to and including each of these columns, with the axes (day, season)."""
        return self._cumulative[:, np.clip(days + 1, 0, self.fish.shape[1])].T

    @cached_property
    def totals(self) -> Array:
        """Each earlier season's fish; NaN for this season and for those that cannot be used."""
        totals = np.where(self.usable, self._cumulative[:, -1], np.nan)
        totals[-1] = np.nan
        return totals

    @cached_property
    def obs_var(self) -> Array:
        """The observation-error variance that imputed fish give the log of each season's total."""
        return (self.imputed_se / (self._cumulative[:, -1] + 1)) ** 2

    @cached_property
    def mean_cumulative_proportion(self) -> Array:
        """The usual run timing: the share of the run past by the end of each day, in the latest seasons with fish."""
        rows = np.flatnonzero(self.totals > 0)[-TIMING_SEASONS:]
        if not len(rows):
            return np.zeros(self.fish.shape[1])
        proportions = self._cumulative[rows, 1:] / self.totals[rows, None]
        return np.maximum.accumulate(proportions.mean(axis=0).clip(0, 1))
