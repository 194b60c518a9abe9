"""Replay one past season under the harvest rule, and under the fixed pre-season harvest targets.

Every recommendation is adopted on its day. Between two decision days, a fishery takes its harvest target times the
share of the run that usually passes in that time, until the harvest target is filled. So a raise halfway through the
run yields only half of the increase.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from forecasts.harvest.advice import Situation, new_plans
from forecasts.harvest.cap import RemovalCap
from forecasts.harvest.outlook import Outlook
from forecasts.harvest.plan import Quota, plans_of
from forecasts.harvest.removals import BelowCensus, Removals
from forecasts.harvest.risk import HarvestRisk, Risks, with_harvest
from forecasts.harvest.targets import ClassContribution, TargetForecast, known


@dataclass(frozen=True)
class DecisionDay:
    """The risks by size class as they were known on one day, before any of the replayed fisheries' harvest."""

    passed: float  # the share of the run that had passed by then in earlier seasons
    harvest_risks: Risks


@dataclass(frozen=True)
class Outcome:
    """The result of one replayed season. `forgone` is the further harvest that would have met the target and cap."""

    harvest: int
    forgone: int
    below_target: bool


def fish_by_rule(quotas: Sequence[Quota], weeks: Sequence[DecisionDay], risk: float) -> list[Quota]:
    """Fish through the season, adopting each week's recommendation, and return the quotas as they end."""
    passed = 0.0
    for week in weeks:
        quotas, passed = _fished(quotas, week.passed - passed), week.passed
        plans = new_plans(Situation(plans_of(quotas), [Outlook(with_quotas(week.harvest_risks, quotas))], risk))
        quotas = [quota for plan in plans.values() for quota in plan.quotas]
    return _fished(quotas, 1 - passed)


def _fished(quotas: Sequence[Quota], share: float) -> list[Quota]:
    return [replace(quota, taken=quota.taken + min(quota.unfilled, share * quota.target)) for quota in quotas]


def with_quotas(harvest_risks: Risks, quotas: Sequence[Quota], sign: int = 1) -> Risks:
    """Each size class's risk with these quotas taken in full. A `sign` of -1 gives their fish back instead."""
    for quota in quotas:
        harvest_risks = with_harvest(harvest_risks, quota.size_class, sign * quota.taken)
        harvest_risks = with_harvest(
            harvest_risks, quota.size_class, sign * (quota.committed - quota.taken), quota.is_below
        )
    return harvest_risks


@dataclass(frozen=True)
class KnownSeason:
    """A season as it turned out, by size class, before the quotas took anything.

    returns      the true returns
    lost         the fish among the returns that died of other causes
    taken_below  other fish that died below the census, and are not in the returns
    """

    returns: Mapping[str, float]
    lost: Mapping[str, float]
    taken_below: Mapping[str, float]

    def target(self, target: TargetForecast) -> TargetForecast:
        return replace(
            target, parts={name: self._part(name, part) for name, part in target.parts.items()}, assessed=None
        )

    def harvest_risk(self, harvest_risk: HarvestRisk, size_class: str) -> HarvestRisk:
        return HarvestRisk(
            {name: self.target(target) for name, target in harvest_risk.targets.items()},
            harvest_risk.mix,
            known(self.returns[size_class] - self.lost[size_class]),
            {name: self._cap(name, cap) for name, cap in harvest_risk.caps.items()},
        )

    def _cap(self, size_class: str, cap: RemovalCap) -> RemovalCap:
        zones = tuple(replace(zone, run=self.target(zone.run).before_fishing()) for zone in cap.zones)
        return RemovalCap(cap.max_rate, self._part(size_class, cap.fish), zones)

    def _part(self, size_class: str, part: ClassContribution) -> ClassContribution:
        forecast = replace(part.forecast, distribution=known(self.returns[size_class]), assessment_sd=0.0)
        removals = Removals(self.lost[size_class], below=BelowCensus(self.taken_below[size_class]))
        return ClassContribution(forecast, removals, part.per_fish)


def after_the_season(quotas: Sequence[Quota], truth: Risks) -> Risks:
    """Subtract the quotas' catches from the true season. A catch cannot exceed the fish that were there."""
    for name, harvest in _harvests(quotas, truth).items():
        truth = with_harvest(truth, name, harvest)
    return truth


def _harvests(quotas: Sequence[Quota], truth: Risks) -> dict[str, float]:
    taken = {name: sum(quota.taken for quota in quotas if quota.size_class == name) for name in truth}
    return {name: min(fish, truth[name].left.median) for name, fish in taken.items()}


def outcomes(quotas: Sequence[Quota], truth: Risks) -> dict[str, Outcome]:
    """The outcome for each size class, once the fisheries have finished their season."""
    harvests = _harvests(quotas, truth)
    return {
        name: Outcome(round(harvests[name]), harvest_risk.allowed(0.5), harvest_risk.risk() > 0.5)
        for name, harvest_risk in after_the_season(quotas, truth).items()
    }
