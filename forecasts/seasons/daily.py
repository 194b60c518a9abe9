"""Fish by season and day."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from forecasts.core.arrays import Array, Ints, Mask

# Judgements.
TIMING_SEASONS = 15  # the latest seasons whose mean is the usual run timing
ENDING_DAYS = 5  # a season's last days with fish, which show whether its run had tailed off
MOST_MISSED, MOST_MISSED_OVER_ENDING = 0.8, 5  # limits on the share of a run that a count is taken to have missed


@dataclass(frozen=True, eq=False)
class DailyCounts:
    """The daily counts of one size class at one site, or a sum of several. The last row is the season to forecast.

    name          the site, or the sites
    counted       (season, day) as reported; NaN where nobody counted
    observed      (season, day) those counts, scaled to an index's usual effort, or divided by a census's efficiency
    imputed       (season, day) the fish estimated for gaps
    imputed_se    (season,) the standard error of each season's imputed fish
    usable        (season,) whether enough was counted to give the season's size
    report_days   the days between reports
    breaks        the seasons in which the share of the run that the site sees changed by an unknown amount
    scale_sd      the log SD of this season's fish that is due to uncertainty in a census's efficiency
    borrowed      (day,) the usual share of the run past, for a site that has no earlier season
    """

    name: str
    counted: Array
    observed: Array
    imputed: Array
    imputed_se: Array
    usable: Mask
    report_days: int
    breaks: tuple[int, ...] = ()
    scale_sd: float = 0.0
    borrowed: Array | None = None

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
    def days_between_samples(self) -> int:
        """The longest usual wait from one counted day to the next, such as 7 at a trap that is fished on Mondays."""
        seasons, days = np.nonzero(~np.isnan(self.counted[-3:]))
        waits = np.diff(days)[np.diff(seasons) == 0]
        return int(np.quantile(waits, 0.85, method="lower")) if len(waits) else 1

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
    def estimated_to_date(self) -> float:
        """This season's fish beyond those reported: the imputed ones, and the correction for efficiency."""
        return self.imputed_to_date + float(np.nansum(self.observed[-1] - self.counted[-1]))

    @cached_property
    def _cumulative(self) -> Array:
        """The cumulative fish by season and day, with an extra first column for the day before the season."""
        return np.concatenate([np.zeros((len(self.fish), 1)), self.fish], axis=1).cumsum(axis=1).clip(0)

    def to_date(self, days: Ints) -> Array:
        """The fish up to and including each of these columns, with the axes (day, season)."""
        return self._cumulative[:, np.minimum(np.maximum(days + 1, 0), self.fish.shape[1])].T

    def counted_by(self, days: Ints) -> Array:
        """As `to_date`, but of the fish as reported, with no estimates."""
        return (np.nan_to_num(self.counted) @ (np.arange(self.counted.shape[1])[:, None] <= days)).T.clip(0)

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
            return np.zeros(self.fish.shape[1]) if self.borrowed is None else self.borrowed
        proportions = self._cumulative[rows, 1:] / self.totals[rows, None]
        return np.maximum.accumulate(proportions.mean(axis=0).clip(0, 1))

    @cached_property
    def middle_days(self) -> int:
        """The number of days in which the middle half of the run usually passes."""
        return int(np.ptp(np.searchsorted(self.mean_cumulative_proportion, [0.25, 0.75])))

    @cached_property
    def unevenness(self) -> Array:
        """How much each earlier season's counts changed from one week to the next, over its total.

        It is about 0.5 for a smooth run of two months, and nears 2 where the fish come in one pulse.
        """
        padded = np.pad(self._cumulative, ((0, 0), (14, 14)), "edge")
        weekly = padded[:, 7:] - padded[:, :-7]
        return self._over_totals(np.abs(weekly[:, 7:] - weekly[:, :-7]).sum(axis=1) / 7)

    @cached_property
    def ending_share(self) -> Array:
        """The share of each earlier season's fish that came in its last `ENDING_DAYS`, less its last fish."""
        before = self._cumulative[np.arange(len(self.fish)), (self._last_fish + 1 - ENDING_DAYS).clip(0)]
        return self._over_totals(self.totals - before - 1).clip(0, 1)

    @cached_property
    def share_missed(self) -> Array:
        """The share of each earlier season's run that came after its count stopped, as when a weir is pulled early.

        It is the share that usually passes after that season's last fish, capped by how fast fish were still coming.
        """
        usually_later = 1 - self.mean_cumulative_proportion[self._last_fish]
        return np.minimum(usually_later, MOST_MISSED_OVER_ENDING * self.ending_share).clip(0, MOST_MISSED)

    @cached_property
    def _last_fish(self) -> Ints:
        return self.fish.shape[1] - 1 - (self.fish[:, ::-1] > 0).argmax(axis=1)

    def _over_totals(self, fish: Array) -> Array:
        """Divide by each season's total. The result is zero for a season with no total."""
        return np.nan_to_num(fish / np.where(self.totals > 0, self.totals, np.nan))
