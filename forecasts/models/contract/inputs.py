"""What a model is asked, and how it declines."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from forecasts.core.arrays import Array, Ints, Mask
from forecasts.core.messages import Message, NotEnoughData
from forecasts.seasons.counts import DailyCounts
from forecasts.seasons.table import FEWEST_SEASONS, SeasonTable
from forecasts.stats.priors import FITTED, Constants
from forecasts.stats.regression import StudentT, sum_before

T = TypeVar("T")

COVARIATE_SLOPE_ERROR = 0.2  # the prior on a slope per standard deviation of a covariate, about zero


@dataclass(eq=False)
class ModelInput:
    """Every season's returns, on each of some days of the season, as log quantiles at these normal scores.

    An answer has the axes (day, season, score), with NaN where the model has no forecast. With `days` of None the one
    day is today, when each site is known through its own last report.
    """

    history: SeasonTable
    scores: Array
    days: Ints | None = None
    constants: Constants = FITTED
    prior: StudentT = field(init=False)  # the pre-season models together, for the in-season ones to update
    _shared: dict[Any, Any] = field(default_factory=dict)

    def days_at(self, tally: DailyCounts) -> Ints:
        return np.array([tally.through]) if self.days is None else self.days

    def once(self, work: Callable[..., T], *arguments: Any) -> T:
        """`work(self, *arguments)`, done once however many models need it."""
        if (work, arguments) not in self._shared:
            self._shared[work, arguments] = work(self, *arguments)
        return self._shared[work, arguments]

    def predictor(self, name: str) -> Array:
        return self.history.predictors.get(name, np.full(len(self.history.years), np.nan))

    def covariates(self, tally: DailyCounts) -> list[Array]:
        """Those known today and in enough seasons, by day and season, in standard deviations from their mean."""
        found = []
        for grid in self.history.covariates.values():
            values = grid[:, self.days_at(tally).clip(0)].T
            known = ~np.isnan(values)
            if known[:, :-1].sum(axis=1).max() >= FEWEST_SEASONS and (known[0, -1] or self.days is not None):
                seasons = known[:, :-1].sum(axis=1, keepdims=True).clip(1)
                departure = np.nan_to_num(values - np.nansum(values[:, :-1], axis=1, keepdims=True) / seasons)
                spread = np.sqrt((departure[:, :-1] ** 2).sum(axis=1, keepdims=True) / seasons)
                found.append((departure / np.where(spread > 1e-9, spread, np.inf)).clip(-3, 3))
        return found

    def census(self) -> DailyCounts:
        """The census, for a model that needs this season's count."""
        census = self.history.census
        if census is None:
            raise NotEnoughData(Message("It needs counts from a census site, such as a fence."))
        if self.days_at(census).max() < 0:
            raise NotEnoughData(Message("No census site has reported yet this season."))
        return census


def supported(known: Mask, fewest: int = FEWEST_SEASONS) -> Array:
    """0 for seasons with enough known seasons above them, else NaN. Refuses if this season has too few."""
    seasons = sum_before(known.astype(float))
    if seasons[-1] < fewest:
        raise NotEnoughData(
            Message(
                "It needs {needed} earlier seasons with its data, and has {seasons}.",
                needed=fewest,
                seasons=int(seasons[-1]),
            )
        )
    return np.where(seasons >= fewest, 0, np.nan)
