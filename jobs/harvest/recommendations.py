"""One recommendation for each of a stock's fisheries, on one day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from forecasts.core.evidence import ALL
from forecasts.harvest.advice import Recommendation, Situation, new_plans, recommendations
from forecasts.harvest.outlook import Outlook
from forecasts.harvest.plan import Direction, Plan
from forecasts.harvest.risk import added
from jobs.harvest.measures import JudgedMeasure, conditions_of, levels_needed, rules_digest
from jobs.harvest.risks import risks_by_class, run_mix
from jobs.records.decision import Decision
from jobs.settings.fisheries import Fishery
from jobs.stocks.account import Wait
from jobs.stocks.change import WEEK
from jobs.stocks.in_force import InForce, fisheries_on
from jobs.stocks.standing import Reading, Standing, standing_on
from jobs.stocks.state import StockState, once_per_state
from jobs.stocks.warm_water import warm_since
from jobs.store.measures import Recommended

MOST_OF_A_CLASS = 0.5  # a judgement: managers are warned of a harvest that would kill more than this share of a run


@dataclass(frozen=True)
class FisheryAdvice:
    """What is in force in one fishery (`now`), and what is recommended (`new`).

    targets         the recommendation for each harvest target
    measures        each measure's conditions, with the other fisheries as they stand
    warm_since      the day since which its warm-water rule has applied
    rests_on_doubt  the fishery is to be restricted, but another answer to the open questions would not restrict it
    waiting_for     the missing or doubtful data that rule out more fishing
    depletes        the share of each size class that would be killed, where more fishing would kill most of it
    """

    in_force: InForce
    now: Plan
    new: Plan
    targets: tuple[Recommendation, ...] = ()
    measures: tuple[JudgedMeasure, ...] = ()
    warm_since: date | None = None
    rests_on_doubt: bool = False
    waiting_for: Sequence[Wait] = ()
    depletes: Mapping[str, float] | None = None

    @property
    def fishery(self) -> Fishery:
        return self.in_force.fishery

    @property
    def direction(self) -> Direction:
        return self.now.direction_to(self.new)

    @property
    def changes_measure(self) -> bool:
        return self.new.measure != self.now.measure

    @property
    def closes(self) -> bool:
        return any(target.closes for target in self.targets) or (self.changes_measure and self.new.rule.closes)

    def judged(self, measure: str | None) -> JudgedMeasure | None:
        return next((judged for judged in self.measures if judged.measure.name == measure), None)

    @property
    def passed_over(self) -> tuple[JudgedMeasure, ...]:
        """The measures that are listed before the recommended one."""
        chosen = self.judged(self.new.measure)
        return self.measures[: self.measures.index(chosen)] if chosen else self.measures

    def target(self, size_class: str | None) -> Recommendation | None:
        return next((target for target in self.targets if target.quota.size_class == size_class), None)


@dataclass(frozen=True, eq=False)
class Recommendations:
    """The recommendations for a stock's fisheries, computed when first needed. There are none after the season."""

    standing: Standing
    risk: float

    @property
    def state(self) -> StockState:
        return self.standing.state

    @cached_property
    def _in_force(self) -> list[InForce]:
        return fisheries_on(self.state, self.standing.day)

    @cached_property
    def _conditions(self) -> dict[str, list[JudgedMeasure]]:
        fisheries = self.state.stock.fisheries.values()
        return {
            fishery.id: [conditions_of(self.standing, measure, self.risk) for measure in fishery.measures]
            for fishery in fisheries
        }

    def _plan(self, in_force: InForce) -> Plan:
        pairs = zip(self._conditions[in_force.fishery.id], in_force.plan.measures, strict=True)
        return replace(in_force.plan, measures=tuple(judged.completed(rule) for judged, rule in pairs))

    def _outlook(self, reading: Reading) -> Outlook:
        state, day, fisheries = reading.state, reading.day, self.state.stock.fisheries.values()
        measures = [(fishery.id, measure) for fishery in fisheries for measure in fishery.measures]
        classes = [name for fishery in fisheries for name in fishery.targets]
        classes += [name for _, measure in measures for name in (*measure.deaths, measure.size_class or ALL)]
        levels = {(fishery, measure.name): levels_needed(state, measure, day) for fishery, measure in measures}
        classes += [level.size_class for needed in levels.values() for level in needed]
        return Outlook(risks_by_class(state, classes, day), levels, run_mix(state, day))

    @cached_property
    def _tightened_today(self) -> list[Decision]:
        """The restrictions that were adopted since the latest count."""
        state, day = self.state, self.standing.day
        last_count = state.evidence.last_day(day)
        since = last_count if last_count and last_count >= state.window.start(self.standing.season) else day
        return [
            decision
            for in_force in self._in_force
            for decision in in_force.decisions
            if decision.outcome == "adopted" and decision.day >= since and _is_stricter(decision, in_force.plan)
        ]

    @cached_property
    def _warm(self) -> dict[str, date | None]:
        rules = ((fishery.id, fishery.warm_water) for fishery in self.state.stock.fisheries.values())
        return {name: warm_since(self.state, rule, self.standing.day) if rule else None for name, rule in rules}

    @cached_property
    def situation(self) -> Situation:
        """The inputs to the harvest rule.

        Fish spared by an adopted cut are not offered again until new counts arrive.
        """
        fisheries, adopted = self.state.stock.fisheries, self._tightened_today
        held = {name for name in fisheries if self.standing.waiting_for or self._warm[name]}
        short = {
            decision.size_class or ALL for decision in adopted if decision.is_on_measure or _was_for_the_run(decision)
        }
        return Situation(
            plans=[self._plan(in_force) for in_force in self._in_force],
            readings=[self._outlook(reading) for reading in self.standing.readings],
            risk=self.risk,
            held=held | {decision.fishery for decision in adopted},
            short=short,
            last_recommended=self._last_recommended,
        )

    @cached_property
    def plans(self) -> dict[str, Plan]:
        """The recommended plans, before any closure for warm water.

        If a stricter measure was recommended together with a cut, it stays recommended after the cut is adopted.
        """
        plans = new_plans(self.situation)
        for name, plan in plans.items() if self._tightened_today else ():
            if plan.measures and (last := self._remembered(name)):
                is_stricter = plan.strictness(last.measure) > plan.strictness(self._by_id[name].plan.measure)
                plans[name] = plan.under(max(plan.measure, last.measure, key=plan.strictness)) if is_stricter else plan
        return plans

    @cached_property
    def _by_id(self) -> dict[str, InForce]:
        return {in_force.fishery.id: in_force for in_force in self._in_force}

    @cached_property
    def fisheries(self) -> list[FisheryAdvice]:
        """The advice for each fishery, in order of priority."""
        if self.standing.has_ended or not self._in_force:
            return self.unchanged()
        targets = recommendations(self.situation, self.plans)
        return [
            self._advice(in_force, plan, tuple(target for target in targets if target.quota.fishery == plan.fishery))
            for in_force, plan in zip(self._in_force, self.situation.plans, strict=True)
        ]

    def unchanged(self) -> list[FisheryAdvice]:
        """Each fishery's plan in force, with no change recommended."""
        return [FisheryAdvice(in_force, in_force.announced, in_force.announced) for in_force in self._in_force]

    def of(self, fishery: str) -> FisheryAdvice:
        return next(advice for advice in self.fisheries if advice.fishery.id == fishery)

    def _advice(self, in_force: InForce, lasting: Plan, targets: tuple[Recommendation, ...]) -> FisheryAdvice:
        name, rule = in_force.fishery.id, in_force.fishery.warm_water
        now, new = lasting.under(in_force.measure), self.plans[name]
        is_tightened = lasting.direction_to(new) == "tighten"
        at_least = [new.measure]
        if rule and self._warm[name]:
            at_least.append(rule.measure)
        if name in self.situation.held or any(target.action == "cut" for target in targets):
            at_least.append(in_force.measure)
        return FisheryAdvice(
            in_force,
            now,
            new.under(max(at_least, key=new.strictness)),
            targets,
            tuple(self._judged(lasting, judged) for judged in self._conditions[name]),
            self._warm[name],
            rests_on_doubt=is_tightened and any(lasting.direction_to(p[name]) != "tighten" for p in self._by_reading),
            waiting_for=self.standing.waiting_for,
            depletes=self._depletes(lasting, new),
        )

    @cached_property
    def _by_reading(self) -> list[dict[str, Plan]]:
        """The plans that each possible answer to the open questions would give by itself."""
        readings = self.situation.readings if self.standing.questions else ()
        usable = (outlook for outlook in readings if outlook.risks or any(outlook.levels.values()))
        return [new_plans(replace(self.situation, readings=[reading])) for reading in usable]

    def _judged(self, plan: Plan, judged: JudgedMeasure) -> JudgedMeasure:
        measure, under = judged.measure, plan.under(judged.measure.name)
        outlooks = [reading.changed(plan, under) for reading in self.situation.readings]
        risks = [risk.risk() for outlook in outlooks for risk in filter(None, map(outlook.risk, outlook.risks))]
        is_known = bool(measure.deaths or measure.closed)
        judged = replace(
            judged,
            deaths=under.deaths_to_come() if is_known else None,
            chance_of_target=1 - max(risks) if risks else None,
        )
        if measure.above is None:
            return judged
        cases = [
            [(outlook.chance_of(level), level) for level in outlook.levels[plan.fishery, measure.name]]
            for outlook in outlooks
        ]
        if not all(cases):
            return replace(judged, chance=0.0)
        chance, level = min((case for by_level in cases for case in by_level), key=lambda case: case[0])
        return replace(judged, level=level, chance=chance)

    def _depletes(self, old: Plan, new: Plan) -> dict[str, float]:
        if old.direction_to(new) != "loosen":
            return {}
        outlook = alone = self.situation.readings[0].changed(old, new)
        for plan in self.situation.plans:
            outlook = outlook if plan is old else outlook.changed(plan, self.plans[plan.fishery])
        more = added(outlook.above, outlook.below)
        taken = [name for name, fish in added(alone.above, alone.below).items() if fish > 0]
        shares = {name: share_killed(self.standing, name, more[name]) for name in taken}
        return {name: share for name, share in shares.items() if share > MOST_OF_A_CLASS}

    def _remembered(self, fishery: str) -> Recommended | None:
        """The measure that was stored as recommended in the past week, by an update or a decision."""
        state, day = self.state, self.standing.day
        rules = rules_digest(state, state.stock.fisheries[fishery], day, self.risk)
        first, last = max(day - WEEK, state.window.start(self.standing.season)), state.known_through(day)
        recent = (row for row in reversed(state.stored.recommended_measures) if first <= row.day <= last)
        return next((row for row in recent if row.rules == rules), None)

    def _last_recommended(self, fishery: str) -> str | None:
        """The measure last recommended, from the store or else worked out from the counts of a week ago."""
        if remembered := self._remembered(fishery):
            return remembered.measure
        state, day = self.state, self.standing.day
        opening, last_count = state.window.start(self.standing.season), state.evidence.last_day(day)
        if day - WEEK < opening or last_count is None or last_count < opening:  # the forecast has not moved yet
            return None
        return recommendations_on(state, day - WEEK, self.risk).plans[fishery].measure

    def to_remember(self) -> list[Recommended]:
        state, day = self.state, self.standing.day
        return [
            Recommended(
                name, state.known_through(day), self.plans[name].measure, rules_digest(state, fishery, day, self.risk)
            )
            for name, fishery in state.stock.fisheries.items()
            if fishery.measures and not self.standing.has_ended
        ]


