"""The figures that alerts watch, and a summary of them short enough for a phone."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message, RuncastError
from forecasts.core.result import Forecast
from forecasts.core.rounding import round_fish
from forecasts.harvest.advice import Recommendation
from jobs.harvest.advice import Advice, recommendations, season_is_over
from jobs.stocks.document import probabilities
from jobs.stocks.report import Report
from jobs.stocks.state import StockState
from jobs.stocks.suspect_counts import doubtful_counts
from jobs.text.harvest import chance_text, recommendation_sentence
from jobs.text.translation import size_class_label


@dataclass(frozen=True)
class Watched:
    """One size class. `advice` is None without a target, and once the season is over."""

    report: Report
    chances: Mapping[str, float]
    advice: Advice | None

    @property
    def fish(self) -> str:
        return size_class_label(self.report.forecast.size_class)

    def event(self, name: str) -> Message:
        """What one of the chances is the chance of."""
        forecast, outlook = self.report.forecast, self.report.outlook
        if name == "exceeds_last_year":
            return Message("beating last year's {number:,.0f} {fish}", number=forecast.last_year, fish=self.fish)
        if name == "exceeds_five_year_mean":
            mean = forecast.five_year_mean
            return Message("beating the five-year mean of {number:,.0f} {fish}", number=mean, fish=self.fish)
        assert outlook is not None
        target = {"number": outlook.target, "fish": self.fish}
        return {
            "returns": Message("meeting the target for {fish} ({number:,.0f} returns)", **target),
            "spawners": Message("meeting the target for {fish} ({number:,.0f} spawners)", **target),
            "eggs": Message("meeting the target for {fish} ({number:,.0f} eggs)", **target),
        }[outlook.unit]

    def chance(self, name: str) -> Message:
        return chance_text(self.chances[name], self.report.forecast.closed)


@dataclass(frozen=True)
class AlertSnapshot:
    state: StockState
    classes: Mapping[str, Watched]
    recommendations: list[Recommendation]

    @classmethod
    def of(cls, state: StockState, reports: Mapping[str, Report]) -> Self:
        """Each target is watched once. The sum of several classes is watched only for a target of its own."""
        targets, alone = state.stock.targets.by_class, len(reports) == 1
        classes = {}
        for name, report in reports.items():
            wanted = {
                chance: alone or (name in targets if chance == "exceeds_target" else name != ALL)
                for chance, levels in state.stock.alerts.levels.items()
                if levels or chance == "exceeds_target"
            }
            chances = {key: p for key, p in probabilities(report).items() if p is not None and wanted.get(key)}
            if any(wanted.values()) or name != ALL:
                classes[name] = Watched(
                    report, chances, _advice(state, report) if "exceeds_target" in chances else None
                )
        found = []
        with suppress(RuncastError):  # removals with no class cannot be shared out unless every class is forecast
            found = recommendations(state, next(iter(reports.values())).forecast.as_of, state.stock.risk)
        return cls(state, classes, found)

    @property
    def forecast(self) -> Forecast:
        """Any class's, for the date and the season."""
        return next(iter(self.classes.values())).report.forecast

    def summary(self) -> Iterator[str]:
        for watched in self.classes.values():
            yield _forecast_sentence(watched)
            for name in watched.chances:
                yield Message(
                    "The chance of {event} is {chance}.", event=watched.event(name), chance=watched.chance(name)
                )
            if watched.advice:
                yield watched.advice.sentence
        for advice in self.recommendations:
            if advice.action != "hold":
                yield recommendation_sentence(self.state.stock, advice)

    def forecasts(self) -> Iterator[str]:
        return map(_forecast_sentence, self.classes.values())

    def cautions(self) -> Iterator[str]:
        """A count that looks mistyped is spelt out, as it may be the whole cause of the alert."""
        forecasts = [watched.report.forecast for watched in self.classes.values()]
        if (through := max((f.data_through for f in forecasts if f.data_through), default=None)) is None:
            yield Message("Nothing has been counted yet this season.")
        elif through < self.forecast.as_of or self.state.window.contains(self.state.today):
            yield Message("The counts run to {day}.", day=through)
        yield from dict.fromkeys(text for forecast in forecasts for text in doubtful_counts(self.state, forecast))
        if any(forecast.warnings for forecast in forecasts):
            yield Message("The forecast has warnings: read them on its page.")


def _advice(state: StockState, report: Report) -> Advice | None:
    if report.forecast.closed or season_is_over(state, report.forecast.as_of):
        return None
    advice = Advice(state, report, state.stock.risk)
    with suppress(RuncastError):
        return advice if advice.prospect else None
    return None


def _forecast_sentence(watched: Watched) -> Message:
    forecast = watched.report.forecast
    low, middle, high = (forecast.distribution.quantile(level) for level in (0.1, 0.5, 0.9))
    about = {"season": forecast.season, "fish": watched.fish, "middle": round_fish(middle, high - low)}
    if forecast.closed:
        return Message("The {season} run was {middle:,} {fish}.", **about)
    return Message(
        "The {season} run is forecast at about {middle:,} {fish}, with an 80% chance of {low:,} to {high:,}.",
        **about,
        low=round_fish(low, high - low),
        high=round_fish(high, high - low),
    )
