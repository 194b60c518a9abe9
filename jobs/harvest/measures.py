"""Each fishery's measure: the one in force, and the one recommended."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta

from forecasts.core.calendar import in_year
from forecasts.core.evidence import ALL
from forecasts.core.messages import RuncastError
from forecasts.harvest.measures import Condition, depends_on_the_last, recommend_measure
from forecasts.harvest.targets import TargetForecast
from jobs.questions.question import Question
from jobs.settings.fisheries import Fishery, Measure
from jobs.stocks.history import History
from jobs.stocks.levels import level_forecast, named_level
from jobs.stocks.readings import other_readings
from jobs.stocks.removals import known_through
from jobs.stocks.state import StockState
from jobs.store.measures import Recommended

WEEK = timedelta(7)


@dataclass(frozen=True)
class JudgedMeasure:
    """What is known of one measure's condition on one day, by the worst of its size classes and of the readings.

    level      the forecast in the unit of its level. None where it names none, or that cannot be judged
    chance     of reaching that level
    years_met  the recent seasons that did
    """

    measure: Measure
    first_day: date | None
    needed: float
    level: TargetForecast | None = None
    chance: float = 1.0
    years_met: int = 0

    def has_begun(self, day: date) -> bool:
        return self.first_day is None or day >= self.first_day

    @property
    def has_record(self) -> bool:
        return self.years_met >= (self.measure.years_met or 0)

    def condition(self, day: date) -> Condition:
        return Condition(self.measure.name, self.has_begun(day) and self.has_record, self.chance, self.needed)


@dataclass(frozen=True)
class MeasureAdvice:
    """`day` is the date on which it would take effect. `recommended` is None where no measure's condition holds."""

    fishery: Fishery
    day: date
    measures: tuple[JudgedMeasure, ...]
    in_force: str | None
    recommended: str | None

    @property
    def action(self) -> str:
        return "hold" if self.recommended == self.in_force else "change"

    @property
    def chosen(self) -> JudgedMeasure | None:
        return next((one for one in self.measures if one.measure.name == self.recommended), None)

    @property
    def passed_over(self) -> tuple[JudgedMeasure, ...]:
        """Those listed before it, whose conditions do not hold."""
        return self.measures[: self.measures.index(self.chosen)] if self.chosen else self.measures


def measure_advice(
    state: StockState, as_of: date, risk: float, open_questions: Sequence[Question]
) -> list[MeasureAdvice]:
    """For each fishery that has measures; none once the season is over."""
    fisheries = [] if state.is_over(as_of) else [one for one in state.stock.fisheries.values() if one.measures]
    return [_advice(state, fishery, as_of, risk, open_questions) for fishery in fisheries]


def _advice(
    state: StockState, fishery: Fishery, as_of: date, risk: float, open_questions: Sequence[Question]
) -> MeasureAdvice:
    day, judged = known_through(state, as_of), judge_measures(state, fishery, as_of, risk, open_questions)
    conditions = [one.condition(day) for one in judged]
    last = _last_recommended(state, fishery, as_of, risk) if depends_on_the_last(conditions) else None
    recommended = recommend_measure(conditions, last)
    return MeasureAdvice(fishery, day, judged, measure_in_force(state, fishery, as_of), recommended)


def _last_recommended(state: StockState, fishery: Fishery, as_of: date, risk: float) -> str | None:
    """As an update or a decision of the past week found it. With none, as it would have been a week ago."""
    season, rules = state.window.season_of(as_of), _rules_digest(state, fishery, as_of, risk)
    opening, before = state.window.start(season), as_of - WEEK
    for one in reversed(state.recommended_measures):
        if one.rules == rules and max(before, opening) <= one.day <= known_through(state, as_of):
            return one.measure
    last_count = state.evidence.last_day(as_of)
    if before < opening or last_count is None or last_count < opening:  # the forecast has not moved yet
        return None
    return _advice(state, fishery, before, risk, state.open_questions(before)).recommended


def _rules_digest(state: StockState, fishery: Fishery, as_of: date, risk: float) -> str:
    return hashlib.sha256(repr((fishery.id, fishery.measures, state.rules_on(as_of), risk)).encode()).hexdigest()[:16]


def to_remember(state: StockState, advice: MeasureAdvice, risk: float) -> Recommended:
    rules = _rules_digest(state, advice.fishery, advice.day, risk)
    return Recommended(advice.fishery.id, advice.day, advice.recommended, rules)


def measure_in_force(state: StockState, fishery: Fishery, as_of: date) -> str | None:
    """As last decided this season."""
    season, through = state.window.season_of(as_of), known_through(state, as_of)
    for one in reversed(state.decisions):
        if one.is_on_measure and (one.fishery, one.season) == (fishery.id, season) and one.day <= through:
            return one.measure
    return opening_measure(fishery)


def opening_measure(fishery: Fishery) -> str | None:
    """A season starts with the measure that has no condition, if there is one."""
    return next((measure.name for measure in fishery.measures if measure.always_holds), None)


def judge_measures(
    state: StockState, fishery: Fishery, as_of: date, risk: float, open_questions: Sequence[Question] = ()
) -> tuple[JudgedMeasure, ...]:
    """While questions are open, a condition must hold however they are answered."""
    readings = [(state, as_of), *other_readings(state, open_questions, as_of)]
    judged = []
    for measure in fishery.measures:
        needed = 0.0 if measure.above is None else measure.chance or 1 - risk
        bare = JudgedMeasure(measure, first_day(state, measure, state.window.season_of(as_of)), needed)
        cases = [_judged(bare, one, name, day) for one, day in readings for name in level_classes(one, measure, day)]
        worst = min(cases, key=lambda one: one.chance, default=bare)
        judged.append(replace(worst, years_met=min((one.years_met for one in cases), default=0)))
    return tuple(judged)


def level_classes(state: StockState, measure: Measure, as_of: date) -> list[str]:
    """The size classes that must each reach the measure's level."""
    if measure.above is None:
        return []
    if measure.size_class:
        return [measure.size_class]
    return list(state.rules_on(as_of).level(measure.above).by_class if state.classes else ()) or [ALL]


def _judged(bare: JudgedMeasure, state: StockState, size_class: str, as_of: date) -> JudgedMeasure:
    """A level that cannot be judged is not met."""
    measure = bare.measure
    assert measure.above
    with suppress(RuncastError):
        if level := named_level(state, state.rules_on(as_of), measure.above, size_class):
            forecast = level_forecast(state, level, as_of)
            record = History(state, as_of).last(measure.above, size_class, measure.of_last) if measure.years_met else []
            return replace(bare, level=forecast, chance=forecast.chance(), years_met=sum(one.met for one in record))
    return replace(bare, chance=0.0)


def first_day(state: StockState, measure: Measure, season: int) -> date | None:
    if measure.first_day is None:
        return None
    day = in_year(season, measure.first_day)
    return day if state.window.season_of(day) == season else in_year(season + 1, measure.first_day)
