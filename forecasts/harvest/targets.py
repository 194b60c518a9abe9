"""Put forecasts of returns into a target's own unit.

    spawners = returns - removals            eggs = sum over size classes of spawners * eggs per fish

Size classes are joined with a Gaussian copula, on a fixed set of stratified points so that results repeat.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations
from typing import Literal

import numpy as np
from scipy.special import ndtri

from forecasts.core.arrays import Array
from forecasts.core.distribution import LEVELS, Z_GRID, Distribution
from forecasts.core.result import Forecast

Unit = Literal["returns", "spawners", "eggs"]

POINTS = 4000  # numerical: the stratified points on which the classes are added
# A judgement. Classes share a river's weather and a year's sea, so their errors lean together. A river's own past
# moves this assumed correlation, which counts for as much as ten seasons.
ASSUMED_CORRELATION, ASSUMED_SEASONS = 0.5, 10


@dataclass(frozen=True)
class Removals:
    """Deaths in one size class this season, released fish that die included.

    `recent_rates` are the removal rates (removals over returns) of recent seasons. They stand in where nobody has said
    what is still expected: the season then loses fish at one of those rates, or what it has lost so far if more.
    """

    to_date: float = 0.0
    expected: float = 0.0
    recent_rates: tuple[float, ...] = ()

    def total(self, returns: Array) -> Array:
        return np.maximum(self.to_date + self.expected, returns * np.resize(self.recent_rates or 0.0, len(returns)))


@dataclass(frozen=True)
class ClassContribution:
    """One size class's contribution to a target."""

    forecast: Forecast
    removals: Removals = field(default_factory=Removals)
    per_fish: float = 1.0

    def returns(self, model: str | None) -> Distribution:
        """That model's forecast, or the ensemble's where this class lacks the model."""
        return next((m.distribution for m in self.forecast.models if m.name == model), self.forecast.distribution)

    def contribution(self, returns: Array, harvest: float) -> Array:
        return self.per_fish * np.maximum(returns - self.removals.total(returns) - harvest, 0)


@dataclass(frozen=True)
class TargetForecast:
    """A target of `level` returns, spawners or eggs, and the forecasts that bear on it, by size class."""

    unit: Unit
    level: float
    parts: Mapping[str, ClassContribution]

    def distribution(self, harvest: Mapping[str, float] | None = None, model: str | None = None) -> Distribution:
        """The season's result in the target's unit, after any further `harvest` (deaths by size class)."""
        taken = [(part, (harvest or {}).get(name, 0.0)) for name, part in self.parts.items()]
        part, deaths = taken[0]
        if len(taken) == 1 and not part.removals.recent_rates:
            return Distribution(part.contribution(part.returns(model).values, deaths))
        common, *own = _points(len(taken) + 1)
        rho = class_correlation([part.forecast.past_returns for part, _ in taken]) if len(taken) > 1 else 1.0
        total = np.zeros(POINTS)
        for (part, deaths), noise in zip(taken, own, strict=True):
            scores = np.sqrt(rho) * common + np.sqrt(1 - rho) * noise
            total += part.contribution(np.interp(scores, Z_GRID, part.returns(model).values), deaths)
        return Distribution(np.interp(LEVELS, (np.arange(POINTS) + 0.5) / POINTS, np.sort(total)))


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
    """Standard normal scores: the first in order, the rest ranked by multiples of irrational numbers."""
    steps = np.arange(POINTS)
    scores = ndtri((steps + 0.5) / POINTS)
    strides = np.exp(1 / np.arange(1, dimensions))
    return scores, *(scores[np.argsort(np.argsort(steps * stride % 1))] for stride in strides)
