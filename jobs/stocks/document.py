"""Turn a report into the record of its forecast."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from forecasts.core.distribution import Distribution
from forecasts.core.lognormal import cv_of
from forecasts.core.result import Forecast, Interval, RetrospectiveSkill
from forecasts.core.target import chance_of_meeting
from forecasts.harvest.targets import JudgedSeason, TargetForecast
from forecasts.harvest.zones import POINTS, goal_range_chances, zone_chances
from forecasts.version import __version__
from jobs.records import forecast as records
from jobs.records.fields import LEAST_CHANCE, as_json, figure, stated_chance
from jobs.records.warning import warning_records
from jobs.stocks.report import Report
from jobs.text.change import why_it_moved
from jobs.text.summary import ForecastSummary, Spread


def forecast_record(report: Report, threshold: float | None = None) -> records.ForecastRecord:
    forecast, target, account = report.forecast, report.target, report.account
    at_points = {name: chance_of(point) for name, point in report.points.items()}
    chances = replace(probabilities(report, None, threshold), **{f"exceeds_{n}": p for n, p in at_points.items()})
    warnings = [*(question.numbered for question in report.questions), *report.warnings]
    return records.ForecastRecord(
        questions=[question.record() for question in report.questions],
        stock=report.stock,
        simulated=report.simulated,
        size_class=forecast.size_class,
        season=forecast.season,
        phase=account.phase,
        past_season=account.is_past,
        as_of=forecast.as_of,
        data_through=forecast.data_through,
        count_to_date=figure(forecast.count_to_date),
        sites_added=_sites_added(report),
        estimated_to_date=figure(forecast.estimated_to_date),
        estimated_in_past_seasons={str(year): figure(fish) for year, fish in forecast.past_estimated.items()},
        closed=forecast.closed,
        quantiles=quantiles(forecast.distribution),
        account=account.record(),
        waiting_for=[wait.record() for wait in account.waiting_for],
        since_last_week=_since_last_week(report),
        references=records.ReferenceLevels(
            target=target.level if target else None,
            last_year=figure(forecast.last_year),
            five_year_mean=figure(forecast.five_year_mean),
            threshold=threshold,
        ),
        probabilities=chances,
        target=_target(target) if target else None,
        reference_points=_reference_points(report),
        zones=_zones(at_points),
        goal_range=_goal_range(chances.exceeds_target, at_points),
        last_five_seasons={name: _seasons_met(seasons) for name, seasons in report.last_seasons.items()},
        models=[
            records.ModelRecord(
                name=model.name,
                weight=round(model.weight, 6),
                quantiles=quantiles(model.distribution),
                probabilities=probabilities(report, model.name, threshold),
                record=_track_record(model.record),
            )
            for model in forecast.models
        ],
        left_out=[records.LeftOutRecord(name=name, reason=reason) for name, reason in forecast.left_out.items()],
        record=_track_record(forecast.record),
        first_useful_week=forecast.first_useful_week,
        timing=_timing(forecast),
        counts_used=forecast.counts_used,
        unused_sites=dict(forecast.unused_sites),
        catch_below=figure(forecast.catch_below),
        borrowed_timing=_borrowed_timing(forecast),
        wild_share=_points(forecast.wild_share.interval, 3) if forecast.wild_share else None,
        warnings=warnings,
        warning_details=warning_records(warnings),
        version=__version__,
    )


def forecast_document(report: Report, threshold: float | None = None) -> dict[str, Any]:
    """The JSON that the API serves, the command line prints and the store keeps."""
    return as_json(forecast_record(report, threshold))


def forecast_summary(report: Report) -> ForecastSummary:
    """Summarise a report for the wording and the pages. The single models are left out, as they are slow to add."""
    account = replace(report.account, forecast=replace(report.forecast, models=()))
    return ForecastSummary.of(forecast_record(replace(report, account=account)))


def probabilities(report: Report, model: str | None = None, threshold: float | None = None) -> records.Probabilities:
    """For one model, or for the ensemble: the chance of meeting the target, and of beating each other reference."""
    forecast = report.forecast
    returns = next((m.distribution for m in forecast.models if m.name == model), forecast.distribution)

    def beating(level: float | None) -> float | None:
        return None if level is None else stated_chance(returns.exceeds(level), returns.is_certain)

    return records.Probabilities(
        exceeds_target=chance_of(report.target, model) if report.target else None,
        exceeds_last_year=beating(forecast.last_year),
        exceeds_five_year_mean=beating(forecast.five_year_mean),
        exceeds_threshold=beating(threshold),
    )


def chance_of(level: TargetForecast, model: str | None = None) -> float:
    """The stated chance of meeting a target or a reference point."""
    result = level.distribution(model=model)
    return stated_chance(chance_of_meeting(result, level.level), result.is_certain)


def _since_last_week(report: Report) -> records.ChangeRecord | None:
    if (change := report.change) is None:
        return None
    returns = Spread.from_json(quantiles(report.forecast.distribution))
    parts = change.parts(returns.middle)
    record = records.ChangeRecord(
        as_of=change.earlier.as_of,
        issued=change.issued,
        quantiles={level: figure(fish) for level, fish in change.earlier.record.quantiles.items()},
        exceeds_target=change.earlier.chance,
        change=sum(parts.values()),
        **parts,
        other_causes=sorted(change.other_causes) if parts["other"] else [],
        text="",
    )
    return replace(record, text=str(why_it_moved(report.forecast.size_class, returns, record)))


def _sites_added(report: Report) -> list[records.AddedSiteRecord]:
    counts = report.forecast.site_counts
    return [
        records.AddedSiteRecord(id=site, name=report.site_names[site], count_to_date=figure(fish))
        for site, fish in (counts.items() if len(counts) > 1 else ())
    ]


def _reference_points(report: Report) -> records.PointsRecord | None:
    if not report.points:
        return None
    limit, upper, ceiling = (figure(report.points[name].level) if name in report.points else None for name in POINTS)
    first = next(iter(report.points.values()))
    return records.PointsRecord(
        size_class=first.size_class, limit=limit, upper=upper, ceiling=ceiling, **vars(_target(first))
    )


def _zones(chances: dict[str, float]) -> dict[str, float] | None:
    if not chances.keys() & {"limit", "upper"}:
        return None
    zones = zone_chances(chances.get("limit"), chances.get("upper"))
    return _stated_thirds(zones, chances.values())


def _goal_range(meets_target: float | None, chances: dict[str, float]) -> dict[str, float] | None:
    """The chances of ending below, within and above the goal range.

    The range starts at the target. With no target, it starts at the highest other reference point.
    """
    if "ceiling" not in chances:
        return None
    floor = chances.get("upper", chances.get("limit")) if meets_target is None else meets_target
    return _stated_thirds(goal_range_chances(floor, chances["ceiling"]), chances.values())


def _stated_thirds(thirds: dict[str, float], stated: Collection[float]) -> dict[str, float]:
    """Keep the middle of three chances above 0 until the outcome is known, as the two ends already are."""
    middle, largest = list(thirds)[1], max(thirds, key=thirds.__getitem__)
    short = 0 if set(stated) <= {0, 1} else max(LEAST_CHANCE - thirds[middle], 0)
    moved = {middle: short, largest: -short}
    return {name: round(chance + moved.get(name, 0), 4) for name, chance in thirds.items()}


def _seasons_met(seasons: Sequence[JudgedSeason]) -> records.SeasonsMetRecord:
    rows = [
        records.JudgedSeasonRecord(
            season=judged.season,
            on=judged.unit,
            result=figure(judged.result),
            level=figure(judged.level),
            met=judged.met,
            derived=judged.is_derived,
        )
        for judged in seasons
    ]
    return records.SeasonsMetRecord(met=sum(row.met for row in rows), of=len(rows), seasons=rows)


def quantiles(distribution: Distribution) -> dict[str, float]:
    return {str(level): figure(value) for level, value in distribution.quantiles().items()}


def _target(target: TargetForecast) -> records.TargetRecord:
    return records.TargetRecord(
        on=target.unit,
        quantiles=quantiles(target.distribution()),
        removals=[] if target.unit == "returns" else removals_allowed_for(target),
        assessment_cv=assessment_cv(target),
    )


def assessment_cv(target: TargetForecast) -> float | None:
    """The CV of the annual figures that a target's chance allows for, or None if they are exact."""
    return round(float(cv_of(target.error_sd)), 4) if target.error_sd else None


