"""Work out how many more fish can be taken at an accepted risk.

    risk(h) = P(returns - removals - h < target)            advice = the largest whole h with risk(h) <= chosen risk

If a harvest affects several targets, its risk is the highest of their risks, so a surplus in one size class never hides
a shortfall in another. If the removal rate is capped, the advice is also limited to what the cap allows.
"""

import math
from bisect import bisect_left
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from forecasts.core.distribution import Distribution
from forecasts.core.evidence import ALL
from forecasts.core.target import TOLERANCE, chance_of_meeting
from forecasts.harvest.cap import RemovalCap
from forecasts.harvest.targets import TargetForecast
from forecasts.harvest.waiting import Update

Deaths = Mapping[str, float]  # by size class


@dataclass(frozen=True)
class HarvestRisk:
    """The risk of a further harvest to the targets and caps that it affects.

    A harvest is counted in deaths, and a negative harvest is fish spared.

    targets      the targets that the harvest affects, by size class
    mix          each size class's share of the harvest
    left         the fish there will be to take, once the removals are made
    caps         the caps on the removal rate, by size class
    arriving     the fish in `left` that have yet to pass the census, or None if nobody fishes below it
    is_below     this harvest is below the census
    after        deaths that come before this harvest, beyond the targets' own removals
    after_below  the same for deaths still to come below the census
    update       one of next week's possible forecasts, to use in place of today's
    """

    targets: Mapping[str, TargetForecast]
    mix: Mapping[str, float]
    left: Distribution
    caps: Mapping[str, RemovalCap] = field(default_factory=dict)
    arriving: Distribution | None = None
    is_below: bool = False
    after: Deaths = field(default_factory=dict)
    after_below: Deaths = field(default_factory=dict)
    update: Update = field(default_factory=Update)

    def at(self, is_below: bool) -> Self:
        return replace(self, is_below=is_below)

    def deaths(self, harvest: float) -> dict[str, float]:
        return {name: harvest * share for name, share in self.mix.items()}

    def following(self, deaths: Deaths, is_below: bool = False) -> Self:
        if is_below:
            return replace(self, after_below=added(self.after_below, deaths))
        return replace(self, after=added(self.after, deaths))

    def result(self, target: TargetForecast, harvest: float = 0) -> Distribution:
        then = self.following(self.deaths(harvest), self.is_below)
        return self.update.distribution(target.distribution(with_sum(then.after), below=with_sum(then.after_below)))

    def risks(self, harvest: float = 0) -> dict[str, float]:
        """The chance of missing each target."""
        return {
            name: 1 - chance_of_meeting(self.result(target, harvest), target.level)
            for name, target in self.targets.items()
        }

    def risk(self, harvest: float = 0) -> float:
        return max(self.risks(harvest).values())

    def largest(self, risk: float, least: int = 0) -> int:
        """The largest harvest within a risk, but never less than `least`. The caps are ignored."""
        level, taken_below = self.update.level(risk), self._of_these_fish(self.after_below)
        fish = self.left.quantile(level) - self._of_these_fish(self.after) - taken_below
        if self.is_below and self.arriving:
            fish = min(fish, self.arriving.quantile(level) - taken_below)
        most = max(least, math.floor(fish + TOLERANCE))
        for target in self.targets.values():
            most = self._largest(target, risk, least, most)
        return most

    def _of_these_fish(self, deaths: Deaths) -> float:
        return sum(fish for name, fish in deaths.items() if name in self.mix or ALL in self.mix)

    def _largest(self, target: TargetForecast, risk: float, least: int, most: int) -> int:
        def surplus(harvest: int) -> float:
            return self.result(target, harvest).quantile(risk) - target.level + TOLERANCE

        if (spare := surplus(least)) < 0:
            return least
        # The surplus is not linear in the harvest if some fish can run out, or if the wild share is uncertain.
        if len(target.parts) > 1 or self.is_below or target.wild_share is not None:
            return least + bisect_left(range(least + 1, most + 1), True, key=lambda harvest: surplus(harvest) < 0)
        ((name, part),) = target.parts.items()
        loss = part.per_fish * self._share(name)
        return min(most, least + math.floor(spare / loss)) if loss else most

    def _share(self, size_class: str) -> float:
        return 1 if size_class == ALL else self.mix.get(size_class, 0)

    def room_under_caps(self, risk: float) -> dict[str, int]:
        """The largest harvest that each cap allows at this risk of exceeding it. It is negative if already exceeded."""
        level, above, below = self.update.level(risk), with_sum(self.after), with_sum(self.after_below)
        room = {name: cap.room(level, below.get(name, 0)) - above.get(name, 0) for name, cap in self.caps.items()}
        return {name: math.floor(fish / self._share(name) + TOLERANCE) for name, fish in room.items()}

    def capped(self, harvest: int, risk: float, least: int = 0) -> int:
        """The part of a harvest that the caps on the removal rate allow, but never less than `least`."""
        return max(least, min([harvest, *self.room_under_caps(risk).values()]))

    def allowed(self, risk: float) -> int:
        """The advice: the lesser of what the risk and the caps allow."""
        return self.capped(self.largest(risk), risk)


Risks = Mapping[str, HarvestRisk]  # by size class


def added(first: Deaths, second: Deaths) -> dict[str, float]:
    return {name: first.get(name, 0) + second.get(name, 0) for name in {**first, **second}}


def with_sum(deaths: Deaths) -> dict[str, float]:
    return {**deaths, ALL: sum(deaths.values())}


def candidate_harvests(largest: int, returns: float) -> list[int]:
    """The harvests to show in a table: round numbers from zero to well past the advice, and the advice itself."""
    rough = max(min(2 * largest, returns), returns / 5, 6) / 6
    power = 10 ** math.floor(math.log10(rough))
    step = next(size * power for size in (1, 2, 5, 10) if size * power >= 0.7 * rough)
    return sorted({largest, *range(0, math.ceil(6 * rough) + step, step)})


def with_harvest(
    harvest_risks: Mapping[str, HarvestRisk], size_class: str, fish: float, is_below: bool = False
) -> dict[str, HarvestRisk]:
    """Each class's risk after a harvest of one class."""
    deaths = harvest_risks[size_class].deaths(fish)
    return {name: harvest_risk.following(deaths, is_below) for name, harvest_risk in harvest_risks.items()}
