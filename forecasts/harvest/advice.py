"""How many more fish can be taken, and what to do with each fishery's harvest target.

    risk(h) = P(returns - removals - h < target)            advice = the largest whole h with risk(h) <= chosen risk

Where several targets bear on a harvest, its risk is the highest of theirs, so one size class never covers for another.
"""

import math
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.distribution import Distribution
from forecasts.core.evidence import ALL
from forecasts.core.target import TOLERANCE, chance_of_meeting
from forecasts.harvest.targets import Removals, TargetForecast

Action = Literal["raise", "hold", "cut"]

# A judgement: a harvest target is not cut until the risk is this far over the limit, so that a raise is not undone
# the week after.
CUT_MARGIN = 0.05
LEAST_RAISE = 0.1  # a judgement: a share of the harvest target in force. A step is exempt


@dataclass(frozen=True)
class PlannedRemovals(Removals):
    """Removals where fisheries have harvest targets. The recent rates are taken to hold the pre-season targets."""

    beyond_preseason: float = 0.0

    def total(self, returns: Array) -> Array:
        usual = Removals(recent_rates=self.recent_rates).total(returns)
        return np.maximum(self.to_date + self.expected, usual + self.beyond_preseason if self.recent_rates else usual)


@dataclass(frozen=True)
class HarvestRisk:
    """A further harvest, and the targets that it bears on. A harvest is in deaths; a negative one is fish spared.

    targets  by the size class that each is set for
    mix      each size class's share of the harvest
    left     the fish there will be to take, once the removals are made
    after    deaths by size class that come before this harvest, beyond the targets' own removals
    """

    targets: Mapping[str, TargetForecast]
    mix: Mapping[str, float]
    left: Distribution
    after: Mapping[str, float] = field(default_factory=dict)

    def following(self, deaths: Mapping[str, float]) -> Self:
        return replace(self, after=_added(self.after, deaths))

    def deaths(self, harvest: float) -> dict[str, float]:
        return {name: harvest * share for name, share in self.mix.items()}

    def result(self, target: TargetForecast, harvest: float = 0) -> Distribution:
        deaths = _added(self.after, self.deaths(harvest))
        return target.distribution(deaths | {ALL: sum(deaths.values())})

    def risks(self, harvest: float = 0) -> dict[str, float]:
        """The chance of missing each target."""
        return {
            name: 1 - chance_of_meeting(self.result(target, harvest), target.level)
            for name, target in self.targets.items()
        }

    def risk(self, harvest: float = 0) -> float:
        return max(self.risks(harvest).values())

    def largest(self, risk: float, least: int = 0) -> int:
        """The largest harvest within that risk, or `least` if not even that is."""
        taken = sum(fish for name, fish in self.after.items() if name in self.mix or ALL in self.mix)
        most = max(least, math.floor(self.left.quantile(risk) - taken + TOLERANCE))
        for target in self.targets.values():
            most = self._largest(target, risk, least, most)
        return most

    def _largest(self, target: TargetForecast, risk: float, least: int, most: int) -> int:
        def surplus(harvest: int) -> float:
            return self.result(target, harvest).quantile(risk) - target.level + TOLERANCE

        if (spare := surplus(least)) < 0:
            return least
        if len(target.parts) > 1:  # a class can run out before the eggs do, so the loss is not linear
            return least + bisect_left(range(least + 1, most + 1), True, key=lambda harvest: surplus(harvest) < 0)
        ((name, part),) = target.parts.items()
        loss = part.per_fish * (1 if name == ALL else self.mix.get(name, 0))
        return min(most, least + math.floor(spare / loss)) if loss else most


def _added(first: Mapping[str, float], second: Mapping[str, float]) -> dict[str, float]:
    return {name: first.get(name, 0) + second.get(name, 0) for name in {**first, **second}}


def candidate_harvests(largest: int, returns: float) -> list[int]:
    """Round numbers from none to well past the advice, and the advice itself."""
    rough = max(min(2 * largest, returns), returns / 5, 6) / 6
    power = 10 ** math.floor(math.log10(rough))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= 0.7 * rough)
    return sorted({largest, *range(0, math.ceil(6 * rough) + step, step)})


@dataclass(frozen=True)
class Step:
    """Raise to `target` once the chance of meeting the stock's target, with that harvest taken, reaches `chance`."""

    target: int
    chance: float


