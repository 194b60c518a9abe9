"""Put forecasts of returns into the unit of a target or a reference point.

    spawners = returns - removals            eggs = sum over size classes of spawners * eggs per fish

Size classes are joined with a Gaussian copula, on a fixed set of stratified points so that results repeat.

A level is in true fish, but a forecast is on the scale of the annual table. So if the annual table has an error, the
returns are first multiplied by exp(sd x z), with one standard normal z for all classes. Removals are counted directly,
so they are not multiplied.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import combinations
from typing import Literal, Self

import numpy as np
from scipy.special import ndtri

from forecasts.core.arrays import Array
from forecasts.core.distribution import LEVELS, Z_GRID, Distribution
from forecasts.core.evidence import ALL
from forecasts.core.messages import Message, NotEnoughData, Remedy
from forecasts.core.result import Forecast, WildShare
from forecasts.core.target import chance_of_meeting, meets
from forecasts.harvest.removals import Removals

Unit = Literal["returns", "spawners", "eggs"]

LAST_SEASONS = 5  # a judgement: the number of recent seasons whose results are quoted
POINTS = 4000  # numerical: the stratified points on which the classes are added
FINEST_STEP = 10**6  # numerical: a run is found to within the median over this
# A judgement. Classes share a river's weather and a year's sea, so their errors are correlated. This assumed
# correlation is averaged with the river's own, and has the weight of ten seasons.
ASSUMED_CORRELATION, ASSUMED_SEASONS = 0.5, 10


@dataclass(frozen=True)
class ClassContribution:
    """One size class's contribution to a target.

    `survivors_sd` is the log SD of a stated error in the class's spawners or eggs, and replaces the error in its
    returns. If the target is for wild fish, `wild` is their share, and its median is already in `per_fish`.
    """

    forecast: Forecast
    removals: Removals = field(default_factory=Removals)
    per_fish: float = 1.0
    survivors_sd: float = 0.0
    wild: WildShare | None = None

    def wild_only(self) -> Self:
        """The contribution of the wild fish alone. Fisheries are taken to kill wild and hatchery fish alike."""
        if (wild := self.forecast.wild_share) is None:
            message = Message(
                "Only wild fish count on this river, but no count says which fish were wild. Import counts that give "
                "each fish's origin."
            )
            raise NotEnoughData(message.coded("no_origins", "grave", Remedy("page", "data")))
        return replace(self, per_fish=self.per_fish * wild.share, wild=wild)

    def wild_error(self, z: Array) -> Array | float:
        """The wild share at these normal scores, divided by its median."""
        return self.wild.at(z) / self.wild.share if self.wild and self.wild.log_odds_sd else 1.0

    @property
    def error_sd(self) -> float:
        return self.survivors_sd or self.forecast.assessment_sd

    def taken_as_exact(self) -> Self:
        return replace(self, forecast=replace(self.forecast, assessment_sd=0.0), survivors_sd=0.0, wild=None)

    def returns(self, model: str | None) -> Distribution:
        """One model's forecast of returns, or the ensemble's if this class lacks that model."""
        return next((m.distribution for m in self.forecast.models if m.name == model), self.forecast.distribution)

    def contribution(self, returns: Array, harvest: float, below: float, error: Array | float = 0.0) -> Array:
        """What this class adds toward the level, after a further `harvest` above the census and another `below` it.

        A class cannot lose more fish than it has. `error` is the annual table's error, as a normal score.
        """
        survivors = self.removals.survivors(returns, below)
        in_error = survivors.clip(0) if self.survivors_sd else returns
        return self.per_fish * np.maximum(survivors + in_error * np.expm1(self.error_sd * error) - harvest, 0)


@dataclass(frozen=True)
class TargetForecast:
    """A target or reference point of `level` returns, spawners or eggs, and the forecasts that bear on it, by class.

    `assessed` is the result saved in that unit for a finished season, and replaces the forecasts.
    """

    unit: Unit
    level: float
    parts: Mapping[str, ClassContribution]
    assessed: float | None = None

    @property
    def size_class(self) -> str:
        return next(iter(self.parts)) if len(self.parts) == 1 else ALL

    @property
    def error_sd(self) -> float:
        """The largest of the classes' errors. It is 0 where the annual figures are taken as exact."""
        return max(part.error_sd for part in self.parts.values())

    @property
    def wild_share(self) -> float | None:
        """The wild share of the median run, or None unless the level is for wild fish."""
        parts = [(part.forecast.distribution.median + 1e-9, part.wild) for part in self.parts.values() if part.wild]
        return sum(run * wild.share for run, wild in parts) / sum(run for run, _ in parts) if parts else None

    def wild_only(self) -> Self:
        wild = replace(self, parts={name: part.wild_only() for name, part in self.parts.items()})
        return wild if self.assessed is None else replace(wild, assessed=self.assessed * (wild.wild_share or 0))

    def taken_as_exact(self) -> Self:
        return replace(self, parts={name: part.taken_as_exact() for name, part in self.parts.items()})

    def distribution(
        self,
        harvest: Mapping[str, float] | None = None,
        model: str | None = None,
        below: Mapping[str, float] | None = None,
    ) -> Distribution:
        """The season's result in this unit, after a further `harvest` and one `below` the census (deaths by class)."""
        harvest, below = harvest or {}, below or {}
        taken = [(part, harvest.get(name, 0.0), below.get(name, 0.0)) for name, part in self.parts.items()]
        if self.assessed is not None:
            lost = sum(part.per_fish * sum(deaths) for part, *deaths in taken)
            return Distribution((self.assessed * np.exp(self.error_sd * Z_GRID) - lost).clip(0))
        part, above, under = taken[0]
        if len(taken) == 1 and not (
            part.removals.recent_rates or part.error_sd or (part.wild and part.wild.log_odds_sd)
        ):
            return Distribution(part.contribution(part.returns(model).values, above, under))
        common, *class_noise, error = _points(len(taken) + 2)
        origin = _points(len(taken) + 3)[-1]
        total, rho = np.zeros(POINTS), self._correlation
        for (part, above, under), noise in zip(taken, class_noise, strict=True):
            scores = np.sqrt(rho) * common + np.sqrt(1 - rho) * noise
            returns = np.interp(scores, Z_GRID, part.returns(model).values)
            total += part.contribution(returns, above, under, error) * part.wild_error(origin)
        return Distribution(np.interp(LEVELS, (np.arange(POINTS) + 0.5) / POINTS, np.sort(total)))

    @cached_property
    def _correlation(self) -> float:
        histories = [part.forecast.past_returns for part in self.parts.values()]
        return class_correlation(histories) if len(histories) > 1 else 1.0

    def chance(self) -> float:
        """The chance of meeting the level."""
        return chance_of_meeting(self.distribution(), self.level)

    def before_fishing(self) -> Self:
        """The run in this unit if no fish had been removed, those taken below the census included."""
        parts = {
            name: replace(part, removals=Removals(to_date=-part.removals.below.taken))
            for name, part in self.parts.items()
        }
        return replace(self, parts=parts, assessed=None)

    def run_needed(self) -> float | None:
        """The run that would just meet the level after its removals, as a multiple of the median run.

        The size classes grow in proportion. The result is None if even a thousand times the median is too few.
        """

        def result(multiple: float) -> float:
            runs = [(part, multiple * part.forecast.distribution.median) for part in self.parts.values()]
            return sum(part.per_fish * max(run - part.removals.deducted(run), 0) for part, run in runs)

        steps = range(1000 * FINEST_STEP)
        first = bisect_left(steps, self.level, key=lambda step: result(step / FINEST_STEP))
        return first / FINEST_STEP if first < len(steps) else None


