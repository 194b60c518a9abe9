"""`runcast.forecast`"""

from dataclasses import replace
from datetime import date
from typing import Any

from forecasts.closing import forecast_or_result
from forecasts.core.evidence import Evidence
from forecasts.core.messages import NotEnoughData
from forecasts.core.result import Forecast
from forecasts.harvest.removals import Removals
from forecasts.harvest.targets import LAST_SEASONS, ClassContribution, JudgedSeason, TargetForecast
from forecasts.phase import SeasonDates
from jobs.stocks.account import Account
from jobs.stocks.change import WEEK, ForecastChange, causes_in_time, counts_through
from jobs.stocks.document import forecast_summary
from jobs.stocks.report import Report, assemble_report
from service.library import arguments
from service.library.answer import Answer
from service.library.evidence import load_tables
from service.library.keywords import keywords_in_errors
from service.library.tables import TableSource


def forecast(
    counts: TableSource, as_of: date | str | None = None, target: float | None = None, **options: Any
) -> Answer:
    """Forecast a season's returns from its counts so far and those of earlier seasons, like `runcast forecast`.

    The forecast is a weighted ensemble of pre-season and in-season models: see docs/methods/forecast.md.

    Parameters
    ----------
    counts
        A file's path, what `read` returned, or a DataFrame as plain as `date,count`. The dates may be its index.
    as_of
        Use the counts up to this day. By default, the last day with a count.
    target
        Give the chance that the returns reach this many fish.
    **options
        The command's other flags: `size_class`, `absent_days`, `suspect_counts`, `low_counts`, `history`, `exclude`,
        `totals`, `annual`, `census`, `upstream`, `breaks`, `efficiency`, `catch_below`, `ages`, `usual_dates`,
        `timing_from`, `sibling`, `lag`, `covariates`, `season` and `period`; and any reading option.

    Raises
    ------
    InputError
        If a table or a keyword is wrong.
    NotEnoughData
        If the data cannot support a forecast. The message says what is needed.

    Examples
    --------
    >>> answer = runcast.forecast("simulated-counts.csv", as_of="2024-07-01", target=1400, history=10)
    >>> answer.to_dict()["references"]["target"]
    1400.0
    """
    with keywords_in_errors():
        return Answer(*run_forecast(counts, as_of, target, **options))


def run_forecast(
    counts: TableSource, as_of: date | str | None, target: float | None, **options: Any
) -> tuple[Report, Evidence]:
    """Make the forecast for `forecast` and for the command."""
    day = None if as_of is None else arguments.day("as_of", as_of)
    level = arguments.target(target)
    stock = load_tables(counts, day, **options)
    # A caller who gives a date is taken to mean that the table is complete up to that date.
    vouched = replace(stock.evidence.options, zero_through=day or stock.evidence.last_day())
    evidence = replace(stock.evidence, options=vouched)
    day = day or evidence.default_day()
    window = evidence.inferred_window(day)
    season = SeasonDates.of(evidence, window, window.season_of(day), None if stock.simulated else date.today())
    closing, phase = season.assessed_from, season.phase(day)
    result = forecast_or_result(evidence, stock.size_class, day, closing)
    is_past = season.is_past(day, date.today())
    removals = Removals(result.catch_below or 0.0, result.catch_below_estimated)
    report = assemble_report(
        stock.name,
        stock.simulated,
        Account(result, removals, phase, is_past, has_census=bool(stock.census_sites)),
        lambda: _target(result, level),
        stock.warnings,
        stock.questions,
        {site: site for site in evidence.sites},
        stock.census_sites,
    )
    if level is not None and (seasons := _last_seasons(result, level)):
        report = replace(report, last_seasons={"target": seasons})
    if window.season_of(day - WEEK) == result.season and not evidence.options.period:
        report = replace(report, change=_change(report, evidence, level, closing))
    return report, evidence


def _target(result: Forecast, level: float | None) -> TargetForecast | None:
    return None if level is None else TargetForecast("returns", level, {result.size_class: ClassContribution(result)})


def _change(report: Report, evidence: Evidence, level: float | None, closing: date | None) -> ForecastChange | None:
    """Return how the forecast changed over the last week. A single table records no corrections, so none is a cause."""
    now, day = report.forecast, report.forecast.as_of - WEEK
    known, causes = counts_through(evidence, day), causes_in_time(evidence, now)
    try:
        earlier = forecast_or_result(known, now.size_class, day, closing)
        later = forecast_or_result(known, now.size_class, now.as_of, closing) if causes else None
    except NotEnoughData:
        return None
    summary = forecast_summary(
        replace(report, account=replace(report.account, forecast=earlier), target=_target(earlier, level))
    )
    median = later.distribution.median if later else summary.returns.middle
    return ForecastChange(summary, None, median, median, causes)


def _last_seasons(result: Forecast, target: float) -> list[JudgedSeason]:
    returns = dict(result.past_returns)
    if is_known := result.closed and result.distribution.is_certain:
        returns[result.season] = result.distribution.median
    first = result.season - LAST_SEASONS + is_known
    return [JudgedSeason(year, "returns", fish, target) for year, fish in returns.items() if year >= first]
