"""What is in force in each fishery on a given day, and what it has taken."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

from forecasts.core.evidence import ALL
from forecasts.harvest.plan import MeasureRule, Plan, Quota
from jobs.records.decision import Decision
from jobs.settings.fisheries import Fishery
from jobs.stocks.catches import class_share, deaths_by_fishery
from jobs.stocks.freshness import overdue_catches
from jobs.stocks.state import StockState, once_per_state
from jobs.stocks.warm_water import warm_since


@dataclass(frozen=True)
class InForce:
    """What is in force in one fishery, and what it has taken.

    plan        the plan whose deaths are expected. It ignores a closure for warm water, which spares no fish
    measure     the measure that is announced, including any closure for warm water
    taken       the reported deaths so far, by size class. `unreported` holds the deaths assumed since the last report
    decisions   the latest decision on each harvest target, and on the measure
    """

    fishery: Fishery
    plan: Plan
    measure: str | None
    taken: Mapping[str, float]
    unreported: Mapping[str, float]
    decisions: tuple[Decision, ...]

    @property
    def announced(self) -> Plan:
        return self.plan.under(self.measure)

    @property
    def is_past_limit(self) -> bool:
        return any(decision.past_limit for decision in self.decisions)

    @property
    def is_notable(self) -> bool:
        """Whether the fishery has a closure, an overrun or a decision outside the rules. These always stay in view."""
        plan = self.announced
        return plan.state in ("closed", "over") or self.is_past_limit or any(quota.is_closed for quota in plan.quotas)

    def beyond_preseason(self) -> dict[str, float]:
        """The deaths that the fishery will have caused beyond its pre-season plan, by size class."""
        plan, beyond = self.plan, defaultdict(float, self.plan.deaths_to_come())
        for quota in plan.quotas:
            beyond[quota.size_class] += quota.spent - quota.preseason
        opening = next((measure.deaths for measure in self.fishery.measures if measure.always_holds), {})
        stated = {name for measure in self.fishery.measures for name in measure.deaths}
        for name in () if ALL in self.fishery.targets else stated - self.fishery.targets.keys():
            beyond[name] += _of_class(self.taken, name) + _of_class(self.unreported, name) - opening.get(name, 0)
        return beyond


@once_per_state
def fisheries_on(state: StockState, as_of: date) -> list[InForce]:
    """What is in force in each fishery, in order of priority."""
    return [_in_force(state, fishery, as_of) for fishery in state.stock.fisheries.values()]


def season_quotas(state: StockState, as_of: date) -> list[Quota]:
    """Each fishery's harvest targets as they stood on that day, with what it had taken."""
    return [quota for fishery in fisheries_on(state, as_of) for quota in fishery.plan.quotas]


def _in_force(state: StockState, fishery: Fishery, as_of: date) -> InForce:
    about, through = (fishery.id, state.window.season_of(as_of)), state.known_through(as_of)
    decisions = [
        decision
        for decision in state.decisions
        if (decision.fishery, decision.season) == about and decision.day <= through
    ]
    taken = deaths_by_fishery(state, as_of).get(fishery.id, {})
    overdue = overdue_catches(state, as_of).get(fishery.id)
    unreported = dict(overdue.presumed) if overdue else {}
    quotas = []
    for size_class, preseason in fishery.targets.items():
        fish, presumed = (_share(state, size_class, as_of, deaths) for deaths in (taken, unreported))
        quota = Quota(
            fishery.id, size_class, preseason, fishery.steps_for(size_class), preseason, fish, fishery.is_below
        )
        for decision in decisions:
            if decision.size_class == size_class and decision.target is not None:
                quota = replace(quota, target=decision.target, is_closed=_leaves_closed(quota, decision))
        quotas.append(
            replace(quota, unreported=min(presumed, max(quota.target - fish, 0) or presumed * quota.is_closed))
        )
        if presumed:  # no more is presumed than the harvest target allowed
            kept = quotas[-1].unreported / presumed
            unreported = {name: n * kept if size_class in (name, ALL) else n for name, n in unreported.items()}
    to_come = 1 - state.season_on(as_of).usual_share_passed(through)
    rules = tuple(
        MeasureRule(measure.name, measure.closed, {name: fish * to_come for name, fish in measure.deaths.items()})
        for measure in fishery.measures
    )
    announced = lasting = fishery.opening_measure
    for decision in decisions:
        if decision.is_on_measure:
            announced = decision.measure
            lasting = lasting if _is_for_warm_water(state, fishery, decision) else decision.measure
    plan = Plan(fishery.id, tuple(quotas), rules, lasting, fishery.is_below)
    latest = {decision.size_class: decision for decision in decisions}
    return InForce(fishery, plan, announced, taken, unreported, tuple(latest.values()))


def _leaves_closed(quota: Quota, decision: Decision) -> bool:
    """Whether a harvest target is closed after a decision. It is inferred for format 1, which did not store that."""
    target = decision.target or 0
    closes = (target < quota.target and target - quota.taken < 1) if decision.closes is None else decision.closes
    return closes or (quota.is_closed and target <= quota.target)


def _is_for_warm_water(state: StockState, fishery: Fishery, decision: Decision) -> bool:
    """Whether a decision adopted the warm-water measure during a warm spell.

    The week before is checked too, because late temperature readings may show that the spell had just ended.
    """
    rule, days = fishery.warm_water, (decision.day - timedelta(back) for back in range(7))
    return rule is not None and decision.measure == rule.measure and any(warm_since(state, rule, day) for day in days)


def _of_class(deaths: Mapping[str, float], size_class: str) -> float:
    return float(sum(deaths.values())) if size_class == ALL else deaths.get(size_class, 0.0)


def _share(state: StockState, size_class: str, as_of: date, deaths: Mapping[str, float]) -> float:
    if size_class != ALL and deaths.get(ALL) and size_class in state.classes:
        return class_share(state, state.forecast(size_class, as_of), deaths)
    return _of_class(deaths, size_class)
