"""One past season fished under the harvest rule, and under the fixed pre-season targets.

Every recommendation is adopted on its day. Between two days a fishery takes its target times the share of the run
that usually passes then, until the target is filled. So a raise at half time yields only half of the increase.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from forecasts.core.distribution import Z_GRID, Distribution
from forecasts.harvest.advice import HarvestRisk, Quota, recommend
from forecasts.harvest.targets import ClassContribution, Removals


@dataclass(frozen=True)
class DecisionDay:
    """What was known on one day: the risks by size class, with none of the quotas' harvest among the removals."""

    passed: float  # the share of the run that had passed by then in earlier seasons
    harvest_risks: Mapping[str, HarvestRisk]


@dataclass(frozen=True)
class Outcome:
    """`forgone` is the further harvest that would, as the season turned out, still have met the target."""

    harvest: int
    forgone: int
    below_target: bool


def fish_by_rule(quotas: Sequence[Quota], weeks: Sequence[DecisionDay], risk: float) -> list[Quota]:
    """The quotas as they end the season."""
    passed = 0.0
    for week in weeks:
        quotas, passed = _fished(quotas, week.passed - passed), week.passed
        harvest_risks = with_harvests(week.harvest_risks, [(quota.size_class, quota.committed) for quota in quotas])
        quotas = [replace(advice.quota, target=advice.target) for advice in recommend(quotas, harvest_risks, risk)]
    return _fished(quotas, 1 - passed)


def _fished(quotas: Sequence[Quota], share: float) -> list[Quota]:
    return [replace(quota, taken=quota.taken + min(quota.unfilled, share * quota.target)) for quota in quotas]


def with_harvests(
    harvest_risks: Mapping[str, HarvestRisk], harvests: Sequence[tuple[str, float]]
) -> dict[str, HarvestRisk]:
    """Each class's risk after all of these harvests, given as a size class and its deaths."""
    found = dict(harvest_risks)
    for size_class, fish in harvests:
        deaths = harvest_risks[size_class].deaths(fish)
        found = {name: harvest_risk.following(deaths) for name, harvest_risk in found.items()}
    return found


def with_observed_returns(
    harvest_risk: HarvestRisk, size_class: str, returns: Mapping[str, float], lost: Mapping[str, float]
) -> HarvestRisk:
    """The risk with the season's observed returns, and the fish `lost` to everything but the quotas."""

    def known(fish: float) -> Distribution:
        return Distribution(np.full(len(Z_GRID), max(fish, 0.0)))

    def observed(name: str, part: ClassContribution) -> ClassContribution:
        return ClassContribution(
            replace(part.forecast, distribution=known(returns[name])), Removals(lost[name]), part.per_fish
        )

    targets = {
        key: replace(target, parts={name: observed(name, part) for name, part in target.parts.items()})
        for key, target in harvest_risk.targets.items()
    }
    return HarvestRisk(targets, harvest_risk.mix, known(returns[size_class] - lost[size_class]))


def outcomes(quotas: Sequence[Quota], truth: Mapping[str, HarvestRisk]) -> dict[str, Outcome]:
    """By size class, for quotas that have ended their season."""
    found = {}
    for name, harvest_risk in with_harvests(truth, [(quota.size_class, quota.taken) for quota in quotas]).items():
        harvest = min(sum(quota.taken for quota in quotas if quota.size_class == name), harvest_risk.left.median)
        found[name] = Outcome(round(harvest), harvest_risk.largest(0.5), harvest_risk.risk() > 0.5)
    return found
