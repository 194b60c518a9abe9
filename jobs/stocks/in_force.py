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
    """
    plan        what the account expects of it. A closure for warm water is left out, as its fish are not spared
    measure     the measure that is announced, with any such closure
    taken       its deaths so far, by size class, and those that are presumed but `unreported`
    decisions   the latest on each harvest target, and on its measure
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
        return any(made.past_limit for made in self.decisions)

    @property
    def is_notable(self) -> bool:
        """It has a closure, an overrun or a decision past the limit, which stay in view for as long as they hold."""
        plan = self.announced
        return plan.state in ("closed", "over") or self.is_past_limit or any(quota.is_closed for quota in plan.quotas)

    def beyond_preseason(self) -> dict[str, float]:
        """By size class, the deaths that it will have caused beyond those that were planned before the season."""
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
    """In order of priority."""
    return [_in_force(state, fishery, as_of) for fishery in state.stock.fisheries.values()]


def season_quotas(state: StockState, as_of: date) -> list[Quota]:
    """Each fishery's harvest targets as they stood on that day, with what it had taken."""
    return [quota for fishery in fisheries_on(state, as_of) for quota in fishery.plan.quotas]


def _in_force(state: StockState, fishery: Fishery, as_of: date) -> InForce:
    about, through = (fishery.id, state.window.season_of(as_of)), state.known_through(as_of)
    decisions = [made for made in state.decisions if (made.fishery, made.season) == about and made.day <= through]
    taken = deaths_by_fishery(state, as_of).get(fishery.id, {})
    overdue = overdue_catches(state, as_of).get(fishery.id)
    unreported = dict(overdue.presumed) if overdue else {}
    quotas = []
    for size_class, preseason in fishery.targets.items():
        fish, presumed = (_share(state, size_class, as_of, deaths) for deaths in (taken, unreported))
        quota = Quota(
            fishery.id, size_class, preseason, fishery.steps_for(size_class), preseason, fish, fishery.is_below
        )
        for made in decisions:
            if made.size_class == size_class and made.target is not None:
                quota = replace(quota, target=made.target, is_closed=_leaves_closed(quota, made))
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
    for made in decisions:
        if made.is_on_measure:
            announced = made.measure
            lasting = lasting if _is_for_warm_water(state, fishery, made) else made.measure
    plan = Plan(fishery.id, tuple(quotas), rules, lasting, fishery.is_below)
    latest = {made.size_class: made for made in decisions}
    return InForce(fishery, plan, announced, taken, unreported, tuple(latest.values()))


def _leaves_closed(quota: Quota, made: Decision) -> bool:
    """A decision of format 1 does not say whether it closed the fishery."""
    target = made.target or 0
    closes = (target < quota.target and target - quota.taken < 1) if made.closes is None else made.closes
    return closes or (quota.is_closed and target <= quota.target)


def _is_for_warm_water(state: StockState, fishery: Fishery, made: Decision) -> bool:
    """Readings come late, so those that have come since may show that the spell had just ended."""
    rule, days = fishery.warm_water, (made.day - timedelta(back) for back in range(7))
    return rule is not None and made.measure == rule.measure and any(warm_since(state, rule, day) for day in days)


def _of_class(deaths: Mapping[str, float], size_class: str) -> float:
    return float(sum(deaths.values())) if size_class == ALL else deaths.get(size_class, 0.0)


def _share(state: StockState, size_class: str, as_of: date, deaths: Mapping[str, float]) -> float:
    if size_class != ALL and deaths.get(ALL) and size_class in state.classes:
        return class_share(state, state.forecast(size_class, as_of), deaths)
    return _of_class(deaths, size_class)
