"""The harvest rule: one recommended plan for each fishery, covering its harvest targets and its measure.

1. Restrict fishing ("tighten"), from the last fishery to the first. A fishery gets a stricter measure if its present
   measure's condition has failed, and a cut if the accepted risk or the cap on the removal rate is exceeded.
2. Allow more fishing ("loosen") in the ways that were agreed before the season: a more generous measure, a step, or a
   return to the pre-season harvest target.
3. Offer the remaining fish to the fisheries that have no steps.
4. Close each harvest target that is filled and was not raised.

The steps repeat until nothing changes, so adopting every recommendation leaves nothing more to recommend. A fishery
that is restricted is not also allowed more fishing, and neither is any fishery that would take the fish it spares. The
fish that a fishery could use are reserved for it even if it cannot have them yet, so that a smaller run never leaves
more for the next fishery.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, takewhile
from typing import Literal, Self

from forecasts.core.evidence import ALL
from forecasts.core.target import meets
from forecasts.harvest.outlook import Outlook
from forecasts.harvest.plan import MeasureRule, Plan, Quota, Step, difference
from forecasts.harvest.risk import HarvestRisk
from forecasts.harvest.waiting import Update

Action = Literal["raise", "hold", "cut"]

# A judgement: a harvest target is not cut until the risk is this far over the accepted risk, so that a raise is
# not undone the week after.
CUT_MARGIN = 0.05
LEAST_RAISE = 0.1  # a judgement: the smallest raise, as a share of the harvest target. Steps may be smaller
# A judgement, checked in docs/validation.md: once a measure is recommended, it stays recommended until its chance
# falls this far below the chance needed. The margin is never more than half of the chance needed.
MEASURE_MARGIN = 0.1
MOST_ROUNDS = 5  # numerical: two are nearly always enough


def kept_down_to(needed: float) -> float:
    """The chance below which a measure that was recommended is withdrawn."""
    return needed - min(MEASURE_MARGIN, needed / 2)


@dataclass(frozen=True)
class Situation:
    """The inputs to the harvest rule.

    plans             the plans in force, in order of priority
    readings          the outlook under each possible answer to the open questions, with the assumed answers first.
                      Cuts follow the first outlook, and more fishing must be safe under all of them
    risk              the accepted chance of missing a stock's target
    held              the fisheries that may not be allowed more fishing today
    short             the size classes for which a cut has just been adopted
    last_recommended  returns the measure last recommended for a fishery. It is called only when that matters
    """

    plans: Sequence[Plan]
    readings: Sequence[Outlook]
    risk: float
    held: Collection[str] = ()
    short: Collection[str] = ()
    last_recommended: Callable[[str], str | None] = field(default=lambda fishery: None)

    def next_week(self, update: Update) -> Self:
        """The situation under one of next week's possible forecasts, if nobody acts meanwhile."""
        return replace(self, readings=[replace(reading, update=update) for reading in self.readings])

    def without_caps(self) -> Self:
        return replace(self, readings=[reading.without_caps() for reading in self.readings])


@dataclass(frozen=True)
class Recommendation:
    """One harvest target's part in its fishery's recommendation.

    chance     the chance of meeting the stock's target if every recommendation is adopted, or None with no target
    is_capped  the risk of missing the target would allow more, but the cap on the removal rate does not
    """

    quota: Quota
    new: Quota
    chance: float | None = None
    chance_now: float | None = None
    is_capped: bool = False

    @property
    def target(self) -> int:
        return self.new.target

    @property
    def closes(self) -> bool:
        return self.new.is_closed and not self.quota.is_closed

    @property
    def action(self) -> Action:
        if self.closes or self.target < self.quota.target:
            return "cut"
        return "raise" if self.target > self.quota.target else "hold"

    @property
    def step(self) -> Step | None:
        """The step that a raise reaches, or the next one for a harvest target that holds."""
        quota = self.quota
        if self.action == "hold":
            return min((s for s in quota.steps if s.target > quota.committed), key=lambda s: s.target, default=None)
        return next((step for step in quota.steps if step.target == self.target > quota.target), None)

    def difference_to(self, other: Quota, share: float) -> int:
        """How far another harvest target is from this one.

        The result is 0 if both are the same action to the same step. Where there is no step, it is 0 if they differ by
        less than `share`.
        """
        is_step = self.action == "raise" and bool(self.quota.steps)
        is_near = not is_step and abs(other.target - self.target) < share * max(other.target, self.target)
        return 0 if is_near and replace(self, new=other).action == self.action else other.target - self.target


def new_plans(situation: Situation) -> dict[str, Plan]:
    """The recommended plan of each fishery, by its id."""
    rule = _Rule(situation)
    for _ in range(MOST_ROUNDS):
        before = dict(rule.plans)
        rule.tighten()
        rule.loosen()
        rule.close_filled()
        if rule.plans == before:
            break
    return rule.plans


