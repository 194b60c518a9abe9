"""A report as the JSON that the API serves, the command line prints and the store keeps."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from forecasts.core.distribution import Distribution
from forecasts.core.result import Forecast, Interval, RetrospectiveSkill
from forecasts.core.target import chance_of_meeting
from forecasts.harvest.targets import TargetForecast
from forecasts.version import __version__
from jobs.stocks.report import Report
from jobs.text.summary import ForecastSummary

# A judgement: no forecast's tails are known well enough to claim more certainty than this.
LEAST_CHANCE = 0.001


def forecast_document(report: Report, threshold: float | None = None) -> dict[str, Any]:
    """Stored documents are never rewritten, so they lack any field added later: docs/recipes/forecast-field.md."""
    forecast, target = report.forecast, report.target
    references = {
        "target": target and target.level,
        "last_year": figure(forecast.last_year),
        "five_year_mean": figure(forecast.five_year_mean),
    }
    return {
        "questions": [question.document() for question in report.questions],
        "stock": report.stock,
        "simulated": report.simulated,
        "size_class": forecast.size_class,
        "season": forecast.season,
        "as_of": forecast.as_of.isoformat(),
        "data_through": forecast.data_through and forecast.data_through.isoformat(),
        "count_to_date": figure(forecast.count_to_date),
        "estimated_to_date": figure(forecast.estimated_to_date),
        "estimated_in_past_seasons": {str(year): figure(fish) for year, fish in forecast.past_estimated.items()},
        "closed": forecast.closed,
        "quantiles": quantiles(forecast.distribution),
        "references": references if threshold is None else references | {"threshold": threshold},
        "probabilities": probabilities(report, threshold=threshold),
        "target": target and _target(target),
        "models": [
            {
                "name": model.name,
                "weight": round(model.weight, 6),
                "quantiles": quantiles(model.distribution),
                "probabilities": probabilities(report, model.name, threshold),
                "record": _record(model.record),
            }
            for model in forecast.models
        ],
        "left_out": [{"name": name, "reason": reason} for name, reason in forecast.left_out.items()],
        "record": _record(forecast.record),
        "first_useful_week": forecast.first_useful_week,
        "timing": _timing(forecast),
        "warnings": [*(question.numbered for question in report.questions), *report.warnings],
        "version": __version__,
    }


def forecast_summary(report: Report) -> ForecastSummary:
    """What the wording and the pages read. The single models are left out, as they are most of the work."""
    return ForecastSummary.of(forecast_document(replace(report, forecast=replace(report.forecast, models=()))))


def probabilities(report: Report, model: str | None = None, threshold: float | None = None) -> dict[str, float | None]:
    """For one model, or for the ensemble: the chance of meeting the target, and of beating each other reference."""
    forecast, target = report.forecast, report.target
    returns = next((m.distribution for m in forecast.models if m.name == model), forecast.distribution)
    levels = {"last_year": forecast.last_year, "five_year_mean": forecast.five_year_mean}
    if threshold is not None:
        levels["threshold"] = threshold
    chances: dict[str, float | None] = {"exceeds_target": None}
    if target:
        result = target.distribution(model=model)
        chances["exceeds_target"] = stated_chance(chance_of_meeting(result, target.level), _is_known(result))
    for name, level in levels.items():
        chance = None if level is None else returns.exceeds(level)
        chances[f"exceeds_{name}"] = stated_chance(chance, _is_known(returns))
    return chances


def _is_known(distribution: Distribution) -> bool:
    return bool(distribution.values[0] == distribution.values[-1])


def stated_chance(chance: float | None, settled: bool = False) -> float | None:
    """0 and 1 are kept for an outcome that is known."""
    if chance is None or (settled and chance in (0, 1)):
        return chance
    return round(min(max(chance, LEAST_CHANCE), 1 - LEAST_CHANCE), 4)


def figure(value: float | None) -> float | None:
    """Whole fish as integers, and anything else to two decimals."""
    if value is None:
        return None
    rounded = round(float(value), 2)
    return int(rounded) if rounded.is_integer() else rounded


def quantiles(distribution: Distribution) -> dict[str, float | None]:
    return {str(level): figure(value) for level, value in distribution.quantiles().items()}


def _target(target: TargetForecast) -> dict[str, Any]:
    removals = [] if target.unit == "returns" else removals_allowed_for(target)
    return {"on": target.unit, "quantiles": quantiles(target.distribution()), "removals": removals}


def removals_allowed_for(target: TargetForecast) -> list[dict[str, Any]]:
    """By size class. Removals that depend on the size of the run are given for the median run."""
    removals = []
    for name, part in target.parts.items():
        known = part.removals
        typical = known.total(np.full(len(known.recent_rates) or 1, part.forecast.distribution.median)).mean()
        removals.append(
            {
                "size_class": name,
                "to_date": figure(known.to_date),
                "still_expected": figure(typical - known.to_date),
                "from_recent_seasons": bool(known.recent_rates),
            }
        )
    return removals


def _record(record: RetrospectiveSkill | None) -> dict[str, Any] | None:
    return {name: round(value, 4) for name, value in asdict(record).items()} if record else None


def _timing(forecast: Forecast) -> dict[str, Any] | None:
    def points(interval: Interval | None, digits: int) -> dict[str, float] | None:
        return interval and {k: round(float(v), digits) for k, v in zip(("0.1", "0.5", "0.9"), interval, strict=True)}

    if (timing := forecast.timing) is None:
        return None
    return {"share_passed": points(timing.share_passed, 3), "days_late": points(timing.days_late, 1)}