def recommendations_on(state: StockState, as_of: date | None = None, risk: float | None = None) -> Recommendations:
    """The recommendations for a day and a risk, which default to the stock's own."""
    return _recommendations(state, standing_on(state, as_of), risk or state.stock.risk)


@once_per_state
def _recommendations(state: StockState, standing: Standing, risk: float) -> Recommendations:
    return Recommendations(standing, risk)


def share_killed(standing: Standing, size_class: str, more: float) -> float:
    """The share of a size class's median run that would die, with this many more deaths than are expected."""
    state = standing.state
    account = standing.account(size_class if size_class in state.classes else state.served_classes[-1])
    deaths = (account.deaths_so_far or 0) + (account.deaths_expected or 0) + more
    return min(deaths / account.run, 1.0) if account.run > 0 else 0.0


def _is_stricter(decision: Decision, plan: Plan) -> bool:
    """Whether a decision restricted the fishery. A closure for warm water is not in the plan, and does not count."""
    if decision.is_on_measure:
        return decision.measure == plan.measure and plan.strictness(decision.measure) > plan.strictness(
            decision.previous_measure
        )
    return bool(decision.closes) or (decision.target or 0) < (decision.previous or 0)


def _was_for_the_run(decision: Decision) -> bool:
    """Whether a decision was made to protect the run, and not merely because a harvest target was filled."""
    return (decision.target or 0) < (decision.previous or 0) or (decision.risk_with_decision or 0) > (
        decision.risk_limit or 1
    )