def recommendations(situation: Situation, plans: Mapping[str, Plan]) -> list[Recommendation]:
    """Split the new plans into one recommendation for each harvest target."""
    now = then = situation.readings[0]
    for old in situation.plans:
        then = then.changed(old, plans[old.fishery])
    uncapped = new_plans(situation.without_caps()) if any(risk.caps for risk in now.risks.values()) else plans

    def chance(outlook: Outlook, size_class: str) -> float | None:
        return 1 - risk.risk() if (risk := outlook.risk(size_class)) else None

    return [
        Recommendation(
            quota, new, chance(then, quota.size_class), chance(now, quota.size_class), new.target < free.target
        )
        for old in situation.plans
        for quota, new, free in zip(old.quotas, plans[old.fishery].quotas, uncapped[old.fishery].quotas, strict=True)
    ]


def classes_at_stake(plan: Plan, measure: str | None, outlook: Outlook) -> list[str]:
    """The size classes that a measure kills. Failing that, the classes whose level it needs, or else all sizes."""
    levels = outlook.levels.get((plan.fishery, measure or ""), ())
    return list(plan.under(measure).rule.deaths) or [level.size_class for level in levels] or [ALL]


class _Rule:
    """The rule's working state: the plans as they are changed, and the outlooks that follow from them."""

    def __init__(self, situation: Situation) -> None:
        self.situation, self.risk = situation, situation.risk
        self.plans = {plan.fishery: plan for plan in situation.plans}
        self.readings = list(situation.readings)
        self.held, self.short = set(situation.held), set(situation.short)
        self.loosened: set[str] = set()

    def adopt(self, new: Plan) -> None:
        old = self.plans[new.fishery]
        if new != old:
            self.readings = [reading.changed(old, new) for reading in self.readings]
            self.plans[new.fishery] = new
            (self.held if old.direction_to(new) == "tighten" else self.loosened).add(new.fishery)

    def tighten(self) -> None:
        """Cut harvest targets and tighten measures, from the last fishery to the first.

        A measure that spares no fish is judged before any cut, so that a cut elsewhere cannot keep it open.
        """
        last_first = [name for name in reversed(self.plans) if name not in self.loosened]
        sparing = {name for name in last_first if any(r.deaths or r.closes for r in self.plans[name].measures)}
        for name in last_first:
            if name not in sparing:
                self._tighten_measure(self.plans[name])
        for name in last_first:
            if name in sparing:
                self._tighten_measure(self.plans[name])
            for quota in reversed(self.plans[name].quotas):
                if (new := self._cut(self.plans[name], quota)) != quota:
                    self.adopt(self.plans[name].with_quota(new))
                    self.short.add(quota.size_class)

    def _tighten_measure(self, plan: Plan) -> None:
        """Move a fishery to a stricter measure if its present one no longer holds.

        The cap tightens a measure only if the fishery has no harvest target, since a harvest target is cut instead.
        """

        def may_stay(rule: MeasureRule) -> bool:
            if not self._holds(plan, rule, self.readings):
                return False
            is_exempt = bool(plan.quotas) or rule.name == plan.strictest
            return is_exempt or self._is_within_caps(plan, rule, self.readings, min(self.risk + CUT_MARGIN, 1))

        measure = next((rule.name for rule in plan.measures if may_stay(rule)), None)
        if plan.strictness(measure) > plan.strictness(plan.measure):
            self.adopt(plan.under(measure))
            self.short.add(ALL)

    def _holds(self, plan: Plan, rule: MeasureRule, readings: Sequence[Outlook]) -> bool:
        if not (rule.is_open and rule.needed):
            return rule.is_open
        outlooks = (reading.changed(plan, plan.under(rule.name)) for reading in readings)
        chance = min(outlook.chance_of_level(plan.fishery, rule.name) for outlook in outlooks)
        is_within_margin = meets(chance, kept_down_to(rule.needed))
        return meets(chance, rule.needed) or (
            is_within_margin and self.situation.last_recommended(plan.fishery) == rule.name
        )

    def _risks_under(self, plan: Plan, rule: MeasureRule, readings: Sequence[Outlook]) -> Iterator[HarvestRisk]:
        for reading in readings:
            outlook = reading.changed(plan, plan.under(rule.name))
            yield from filter(None, map(outlook.risk, classes_at_stake(plan, rule.name, outlook)))

    def _is_within_caps(self, plan: Plan, rule: MeasureRule, readings: Sequence[Outlook], risk: float) -> bool:
        return all(
            harvest_risk.capped(0, risk, least=-1) == 0 for harvest_risk in self._risks_under(plan, rule, readings)
        )

    def _cut(self, plan: Plan, quota: Quota) -> Quota:
        expected = min(quota.unfilled, quota.unreported + plan.most_under_measure(quota.size_class))
        if expected < 1 or (risk := _risk_of(plan, quota, self.readings[0])) is None:
            return quota
        accepted, least = self._accepted(quota.size_class), -math.floor(max(expected - quota.unreported, 0))
        is_over_risk = risk.risk() > accepted + CUT_MARGIN
        if not is_over_risk and risk.capped(0, min(self.risk + CUT_MARGIN, 1), least=-1) == 0:
            return quota
        change = risk.capped(min(0, risk.largest(accepted, least)) if is_over_risk else 0, self.risk, least)
        if change == least:
            return quota.set_to(math.ceil(quota.taken))
        return quota.set_to(min(quota.target, math.ceil(quota.taken + expected)) + change)

    def _accepted(self, size_class: str) -> float:
        """The accepted risk for a size class. A step that is in force may accept more risk than the stock does."""
        quotas = (quota for plan in self.plans.values() for quota in plan.quotas if quota.target > quota.preseason)
        sharing = (quota for quota in quotas if self.readings[0].share_fish(size_class, quota.size_class))
        return max([self.risk, *(1 - step.chance for q in sharing for step in q.steps if step.target >= q.target)])

    def close_filled(self) -> None:
        for plan in list(self.plans.values()):
            for quota in plan.quotas:
                plan = plan.with_quota(quota.set_to(quota.target)) if quota.is_due_to_close else plan
            is_looser = plan.strictness(plan.measure) < plan.strictness(plan.strictest)
            self.adopt(plan.under(plan.strictest) if plan.is_spent and is_looser else plan)

    def loosen(self) -> None:
        """Raise harvest targets and relax measures where there are fish to spare.

        `unclaimed` holds each outlook, less the fish reserved for the fisheries already considered.
        """
        for plan in self.plans.values():
            for quota in plan.quotas:
                risk = quota.is_due_to_close and self.readings[0].risk(quota.size_class)
                if risk and not quota.steps and risk.risk() > self.risk:
                    self.short.add(quota.size_class)
        order = sorted(self.plans, key=lambda name: not any(quota.steps for quota in self.plans[name].quotas))
        unclaimed = self.readings
        for open_ended in (False, True):
            for name in order:
                old = self.plans[name]
                new = old if name in self.held else self._loosened(old, unclaimed, open_ended)
                self.adopt(new)
                unclaimed = [reading.changed(old, new) for reading in unclaimed]
                if len(order) > 1:
                    unclaimed = self._less_claim(new, unclaimed, open_ended)

    def _loosened(self, plan: Plan, readings: Sequence[Outlook], open_ended: bool) -> Plan:
        """The first measure that may be adopted, with the harvest targets raised under it.

        A return to the pre-season harvest target comes before a more generous measure. Otherwise a smaller run, which
        rules that measure out, would allow a larger harvest target.
        """
        best: Plan | None = None
        for new in self._looser_plans(plan, readings, open_ended):
            if best is None or _below_preseason(new) < _below_preseason(best):
                best = new
            if not _below_preseason(best):
                break
        return best or plan

    def _looser_plans(self, plan: Plan, readings: Sequence[Outlook], open_ended: bool) -> Iterator[Plan]:
        adoptable = (rule.name for rule in plan.measures if self._may_adopt(plan, rule, readings))
        looser = takewhile(lambda name: plan.strictness(name) < plan.strictness(plan.measure), adoptable)
        for measure in chain(looser, [plan.measure]):
            new = plan.under(measure)
            for quota in plan.quotas:
                if not self._is_short(quota.size_class):
                    outlooks = [reading.changed(plan, new) for reading in readings]
                    new = new.with_quota(self._raised(new, quota, outlooks, open_ended))
            if not (new.is_spent or any(quota.is_due_to_close for quota in new.quotas)):
                yield new

    def _is_short(self, size_class: str) -> bool:
        return any(self.readings[0].share_fish(size_class, other) for other in self.short)

    def _may_adopt(self, plan: Plan, rule: MeasureRule, readings: Sequence[Outlook]) -> bool:
        """Whether a fishery may move to this measure. One that names no level must keep the stock within its risk."""
        if not self._holds(plan, rule, readings):
            return False
        if rule.name in (plan.measure, plan.strictest):
            return True
        if any(map(self._is_short, classes_at_stake(plan, rule.name, readings[0]))):
            return False
        new = plan.under(rule.name)
        if difference(new.deaths_to_come(), plan.deaths_to_come()):
            outlooks = [reading.changed(plan, new) for reading in readings]
            for other in self.plans.values():
                if other.fishery != plan.fishery and not self._holds(other, other.rule, outlooks):
                    return False
        at_risk = any(risk.risk() > self.risk for risk in self._risks_under(plan, rule, readings))
        can_be_cut = any(other.quotas for other in self.plans.values())
        if at_risk and (not rule.needed or (can_be_cut and bool(rule.deaths or plan.rule.closes))):
            return False
        return self._is_within_caps(plan, rule, readings, self.risk)

    def _raised(self, plan: Plan, quota: Quota, readings: Sequence[Outlook], open_ended: bool) -> Quota:
        """The harvest target after any raise, which is judged as if taken in full whatever the measure allows."""
        risks = [risk for reading in readings if (risk := _risk_of(plan, quota, reading))]
        most = plan.most_under_measure(quota.size_class)
        if len(risks) < len(readings) or most < quota.left + 1:
            return quota

        def largest(accepted: float, provided_for: Collection[str]) -> float:
            return min(
                min(risk.capped(risk.largest(accepted), self.risk), self._room(plan, risk, reading, provided_for))
                for risk, reading in zip(risks, readings, strict=True)
            )

        floor = max(quota.committed, quota.target)
        for step in sorted(quota.steps, key=lambda step: -step.target):
            if step.target >= floor + 1 and largest(1 - step.chance, [plan.fishery]) >= step.target - quota.committed:
                return quota.set_to(step.target)
        highest = _highest(quota, open_ended)
        if highest < floor + 1:
            return quota
        room = largest(self.risk, self.plans if highest > quota.preseason else ())
        target = int(min(highest, quota.committed + room, quota.spent + most))
        worthwhile = target == highest or target - quota.committed >= LEAST_RAISE * max(quota.target, quota.preseason)
        return quota.set_to(target) if target > quota.target and target >= quota.committed + 1 and worthwhile else quota

    def _room(self, changed: Plan, risk: HarvestRisk, reading: Outlook, provided_for: Collection[str]) -> float:
        """The largest harvest that leaves each fishery's measure with the chance that it needs.

        A raise past the pre-season harvest target must also leave room for the most generous measure of each fishery in
        `provided_for`.
        """
        room = math.inf
        for plan in (self.plans | {changed.fishery: changed}).values():
            rules = [rule for rule in plan.measures if rule.is_open] if plan.fishery in provided_for else [plan.rule]
            for rule in (rule for rule in rules if rule.needed):
                for level in reading.levels.get((plan.fishery, rule.name), ()):
                    if ALL in (*level.parts, *risk.mix) or level.parts.keys() & risk.mix.keys():
                        room = min(room, replace(risk, targets={ALL: level}).largest(1 - rule.needed))
        return room

    def _less_claim(self, plan: Plan, readings: Sequence[Outlook], open_ended: bool) -> list[Outlook]:
        """The outlooks after reserving the spare fish that this fishery could still use."""
        most = plan.under(min((rule.name for rule in plan.measures if rule.is_open), key=plan.strictness, default=None))
        for quota in plan.quotas:
            highest = max([quota.target, _highest(quota, open_ended), *(step.target for step in quota.steps)])
            most = most.with_quota(quota.set_to(int(min(highest, 10**9))))
        for size_class, fish in difference(most.deaths_to_come(), plan.deaths_to_come()).items():
            risks = [reading.risk(size_class) for reading in readings]
            spare = min(risk.at(plan.is_below).allowed(self.risk) if risk else 0 for risk in risks)
            readings = [
                reading.following({size_class: max(min(fish, spare), 0)}, plan.is_below) for reading in readings
            ]
        return list(readings)


def _highest(quota: Quota, open_ended: bool) -> float:
    """The most that a harvest target may be raised to without a step.

    It can pass its pre-season figure only if the fishery has no steps and did not start the season closed.
    """
    return math.inf if open_ended and quota.preseason and not quota.steps else quota.preseason


def _below_preseason(plan: Plan) -> int:
    """The number of fish by which a plan's harvest targets fall short of their pre-season figures."""
    return sum(max(quota.preseason - quota.target, 0) for quota in plan.quotas)


def _risk_of(plan: Plan, quota: Quota, reading: Outlook) -> HarvestRisk | None:
    """The risk of changing a harvest target. If it is for all sizes, it has the same mix as the measure's deaths."""
    if (risk := reading.risk(quota.size_class)) is None:
        return None
    deaths = plan.rule.deaths
    if quota.size_class == ALL and ALL not in (*deaths, *risk.mix) and (total := sum(deaths.values())):
        risk = replace(risk, mix={name: max(deaths.get(name, 0) / total, 1e-9) for name in risk.mix})
    return risk.at(quota.is_below)
