"""The chances of meeting a stock's targets and levels, and how other plans for its fisheries would change them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from forecasts.core.evidence import ALL
from forecasts.core.target import chance_of_meeting
from forecasts.harvest.plan import Plan, difference
from forecasts.harvest.risk import Deaths, HarvestRisk, Risks, added, with_sum
from forecasts.harvest.targets import TargetForecast
from forecasts.harvest.waiting import Update


@dataclass(frozen=True)
class Outlook:
    """A stock's chances after the deaths of the plans in force, under one set of answers to the open questions.

    risks        the harvest risk of each size class. A class is left out if it has no target or no forecast
    levels       the levels that each fishery's measures need. A measure has none if they cannot be judged
    mix          each size class's share of a harvest that is not sorted by size. By default, as in `risks`
    above        further deaths above the census. `below` holds those below it
    update       one of next week's possible forecasts, to use in place of today's
    """

    risks: Risks
    levels: Mapping[tuple[str, str], Sequence[TargetForecast]] = field(default_factory=dict)
    mix: Deaths | None = None
    above: Deaths = field(default_factory=dict)
    below: Deaths = field(default_factory=dict)
    update: Update = field(default_factory=Update)

    def following(self, deaths: Deaths, is_below: bool) -> Self:
        """The outlook after these further deaths. A negative number is fish spared."""
        by_class = {name: fish for name, fish in deaths.items() if name != ALL}
        if unsorted := deaths.get(ALL):
            mix = self.mix or (self.risks[ALL].mix if ALL in self.risks else {ALL: 1.0})
            by_class = added(by_class, {name: unsorted * share for name, share in mix.items()})
        if is_below:
            return replace(self, below=added(self.below, by_class))
        return replace(self, above=added(self.above, by_class))

    def changed(self, old: Plan, new: Plan) -> Self:
        """The outlook with one fishery's plan replaced."""
        more = difference(new.deaths_to_come(), old.deaths_to_come())
        return self.following(more, old.is_below) if more else self

    def risk(self, size_class: str) -> HarvestRisk | None:
        if (risk := self.risks.get(size_class)) is None:
            return None
        return replace(risk.following(self.above).following(self.below, is_below=True), update=self.update)

    def chance_of_level(self, fishery: str, measure: str) -> float:
        """The lowest chance among the levels that a measure needs. A level that cannot be judged is not reached."""
        return min(map(self.chance_of, self.levels.get((fishery, measure), ())), default=0.0)

    def chance_of(self, level: TargetForecast) -> float:
        result = level.distribution(with_sum(self.above), below=with_sum(self.below))
        return chance_of_meeting(self.update.distribution(result), level.level)

    def share_fish(self, first: str, second: str) -> bool:
        """Whether harvests of these two size classes draw on the same surplus."""
        if first == second or ALL in (first, second):
            return True
        risks = self.risks
        return first in risks and second in risks and bool(risks[first].targets.keys() & risks[second].targets.keys())

    def without_caps(self) -> Self:
        return replace(self, risks={name: replace(risk, caps={}) for name, risk in self.risks.items()})
