"""The season table: all that the models may know on one day, as a row per season."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.seasons.counts import DailyCounts
from forecasts.seasons.daily import SeasonCalendar

FEWEST_SEASONS = 3  # earlier seasons without which no model is fitted


@dataclass(frozen=True, eq=False)
class SeasonTable:
    """The season being forecast is the last row. A model forecasts every row from the rows above it.

    returns      NaN where unknown, as for this season
    doubt        the variance of log returns that comes from estimated fish
    assessed     returns from the annual table alone
    predictors   by row: `brood` (lagged eggs, else spawners), `sibling`, `parr`, `outside` and `outside_cv`
    covariates   by row and day
    reports      each site's last column with a count this season, and the days between its reports
    """

    frame: SeasonCalendar
    returns: Array
    doubt: Array
    assessed: Array
    census: DailyCounts | None
    indices: tuple[DailyCounts, ...]
    predictors: Mapping[str, Array] = field(default_factory=dict)
    brood_unit: str = "eggs"
    covariates: Mapping[str, Array] = field(default_factory=dict)
    reports: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    last_count: date | None = None
    warnings: tuple[str, ...] = ()

    @property
    def years(self) -> Ints:
        return self.frame.years

    @property
    def season(self) -> int:
        return int(self.years[-1])

    @property
    def tallies(self) -> tuple[DailyCounts, ...]:
        return (self.census, *self.indices) if self.census else self.indices

    @cached_property
    def log_returns(self) -> Array:
        """Throughout the models, the log of a number of fish is log(1 + fish), so that zero is a number too."""
        return np.log1p(self.returns)

    @cached_property
    def expansion(self) -> Array | None:
        """Log of assessed returns over the census count, by season; None where the census is the run itself."""
        if self.census is None:
            return None
        census = np.array([self.census.totals, self.census.counted.sum(axis=1)])
        if not (np.abs(census - self.assessed).min(axis=0) > 0.5 + self.assessed / 1000).any():
            return None
        return np.log1p(self.assessed) - np.log1p(self.census.totals)

    @cached_property
    def past_returns(self) -> dict[int, float]:
        pairs = zip(self.years.tolist(), self.returns.tolist(), strict=True)
        return {year: fish for year, fish in pairs if year < self.season and fish >= 0}
