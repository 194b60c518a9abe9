"""The input that every model is given, and the checks by which a model declines to forecast."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

import numpy as np

from forecasts.core.arrays import Array, Ints, Mask
from forecasts.core.messages import Message, NotEnoughData
from forecasts.seasons.daily import DailyCounts
from forecasts.seasons.table import FEWEST_SEASONS, SeasonTable
from forecasts.stats.expanding import count_before
from forecasts.stats.priors import FITTED, Constants

T = TypeVar("T")

# Judgements.
COVARIATE_SLOPE_SD = 0.2  # the prior, about zero, on a slope per standard deviation of a covariate
COVARIATE_LIMIT = 3  # standard deviations


@dataclass(frozen=True, eq=False)
class ModelInput:
    """A season table, with the days and quantiles to forecast.

    table       a row for each season to forecast
    z           the normal scores of the quantiles wanted
    days        the table's columns on which to forecast; None for today, when each site is known to its last report
    constants   the fitted constants
    """

    table: SeasonTable
    z: Array
    days: Ints | None = None
    constants: Constants = FITTED
    _cache: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    def days_at(self, site: DailyCounts) -> Ints:
        """The columns up to which this site's counts are known; -1 is before any."""
        return np.array([site.through]) if self.days is None else self.days

    def cached(self, step: Callable[..., T], *arguments: Any) -> T:
        """`step(self, *arguments)`, worked out once however many models need it."""
        if (step, arguments) not in self._cache:
            self._cache[step, arguments] = step(self, *arguments)
        return self._cache[step, arguments]

    def on_days(self, z: Array, days: Ints, *same_every_day: Callable[..., Any]) -> Self:
        """The inputs for other days and quantiles. The steps that are named need not be worked out again."""
        other = replace(self, z=z, days=days)
        other._cache.update({key: value for key, value in self._cache.items() if key[0] in same_every_day})
        return other

    def predictor(self, name: str) -> Array:
        """One of the table's predictors by season, NaN where unknown."""
        return self.table.predictors.get(name, np.full(len(self.table.years), np.nan))

    def covariates(self, site: DailyCounts) -> list[Array]:
        """The covariates that are known today and in enough seasons, standardised, with the axes (day, season).

        A covariate that is always positive, such as flow, is logged so that one flood does not dominate.
        """
        predictors = []
        for by_day in self.table.covariates.values():
            values = by_day[:, self.days_at(site).clip(0)].T
            known = ~np.isnan(values)
            if not (values <= 0).any():
                values = np.log(values)
            seasons = known[:, :-1].sum(axis=1, keepdims=True).clip(1)
            if seasons.max() >= FEWEST_SEASONS and (known[0, -1] or self.days is not None):
                anomaly = np.nan_to_num(values - np.nansum(values[:, :-1], axis=1, keepdims=True) / seasons)
                sd = np.sqrt((anomaly[:, :-1] ** 2).sum(axis=1, keepdims=True) / seasons)
                predictors.append((anomaly / np.where(sd > 1e-9, sd, np.inf)).clip(-COVARIATE_LIMIT, COVARIATE_LIMIT))
        return predictors

    def census(self) -> DailyCounts:
        """The census, for a model that needs this season's count. Raises `NotEnoughData` if there is no count."""
        census = self.table.census
        if census is None:
            message = Message("This model needs counts from a census site, such as a fence.")
            raise NotEnoughData(message.coded("needs_census", "minor"))
        if self.days_at(census).max() < 0:
            raise NotEnoughData(Message("No census site has reported yet this season.").coded("no_counts_yet", "minor"))
        return census


def too_early() -> NotEnoughData:
    """The refusal of a model that needs the run to have begun."""
    return NotEnoughData(Message("Too little of the run has usually passed by this date.").coded("too_early", "minor"))


def seasons_needed(known: Mask) -> int:
    """The seasons required by a model that can start from one: all that are known, up to `FEWEST_SEASONS`."""
    return int(np.clip(known[:-1].sum(), 1, FEWEST_SEASONS))


def require_seasons(known: Mask, fewest: int = FEWEST_SEASONS) -> Mask:
    """Mark the seasons with at least `fewest` known seasons before them. Raises if this season has too few."""
    seasons = count_before(known)
    if seasons[-1] < fewest:
        if seasons[-1]:
            message = Message(
                "This model needs data from {needed} earlier {needed:season|seasons}, but has only {seasons}.",
                needed=fewest,
                seasons=int(seasons[-1]),
            )
        else:
            message = Message(
                "This model needs data from {needed} earlier {needed:season|seasons}, but has none.",
                needed=fewest,
            )
        raise NotEnoughData(message.coded("needs_more_seasons", "minor"))
    return seasons >= fewest