@dataclass(frozen=True)
class Quota:
    """One fishery's harvest target for one size class, in deaths."""

    fishery: str
    size_class: str
    preseason: int
    steps: tuple[Step, ...]
    target: int
    taken: float

    @property
    def committed(self) -> float:
        return max(self.target, self.taken)

    @property
    def unfilled(self) -> float:
        return self.committed - self.taken


@dataclass(frozen=True)
class Recommendation:
    """`chance` is that of meeting the stock's target with the recommended harvest, and `chance_now` without a change.

    `step` is the step that a raise reaches, or the next one for a target that holds.
    """

    quota: Quota
    target: int
    chance: float
    chance_now: float
    step: Step | None = None

    @property
    def action(self) -> Action:
        return "hold" if self.target == self.quota.target else "raise" if self.target > self.quota.target else "cut"


def recommend(
    quotas: Sequence[Quota],
    harvest_risks: Mapping[str, HarvestRisk],
    risk: float,
    other_readings: Sequence[Mapping[str, HarvestRisk]] = (),
) -> list[Recommendation]:
    """Quotas come in order of priority: the last is cut first, and the first is raised first.

    Each change allows for those before it, so that adopting them all spends no fish twice. Fisheries with steps are
    raised before those without, which take whatever is left.

    Parameters
    ----------
    quotas
        The harvest targets in force, with what each has taken.
    harvest_risks
        By size class, with every quota taken in full.
    risk
        The accepted chance of missing a stock's target, such as 0.25.
    other_readings
        The same risks, for each other way in which doubtful data can be read. A raise needs the support of them all.
    """
    targets = {quota: quota.target for quota in quotas}
    changes: dict[str, float] = {}
    turns = [("cut", quota) for quota in reversed(quotas)]
    turns += [("raise", quota) for quota in sorted(quotas, key=lambda quota: not quota.steps)]
    for turn, quota in turns:
        if targets[quota] == quota.target:
            harvest_risk = harvest_risks[quota.size_class].following(changes)
            if turn == "cut":
                targets[quota] = _cut(quota, harvest_risk, risk)
            elif all(quota.size_class in other for other in other_readings):
                others = [other[quota.size_class].following(changes) for other in other_readings]
                targets[quota] = _raised(quota, [harvest_risk, *others], risk)
            changes = _added(changes, harvest_risk.deaths(max(targets[quota], quota.taken) - quota.committed))
    now = {name: 1 - harvest_risk.risk() for name, harvest_risk in harvest_risks.items()}
    then = {name: 1 - harvest_risk.following(changes).risk() for name, harvest_risk in harvest_risks.items()}
    return [
        Recommendation(quota, target, then[quota.size_class], now[quota.size_class], _step(quota, target))
        for quota, target in targets.items()
    ]


def _cut(quota: Quota, harvest_risk: HarvestRisk, risk: float) -> int:
    if quota.target > quota.preseason:  # a step may accept more risk than the stock's own limit
        risk = max([risk, *(1 - step.chance for step in quota.steps if step.target >= quota.target)])
    if quota.unfilled < 1 or harvest_risk.risk() <= risk + CUT_MARGIN:
        return quota.target
    return quota.target + min(0, harvest_risk.largest(risk, least=-math.floor(quota.unfilled)))


def _raised(quota: Quota, readings: Sequence[HarvestRisk], risk: float) -> int:
    def largest(accepted: float) -> int:
        return min(reading.largest(accepted) for reading in readings)

    for step in sorted(quota.steps, key=lambda step: -step.target):
        more = step.target - quota.committed
        if more > 0 and largest(1 - step.chance) >= more:
            return step.target
    # Steps are the only way above the pre-season target, and a fishery that starts the season closed needs one.
    ceiling = quota.preseason if quota.steps or not quota.preseason else math.inf
    target = int(min(ceiling, quota.committed + largest(risk)))
    worthwhile = target == ceiling or target - quota.committed >= LEAST_RAISE * max(quota.target, quota.preseason)
    return target if target > quota.committed and worthwhile else quota.target


def _step(quota: Quota, target: int) -> Step | None:
    if target == quota.target:
        return min((s for s in quota.steps if s.target > quota.committed), key=lambda s: s.target, default=None)
    return next((step for step in quota.steps if step.target == target > quota.target), None)
