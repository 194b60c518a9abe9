"""Estimate how another week of counts may change a forecast, from the river's earlier seasons.

This is a pre-posterior analysis. In normal scores, today's forecast is N(0, 1), and next week's will be

    N(shift, spread^2)        shift ~ move_sd x Student's t

`move_sd` and `spread` are how far the forecast moved, and how much it narrowed, in this week of earlier seasons. A rule
is then applied to each forecast that next week may bring.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri, stdtrit

from forecasts.core.arrays import Array
from forecasts.core.distribution import P10, P25, P50, P75, P90, REPORTED_Z, Z_GRID, Distribution
from forecasts.core.evidence import Evidence
from forecasts.core.target import meets
from forecasts.models.contract.expansion import add_errors
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.ensemble import combine
from forecasts.seasons.build import season_table
from forecasts.stats.scores import MOST_SCORED_SEASONS

WEEK = 7
OUTCOMES = 200  # numerical: the equally likely forecasts that stand for next week's
# Judgements.
FEWEST_SEASONS = 5  # the earlier seasons with counts and a forecast that an estimate needs
PRIOR_SEASONS = 5  # the moves seen are shrunk by this many seasons toward those that the narrowing implies
MOVE_DF = 4  # most weeks bring little, and a few bring a pulse of fish
LARGEST_MOVE = 3.0  # in normal scores, so that no single season dominates
CLEAR = P10, P90  # an outcome is clear when the whole 80% range is on the correct side of the level
USUALLY = 0.75  # the share of earlier seasons that counts as "usually"


@dataclass(frozen=True)
class Update:
    """One forecast that next week may bring, in the normal scores of today's. The default changes nothing."""

    shift: float = 0.0
    spread: float = 1.0

    def level(self, level: float) -> float:
        """Convert a quantile level of next week's forecast to the level of today's that has the same value."""
        return level if self == Update() else float(ndtr(self.shift + self.spread * ndtri(level)))

    def distribution(self, today: Distribution) -> Distribution:
        if self == Update():
            return today
        return Distribution(np.interp(self.shift + self.spread * Z_GRID, Z_GRID, today.values))

    def chance(self, today: float) -> float:
        """Convert today's chance of reaching a figure to next week's."""
        return float(ndtr((ndtri(today) + self.shift) / self.spread))


@dataclass(frozen=True)
class WeekAhead:
    move_sd: float
    spread: float

    def of_result(self, result: Distribution, if_exact: Distribution) -> "WeekAhead":
        """Next week's change in a result that also has the annual table's error, which counts cannot narrow."""
        whole, from_the_run = (
            distribution.quantile(0.75) - distribution.quantile(0.25) for distribution in (result, if_exact)
        )
        share = min(from_the_run / whole, 1) if whole else 1
        return WeekAhead(share * self.move_sd, float(np.sqrt(1 - share**2 * (1 - self.spread**2))))

    def chance_of_change(self, direction: Callable[[Update], float]) -> float:
        """The chance that next week's forecast changes the recommendation.

        `direction` is negative for a stricter recommendation than today's, 0 for the same one, and otherwise positive.
        More fish never make the advice stricter, so the unchanged outcomes are adjacent and can be found by bisection.
        """
        shifts = self.move_sd * _standard_moves()

        @cache
        def sign(outcome: int) -> int:
            return int(np.sign(direction(Update(shifts[outcome], self.spread))))

        same = bisect_left(range(OUTCOMES), 1, key=sign) - bisect_left(range(OUTCOMES), 0, key=sign)
        return 1 - same / OUTCOMES


@cache
def _standard_moves() -> Array:
    """Evenly spaced quantiles of Student's t, scaled to a standard deviation of 1."""
    return stdtrit(MOVE_DF, (np.arange(OUTCOMES) + 0.5) / OUTCOMES) * np.sqrt((MOVE_DF - 2) / MOVE_DF)


