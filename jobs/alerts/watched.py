"""The figures that alerts watch, and a summary of them short enough for a phone."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message, RuncastError
from forecasts.core.result import Forecast
from forecasts.harvest.zones import POINTS
from jobs.harvest import sentences
from jobs.harvest.advice import Advice
from jobs.harvest.recommendations import FisheryAdvice, Recommendations, recommendations_on
from jobs.harvest.waiting import NextWeek
from jobs.questions.question import Question
from jobs.stocks.document import forecast_summary
from jobs.stocks.report import Report
from jobs.stocks.reporting import counts_to_check, make_report
from jobs.stocks.standing import Standing, standing_on
from jobs.stocks.state import StockState
from jobs.text import brief
from jobs.text import forecast as wording
from jobs.text.summary import ForecastSummary


@dataclass(frozen=True)
class WatchedClass:
    """The watched figures of one size class. `advice` is None without a target, and once the season is over.

    `least_chances` are the lowest chances under any answer to the open questions.
    """

    report: Report
    forecast: ForecastSummary
    chances: Mapping[str, float]
    least_chances: Mapping[str, float]
    advice: Advice | None


@dataclass(frozen=True)
class AlertSnapshot:
    """A stock's watched figures at one update."""

    state: StockState
    classes: Mapping[str, WatchedClass]
    for_fisheries: Recommendations
    fisheries: list[FisheryAdvice]

    @classmethod
    def of(cls, state: StockState, reports: Mapping[str, Report]) -> Self:
        """Take a snapshot in which each target and reference point is watched once.

        The sum of several size classes is watched only if it has a target or a point of its own.
        """
        any_report, alone = next(iter(reports.values())), len(reports) == 1
        rules = state.rules_on(any_report.forecast.as_of)
        classes_with_level = {f"exceeds_{name}": rules.level(name).by_class for name in ("target", *POINTS)}
        classes = {}
        for name, report in reports.items():
            wanted = {
                chance: alone or (name in classes_with_level[chance] if chance in classes_with_level else name != ALL)
                for chance, levels in state.stock.alerts.levels.items()
                if levels or chance in classes_with_level
            }
            if any(wanted.values()) or name != ALL:
                forecast = forecast_summary(report)
                chances = {key: reference.chance for key, reference in forecast.references.items() if wanted.get(key)}
                advice = _advice(state, report) if alone or name in rules.protected.by_class else None
                classes[name] = WatchedClass(report, forecast, chances, _least_chances(state, report, chances), advice)
        recommendations, fisheries = recommendations_on(state, any_report.forecast.as_of), []
        with suppress(RuncastError):  # removals with no class cannot be shared out unless every class is forecast
            fisheries = recommendations.fisheries
        return cls(state, classes, recommendations, fisheries)

    @property
    def standing(self) -> Standing:
        return self.for_fisheries.standing

    @property
    def to_act_on(self) -> list[FisheryAdvice]:
        return [advice for advice in self.fisheries if advice.direction != "hold"]

    @cached_property
    def _next_week(self) -> NextWeek:
        return NextWeek(self.for_fisheries)

    def recommendation(self, advice: FisheryAdvice) -> Message:
        """A fishery's recommendation in full, with the chance that another week would change it."""
        waiting = self._next_week.for_fishery(advice)
        on_waiting = [sentences.waiting_sentence(waiting, self.standing.day)] if waiting else []
        return Message("Recommended for {text}", text=wording.joined(sentences.fishery_sentence(advice), *on_waiting))

    def in_force(self, everything: bool) -> Iterator[Message]:
        """Yield each fishery's state. Every alert has the closures, overruns and decisions outside the rules."""
        for advice in self.fisheries if not self.standing.has_ended else ():
            if everything or advice.in_force.is_notable:
                yield Message("In force for {text}", text=sentences.state_sentence(advice.in_force))

    @property
    def forecast(self) -> Forecast:
        """The forecast of any one size class, which gives the date and the season."""
        return next(iter(self.classes.values())).report.forecast

    @property
    def questions(self) -> tuple[Question, ...]:
        return next(iter(self.classes.values())).report.questions

    def bulletin(self) -> Iterator[str]:
        """Yield the lines of a bulletin: how the run is doing, what is in force, and what is recommended."""
        for watched in self.classes.values():
            yield wording.headline(watched.forecast)
            yield from self._why_it_moved(watched.forecast)
            if watched.forecast.estimated_to_date:
                yield wording.count_so_far(watched.forecast)
            at_points = [name for name in watched.chances if name.removeprefix("exceeds_") in POINTS]
            others = (name for name in watched.chances if name not in at_points)
            yield from (wording.chance_sentence(watched.forecast, name) for name in others)
            if at_points:
                yield from wording.status_sentences(watched.forecast)
        yield from self.in_force(everything=True)
        yield from map(self.recommendation, self.to_act_on)
        for advice in filter(None, (watched.advice for watched in self.classes.values())):
            yield advice.sentence
            yield from advice.notes

    def brief_bulletin(self) -> Iterator[str]:
        """Yield a short bulletin. What a manager must act on comes first, as there may be room for nothing else."""
        yield from map(sentences.brief_sentence, self.to_act_on)
        notable = (advice.in_force for advice in self.fisheries if advice.direction == "hold")
        yield from (
            sentences.state_sentence(in_force)
            for in_force in notable
            if in_force.is_notable and not self.standing.has_ended
        )
        for watched in self.classes.values():
            first = [name for name in ("exceeds_target", "exceeds_limit") if name in watched.chances][:1]
            yield from (brief.chance(watched.forecast, name) for name in first)
        yield from (brief.run(watched.forecast) for watched in self.classes.values())

    def counts_to_check(self) -> list[str]:
        forecasts = (watched.report.forecast for watched in self.classes.values())
        return list(dict.fromkeys(text for forecast in forecasts for text in counts_to_check(self.state, forecast)))

    def headlines(self) -> Iterator[str]:
        for watched in self.classes.values():
            yield wording.headline(watched.forecast)
            yield from self._why_it_moved(watched.forecast)
        yield from self.in_force(everything=False)

    def _why_it_moved(self, forecast: ForecastSummary) -> list[Message]:
        """Say why the forecast has moved, unless a question is open, since its answer could undo the move."""
        return [] if self.questions else wording.since_last_week(forecast)

    def cautions(self) -> Iterator[str]:
        """Yield the cautions that end an alert. A doubtful count is given in full, as it may have caused the alert."""
        forecasts = [watched.report.forecast for watched in self.classes.values()]
        through = max((f.data_through for f in forecasts if f.data_through), default=None)
        if through is None or through < self.forecast.as_of or self.state.window.contains(self.state.today):
            yield wording.counts_run_to(through)
        yield from self.counts_to_check()
        yield from dict.fromkeys(text for watched in self.classes.values() for text in watched.report.sites_added)
        if any(forecast.warnings for forecast in forecasts):
            yield Message("The forecast has warnings. Read them on the river's page.")


def _least_chances(state: StockState, report: Report, chances: Mapping[str, float]) -> dict[str, float]:
    def chances_in(reading: StockState, day: date) -> Mapping[str, float]:
        if reading is state:
            return chances
        references = forecast_summary(make_report(reading, report.forecast.size_class, day)).references
        return {name: reference.chance for name, reference in references.items()}

    readings = standing_on(state, report.forecast.as_of).by_each_reading(chances_in)
    return {name: min((reading or {}).get(name, 0) for reading in readings) for name in chances}


def _advice(state: StockState, report: Report) -> Advice | None:
    if report.forecast.closed or standing_on(state, report.forecast.as_of).has_ended:
        return None
    advice = Advice(state, report, state.stock.risk)
    with suppress(RuncastError):
        return advice if advice.harvest_risk else None
    return None