def removals_allowed_for(target: TargetForecast) -> list[records.RemovalsRecord]:
    """The removals behind a target, by size class. Any that depend on the run's size are for the median run."""
    return [
        records.RemovalsRecord(
            size_class=name,
            to_date=figure(part.removals.to_date),
            still_expected=figure(part.removals.still_expected(part.forecast.distribution.median)),
            from_recent_seasons=bool(part.removals.recent_rates),
            taken_below_census=figure(part.removals.below.taken) or None,
        )
        for name, part in target.parts.items()
    ]


def _track_record(skill: RetrospectiveSkill | None) -> records.TrackRecord | None:
    return records.TrackRecord(**{name: round(value, 4) for name, value in vars(skill).items()}) if skill else None


def _points(interval: Interval, digits: int) -> dict[str, float]:
    return {level: round(float(value), digits) for level, value in zip(("0.1", "0.5", "0.9"), interval, strict=True)}


def _timing(forecast: Forecast) -> records.TimingRecord | None:
    if (timing := forecast.timing) is None:
        return None
    days_late = _points(timing.days_late, 1) if timing.days_late else None
    return records.TimingRecord(share_passed=_points(timing.share_passed, 3), days_late=days_late)


def _borrowed_timing(forecast: Forecast) -> records.BorrowedTimingRecord | None:
    if (timing := forecast.borrowed_timing) is None:
        return None
    return records.BorrowedTimingRecord(
        dates=[f"{month:02}-{day:02}" for month, day in timing.dates], source=timing.source
    )
