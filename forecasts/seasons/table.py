"""The season table: all that the models may know on one day, as a row per season."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.core.result import UsualTiming
from forecasts.seasons.ages import Ages
from forecasts.seasons.calendar import SeasonCalendar
from forecasts.seasons.daily import DailyCounts

FEWEST_SEASONS = 3  # a judgement: the earlier seasons that most models need
MOST_IMPUTED = 0.2  # a judgement: a season with more of its fish imputed than this has no truth to score against
SELDOM, BOUND_SEASONS = 0.25, 20  # judgements: in at most this share of this many of the latest seasons


@dataclass(frozen=True, eq=False)
class SeasonTable:
    """The data for one forecast, with the season to forecast last. A model forecasts each row from earlier rows.

    returns            NaN where unknown, as for this season
    obs_var            the observation-error variance of log returns, which comes from imputed fish or a stated CV
    reported_returns   returns from the annual table alone
    census             the census sites added up, with the catch below them
    indices            each index site
    series             each site's size classes, before they were added up and their gaps filled
    predictors         by row: `parent_stock` (lagged eggs, else spawners), `parent_stock_all_ages` (the same, spread
                       over three ages), `sibling`, `parr`, `outside` and `outside_cv`
    covariates         by row and day
    last_count         the last day with a count
    final_returns      this season's returns, once it is over and they are known
    assessment_sd      the log SD of the true returns about the annual table's: its common error, or that of the figure
                       saved for a season that is over
    catch              the catch below the census, where the run is measured before fishing
    ages               the returns by age
    usual_timing       the dates that were borrowed or given, for a census with no earlier season
    without_class      the sites that have reported this season, but have no counts of this size class
    """

    calendar: SeasonCalendar
    size_class: str
    returns: Array
    obs_var: Array
    reported_returns: Array
    census: DailyCounts | None
    indices: tuple[DailyCounts, ...]
    series: tuple[DailyCounts, ...]
    predictors: Mapping[str, Array] = field(default_factory=dict)
    parent_stock_unit: str = "eggs"
    covariates: Mapping[str, Array] = field(default_factory=dict)
    last_count: date | None = None
    final_returns: float | None = None
    assessment_sd: float = 0.0
    warnings: tuple[str, ...] = ()
    catch: DailyCounts | None = None
    ages: Ages | None = None
    usual_timing: UsualTiming | None = None
    without_class: tuple[str, ...] = ()

    @property
    def years(self) -> Ints:
        return self.calendar.years

    @property
    def season(self) -> int:
        return int(self.years[-1])

    @property
    def sites(self) -> tuple[DailyCounts, ...]:
        """The census, then each index."""
        return (self.census, *self.indices) if self.census else self.indices

    @property
    def main_site(self) -> DailyCounts | None:
        """The census, or else the index with the most seasons. A site that has reported this season is preferred."""
        return max(
            self.sites, key=lambda site: (site.through >= 0, site is self.census, site.usable.sum()), default=None
        )

    @property
    def counted_to_date(self) -> float:
        """This season's fish as the census reported them, without the catch."""
        return self.census.counted_to_date - (self.catch.counted_to_date if self.catch else 0) if self.census else 0.0

    @property
    def estimated_to_date(self) -> float:
        """The fish that are estimated to have passed the census this season without being counted."""
        return self.census.estimated_to_date - (self.catch.imputed_to_date if self.catch else 0) if self.census else 0.0

    def counts_whole_run(self, site: DailyCounts) -> bool:
        """Whether this site's season total is the returns."""
        return site is self.census and self.log_expansion is None

    @cached_property
    def log_returns(self) -> Array:
        """log(1 + returns). The models always add 1 before taking the log of fish, so that zero has a logarithm."""
        return np.log1p(self.returns)

    @cached_property
    def log_expansion(self) -> Array | None:
        """Log of reported returns over the census total, by season; None where they agree to a rounding error."""
        if self.census is None:
            return None
        with_and_without_imputed = np.array([self.census.totals, np.nansum(self.census.counted, axis=1)])
        difference = np.abs(with_and_without_imputed - self.reported_returns).min(axis=0)
        if not (difference > 0.5 + self.reported_returns / 1000).any():
            return None
        return np.log1p(self.reported_returns) - np.log1p(self.census.totals)

    @cached_property
    def bounding_sites(self) -> tuple[DailyCounts, ...]:
        """The sites whose total has seldom exceeded the returns, so that their count is a lower bound on the run."""
        return tuple(
            site
            for site, excess in ((site, self.excess_over_returns(site)) for site in self.sites)
            if (len(excess) or site is self.census) and (excess > 0.5).sum() <= SELDOM * len(excess)
        )

    def excess_over_returns(self, site: DailyCounts) -> Array:
        """The site's fish as counted, less the returns, in the latest earlier seasons that have both."""
        counted = np.where(np.isnan(site.totals), np.nan, np.nansum(site.counted, axis=1))
        if site is self.census:  # its efficiency may be above 1, and returns that come from its own total show nothing
            excess = np.minimum(counted, site.totals) - self.reported_returns
        else:
            excess = counted - self.returns
        return excess[~np.isnan(excess)][-BOUND_SEASONS:]

    @cached_property
    def estimated_returns(self) -> Array:
        """The fish in each season's returns that were neither counted nor reported, but imputed or scaled up."""
        if self.census is None:
            return np.zeros(len(self.returns))
        uncounted = (self.returns - np.nansum(self.census.counted, axis=1)).clip(0)
        return np.where(np.isnan(self.reported_returns), uncounted, 0)

    @cached_property
    def observed_returns(self) -> Array:
        """The returns that are known well enough to score a forecast against, and NaN for the others."""
        well_known = ~np.isnan(self.reported_returns)
        if self.census and self.counts_whole_run(self.census):
            well_known |= self.census.imputed.sum(axis=1) <= MOST_IMPUTED * self.census.totals
        return np.where(well_known, self.returns, np.nan)

    @cached_property
    def past_returns(self) -> dict[int, float]:
        pairs = zip(self.years.tolist(), self.returns.tolist(), strict=True)
        return {year: fish for year, fish in pairs if year < self.season and fish >= 0}