@dataclass(frozen=True, eq=False)
class PastForecasts:
    """The river's earlier seasons, each forecast week by week from the seasons before it.

    days       this season's dates, a week apart
    today      the index in `days` of the last day counted
    quantiles  the forecasts of log(1 + returns), with the axes (day, season, reported level)
    returns    the true returns of each season
    """

    days: tuple[date, ...]
    today: int
    quantiles: Array
    returns: Array

    @classmethod
    def of(cls, evidence: Evidence, size_class: str, as_of: date) -> Self | None:
        """Forecast the earlier seasons, from the data known on `as_of`.

        Returns None if there are too few seasons, or if the season has no day left to count.
        """
        table = season_table(evidence, size_class, as_of)
        if not table.sites:
            return None
        last_counted, last = max(site.through for site in table.sites), table.calendar.width - 1
        today = last_counted if last_counted >= 0 else max(table.calendar.today, 0)
        if today >= last:
            return None
        running = np.flatnonzero(np.any([site.fish.any(axis=0) for site in table.sites], axis=0))
        first_day, last_day = running.min(initial=today) - WEEK, running.max(initial=today) + WEEK
        weeks = np.arange(today % WEEK, last + WEEK, WEEK)
        weeks = weeks[((weeks >= first_day) & (weeks <= last_day))]
        columns = weeks.clip(max=last)
        quantiles = combine(ModelInput(table, REPORTED_Z, columns)).pooled
        counted = np.any([site.usable for site in table.sites], axis=0)
        has_record = counted & ~np.isnan(table.returns) & ~np.isnan(quantiles).any(axis=(0, 2))
        seasons = np.flatnonzero(has_record[:-1])[-MOST_SCORED_SEASONS:]
        if len(seasons) < FEWEST_SEASONS:
            return None
        days = tuple(table.calendar.day(column) for column in columns)
        return cls(days, int(np.searchsorted(weeks, today)), quantiles[:, seasons], table.returns[seasons])

    @cached_property
    def week_ahead(self) -> WeekAhead:
        """Estimate how far the forecast moves and narrows in a week.

        A calibrated forecast moves by as much as it narrows: move_sd^2 + spread^2 = 1.
        """
        pairs = zip(self.quantiles[self.today], self.quantiles[self.today + 1], strict=True)
        scores = np.array([_scores(then, now) for now, then in pairs if now[P90] > now[P10]]).reshape(
            -1, len(REPORTED_Z)
        )
        if not len(scores):  # the run was always over by now
            return WeekAhead(0.0, 1.0)
        widths = (scores[:, P75] - scores[:, P25]) / (REPORTED_Z[P75] - REPORTED_Z[P25])
        spread = float(np.clip(widths.mean(), 0.05, 1))
        moves = scores[:, P50].clip(-LARGEST_MOVE, LARGEST_MOVE)
        variance = ((moves**2).sum() + PRIOR_SEASONS * (1 - spread**2)) / (len(moves) + PRIOR_SEASONS)
        return WeekAhead(float(np.sqrt(variance)), spread)

    def usually_clear_by(self, needed: float, error_sd: float = 0.0) -> date | None:
        """The first day from which, in most seasons, it stayed clear whether the returns would reach `needed`."""
        quantiles = add_errors(self.quantiles, error_sd * REPORTED_Z) if error_sd else self.quantiles
        low, high = (meets(np.expm1(quantiles[..., level]), needed) for level in CLEAR)
        is_clear = np.where(meets(self.returns, needed), low, ~high)
        stays_clear = np.logical_and.accumulate(is_clear[::-1])[::-1]
        usually = stays_clear.mean(axis=1) >= USUALLY
        return self.days[usually.argmax()] if usually.any() else None


def _scores(values: Array, quantiles: Array) -> Array:
    """The normal scores of `values` in a forecast with these quantiles. The tails are scaled by the 80% range."""
    per_unit = (REPORTED_Z[P90] - REPORTED_Z[P10]) / (quantiles[P90] - quantiles[P10])
    inside = values.clip(quantiles[0], quantiles[-1])
    return np.interp(inside, quantiles, REPORTED_Z) + per_unit * (values - inside)