@dataclass(frozen=True)
class JudgedSeason:
    """A finished season beside the target or reference point of its time.

    `is_derived` means that no figure was saved for the result, so it was worked out.
    """

    season: int
    unit: Unit
    result: float
    level: float
    is_derived: bool = False

    @property
    def met(self) -> bool:
        return bool(meets(self.result, self.level))


def known(value: float) -> Distribution:
    return Distribution(np.full(len(Z_GRID), max(value, 0.0)))


def class_correlation(histories: Sequence[Mapping[int, float]]) -> float:
    """The mean correlation between classes' year-to-year changes in log returns, shrunk to the assumed value."""
    estimates = []
    for first, second in combinations(histories, 2):
        years = sorted(first.keys() & second.keys())
        changes = np.diff(np.log1p(np.maximum([[first[y] for y in years], [second[y] for y in years]], 0)))
        n = changes.shape[1] if changes.shape[1] >= 3 and changes.std(axis=1).all() else 0
        seen = np.corrcoef(changes)[0, 1] if n else 0.0
        estimates.append((n * seen + ASSUMED_SEASONS * ASSUMED_CORRELATION) / (n + ASSUMED_SEASONS))
    return float(np.clip(np.mean(estimates), 0, 1))


@cache
def _points(dimensions: int) -> tuple[Array, ...]:
    """Sets of standard normal scores. The first is in order, and the rest are shuffled by irrational strides."""
    steps = np.arange(POINTS)
    scores = ndtri((steps + 0.5) / POINTS)
    strides = np.exp(1 / np.arange(1, dimensions))
    return scores, *(scores[np.argsort(np.argsort(steps * stride % 1))] for stride in strides)
