"""A report as the JSON that the API serves, the command line prints and the store keeps."""

from collections.abc import Collection, Sequence
from dataclasses import asdict, replace
from typing import Any, TypeVar

from forecasts.core.distribution import Distribution
from forecasts.core.lognormal import cv_of
from forecasts.core.result import Forecast, Interval, RetrospectiveSkill
from forecasts.core.target import chance_of_meeting
from forecasts.harvest.targets import JudgedSeason, TargetForecast
from forecasts.harvest.zones import POINTS, goal_range_chances, zone_chances
from forecasts.version import __version__
from jobs.stocks.report import Report
from jobs.text.change import why_it_moved
from jobs.text.summary import ForecastSummary, Spread

# A judgement: no forecast's tails are known well enough to claim more certainty than this.
LEAST_CHANCE = 0.001

Chance = TypeVar("Chance", float, float | None)


def forecast_document(report: Report, threshold: float | None = None) -> dict[str, Any]:
    """Stored documents are never rewritten, so they lack any field added later: docs/recipes/forecast-field.md."""
    forecast, target = report.forecast, report.target
    references = {
        "target": target and target.level,
        "last_year": figure(forecast.last_year),
        "five_year_mean": figure(forecast.five_year_mean),
    }
    at_points = {name: chance_of(point) for name, point in report.points.items()}
    chances = probabilities(report, threshold=threshold) | {f"exceeds_{name}": p for name, p in at_points.items()}
    return {
        "questions": [question.document() for question in report.questions],
        "stock": report.stock,
        "simulated": report.simulated,
        "size_class": forecast.size_class,
        "season": forecast.season,
        "as_of": forecast.as_of.isoformat(),
        "data_through": forecast.data_through and forecast.data_through.isoformat(),
        "count_to_date": figure(forecast.count_to_date),
        "sites_added": _sites_added(report),
        "estimated_to_date": figure(forecast.estimated_to_date),
        "estimated_in_past_seasons": {str(year): figure(fish) for year, fish in forecast.past_estimated.items()},
        "closed": forecast.closed,
        "quantiles": quantiles(forecast.distribution),
        "since_last_week": _since_last_week(report),
        "references": references if threshold is None else references | {"threshold": threshold},
        "probabilities": chances,
        "target": target and _target(target),
        "reference_points": _reference_points(report),
        "zones": _zones(at_points),
        "goal_range": _goal_range(chances["exceeds_target"], at_points),
        "last_five_seasons": {name: _seasons_met(seasons) for name, seasons in report.last_seasons.items()},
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
    chances = {"exceeds_target": chance_of(target, model) if target else None}
    for name, level in levels.items():
        chance = None if level is None else returns.exceeds(level)
        chances[f"exceeds_{name}"] = stated_chance(chance, returns.is_certain)
    return chances


def chance_of(level: TargetForecast, model: str | None = None) -> float:
    """The stated chance of meeting a target or a reference point."""
    result = level.distribution(model=model)
    return stated_chance(chance_of_meeting(result, level.level), result.is_certain)


def _since_last_week(report: Report) -> dict[str, Any] | None:
    if (change := report.change) is None:
        return None
    returns = Spread.from_json(quantiles(report.forecast.distribution))
    parts = change.parts(returns.middle)
    found = {
        "as_of": change.earlier.as_of.isoformat(),
        "issued": change.issued,
        "quantiles": change.earlier.get("quantiles"),
        "exceeds_target": change.earlier.chance,
        "change": sum(parts.values()),
        **parts,
        "other_causes": sorted(change.other_causes) if parts["other"] else [],
    }
    return found | {"text": str(why_it_moved(report.forecast.size_class, returns, found))}


def _sites_added(report: Report) -> list[dict[str, Any]]:
    counts = report.forecast.site_counts
    return [
        {"id": site, "name": report.site_names[site], "count_to_date": figure(fish)}
        for site, fish in (counts.items() if len(counts) > 1 else ())
    ]


def _reference_points(report: Report) -> dict[str, Any] | None:
    if not report.points:
        return None
    levels = {name: figure(point.level) for name, point in report.points.items()}
    first = next(iter(report.points.values()))
    return {"size_class": first.size_class} | dict.fromkeys(POINTS) | levels | _target(first)


def _zones(chances: dict[str, float]) -> dict[str, float] | None:
    if not chances.keys() & {"limit", "upper"}:
        return None
    zones = zone_chances(chances.get("limit"), chances.get("upper"))
    return _stated_thirds(zones, chances.values())


def _goal_range(meets_target: float | None, chances: dict[str, float]) -> dict[str, float] | None:
    """Its floor is the target, or with none the highest other point."""
    if "ceiling" not in chances:
        return None
    floor = chances.get("upper", chances.get("limit")) if meets_target is None else meets_target
    return _stated_thirds(goal_range_chances(floor, chances["ceiling"]), chances.values())


def _stated_thirds(thirds: dict[str, float], stated: Collection[float]) -> dict[str, float]:
    """The two ends are stated chances already. The middle is not 0 either, until the outcome is known."""
    middle, largest = list(thirds)[1], max(thirds, key=thirds.__getitem__)
    short = 0 if set(stated) <= {0, 1} else max(LEAST_CHANCE - thirds[middle], 0)
    moved = {middle: short, largest: -short}
    return {name: round(chance + moved.get(name, 0), 4) for name, chance in thirds.items()}


def _seasons_met(seasons: Sequence[JudgedSeason]) -> dict[str, Any]:
    rows = [
        {"season": one.season, "on": one.unit, "result": figure(one.result), "level": figure(one.level)}
        | {"met": one.met, "derived": one.is_derived}
        for one in seasons
    ]
    return {"met": sum(one.met for one in seasons), "of": len(seasons), "seasons": rows}


def stated_chance(chance: Chance, settled: bool = False) -> Chance:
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


def quantiles(distribution: Distribution) -> dict[str, Any]:
    return {str(level): figure(value) for level, value in distribution.quantiles().items()}


def _target(target: TargetForecast) -> dict[str, Any]:
    removals = [] if target.unit == "returns" else removals_allowed_for(target)
    return {"on": target.unit, "quantiles": quantiles(target.distribution()), "removals": removals} | error_of(target)


def error_of(target: TargetForecast) -> dict[str, float]:
    """The CV of the annual figures that it allows for, if they have one."""
    return {"assessment_cv": round(float(cv_of(target.error_sd)), 4)} if target.error_sd else {}


def removals_allowed_for(target: TargetForecast) -> list[dict[str, Any]]:
    """By size class. Removals that depend on the size of the run are given for the median run."""
    removals = []
    for name, part in target.parts.items():
        known = part.removals
        deducted = known.deducted(part.forecast.distribution.median)
        below = {"taken_below_census": figure(known.below.taken)} if known.below.taken else {}
        removals.append(
            {
                "size_class": name,
                "to_date": figure(known.to_date),
                "still_expected": figure(max(deducted - known.to_date, 0)),
                "from_recent_seasons": bool(known.recent_rates),
                **below,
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
