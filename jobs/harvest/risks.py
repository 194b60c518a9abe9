"""Which of a stock's targets a harvest bears on."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from forecasts.core.evidence import ALL
from forecasts.core.messages import RuncastError
from forecasts.harvest.advice import HarvestRisk, Quota
from forecasts.harvest.targets import ClassContribution, TargetForecast
from jobs.questions.question import Question
from jobs.stocks.readings import other_readings
from jobs.stocks.removals import season_removals
from jobs.stocks.reporting import target_forecast
from jobs.stocks.state import StockState


def harvest_risk_for(state: StockState, size_class: str, as_of: date) -> HarvestRisk | None:
    """None where no target bears on the class. A harvest of `all` is unsorted, so it is mixed as the run is."""
    size_class, levels = forecast_class(state, size_class), state.stock.targets.by_class
    if size_class != ALL:
        names = [name for name in (size_class, ALL) if name in levels]
    else:
        names = list(levels) if state.classes or not levels else [ALL]
    targets = {name: _fished(state, found) for name in names if (found := target_forecast(state, name, as_of))}
    if not targets:
        return None
    parts = {name: part for target in targets.values() for name, part in target.parts.items()}
    forecast = state.forecast(size_class, as_of)
    removals = parts[size_class].removals if size_class in parts else season_removals(state, forecast)
    left = TargetForecast("spawners", 0, {size_class: ClassContribution(forecast, removals)}).distribution()
    unsorted = size_class == ALL and set(parts) != {ALL}
    return HarvestRisk(targets, _run_mix(state, as_of) if unsorted else {size_class: 1.0}, left)


def forecast_class(state: StockState, size_class: str) -> str:
    """The class whose forecast stands for this one: its own, else that of the whole run."""
    return size_class if size_class in state.classes else state.served_classes[-1]


def quota_risks(state: StockState, quotas: Iterable[Quota], as_of: date) -> dict[str, HarvestRisk]:
    """By size class, leaving out those that have no target or cannot be forecast."""
    return _by_class(state, (one.size_class for one in quotas if one.size_class in (ALL, *state.classes)), as_of)


def _by_class(state: StockState, size_classes: Iterable[str], as_of: date) -> dict[str, HarvestRisk]:
    found = {}
    for name in dict.fromkeys(size_classes):
        with suppress(RuncastError):
            if harvest_risk := harvest_risk_for(state, name, as_of):
                found[name] = harvest_risk
    return found


def risks_otherwise(
    state: StockState, open_questions: Sequence[Question], size_class: str, as_of: date
) -> list[HarvestRisk | None]:
    """For each other reading of the data. None for one that gives no forecast, and so supports no harvest."""
    readings = other_readings(state, open_questions, as_of)
    return [_by_class(other, [size_class], day).get(size_class) for other, day in readings]


def _fished(state: StockState, target: TargetForecast) -> TargetForecast:
    """No harvest changes the returns, so a target for returns is read as the fish that must be left."""
    if target.unit != "returns":
        return target
    parts = {
        name: ClassContribution(part.forecast, season_removals(state, part.forecast))
        for name, part in target.parts.items()
    }
    return replace(target, parts=parts)


def _run_mix(state: StockState, as_of: date) -> dict[str, float]:
    medians = {name: max(state.forecast(name, as_of).distribution.median, 1) for name in state.classes}
    return {name: median / sum(medians.values()) for name, median in medians.items()}
