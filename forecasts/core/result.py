"""The result of a forecast, and its parts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.calendar import MonthDay
from forecasts.core.distribution import P10, P50, P90, REPORTED_Z, Distribution

Interval = tuple[float, float, float]  # the 10%, 50% and 90% points


@dataclass(frozen=True)
class RetrospectiveSkill:
    """How forecasts for this date did in this river's earlier seasons, each made from the seasons before it."""

    seasons: int
    typical_error: float  # mean absolute error of the median, as a share of the returns
    coverage_80: float
    coverage_95: float


@dataclass(frozen=True)
class RunTiming:
    """How far along the run is, and how that compares with its usual timing."""

    share_passed: Interval
    days_late: Interval | None  # negative is early; None where the counts cannot yet tell


@dataclass(frozen=True)
class UsualTiming:
    """The days by which a quarter, half and three quarters of a run have usually passed."""

    dates: tuple[MonthDay, ...]
    source: str | None = None  # the stock that they were borrowed from; None if the user gave them


@dataclass(frozen=True)
class WildShare:
    """The share of a season's whole run that is wild. Its log odds are normal, with the SD `log_odds_sd`."""

    share: float
    log_odds_sd: float
    sampled: float  # this season's fish of known origin so far

    def at(self, z: Array) -> Array:
        """The share at each of these normal scores."""
        return self.share / (self.share + (1 - self.share) * np.exp(-self.log_odds_sd * z))

    @property
    def interval(self) -> Interval:
        low, middle, high = self.at(REPORTED_Z[[P10, P50, P90]]).tolist()
        return low, middle, high


@dataclass(frozen=True)
class ModelForecast:
    """One model's forecast, and its weight in the ensemble."""

    name: str
    weight: float
    distribution: Distribution
    record: RetrospectiveSkill | None = None


@dataclass(frozen=True)
class Forecast:
    """A season's returns of one size class, as known on one day. `distribution` is the ensemble."""

    size_class: str
    season: int
    as_of: date
    data_through: date | None  # None before this season's first count
    count_to_date: float  # counted at census sites; at index sites where the stock has no census
    estimated_to_date: float  # fish estimated for spans that were not counted, or for the census's efficiency
    distribution: Distribution
    models: tuple[ModelForecast, ...]
    past_returns: Mapping[int, float]  # by earlier season
    last_year: float | None
    five_year_mean: float | None
    closed: bool = False  # the season is over, and its returns, spawners or eggs are known
    left_out: Mapping[str, str] = field(default_factory=dict)  # why each absent model is absent
    warnings: tuple[str, ...] = ()
    record: RetrospectiveSkill | None = None
    first_useful_week: int | None = None  # the standard week from which counts have beaten the pre-season forecast
    timing: RunTiming | None = None
    past_estimated: Mapping[int, float] = field(default_factory=dict)  # the fish of `past_returns` that are estimates
    site_counts: Mapping[str, float] = field(default_factory=dict)  # the sites that add up to `count_to_date`
    is_census_run: bool = False  # the returns are what the census sees, as no annual table gives any
    # The log SD of the true returns about those on the annual table's scale, which is the scale of `distribution`.
    assessment_sd: float = 0.0
    counts_used: bool = False  # some model used this season's counts
    unused_sites: Mapping[str, str] = field(default_factory=dict)  # why no model can use a site that has reported
    # For a run measured before fishing: the catch reported below the census, and the catch estimated for late reports.
    catch_below: float | None = None
    catch_below_estimated: float = 0.0
    borrowed_timing: UsualTiming | None = None
    wild_share: WildShare | None = None  # None where no count has an origin
    past_wild_shares: Mapping[int, float] = field(default_factory=dict)

    @property
    def counts_ignored(self) -> bool:
        """Whether sites have reported this season, and the forecast could use none of them."""
        return bool(self.unused_sites) and not self.counts_used
