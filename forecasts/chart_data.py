"""The numbers behind a river's charts, as they were known on one day."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from scipy.special import ndtri

from forecasts.core.arrays import Array, Ints
from forecasts.core.distribution import REPORTED_LEVELS, Z_GRID, Distribution
from forecasts.core.evidence import ALL, Evidence
from forecasts.core.messages import NotEnoughData
from forecasts.core.result import Forecast
from forecasts.engine import site_total
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.ensemble import combine
from forecasts.models.preseason import sea_ages
from forecasts.seasons.build import season_table
from forecasts.seasons.daily import DailyCounts
from forecasts.seasons.table import SeasonTable
from forecasts.stats.ricker_curve import RickerFit

BAND = (0.1, 0.5, 0.9)
FAN_SEASONS = 15  # a judgement: the latest seasons whose timing shapes the fan
MAIN_AGE = 0.1  # a judgement: an age with less of the run than this has no chart


@dataclass(frozen=True, eq=False)
class RunCurves:
    """Cumulative fish, estimates for uncounted days included, on each of `days`: this season's dates.

    `current` is NaN after the last report. `fan` is keyed by reported level, and is NaN before the last report; it is
    empty where the counts cannot support one. It ends on the site's own total, which is the forecast of returns
    only where `is_returns`. An index with effort is shown at its usual effort.
    """

    site: str
    is_returns: bool
    days: tuple[date, ...]
    past: Mapping[int, Array]
    current: Array
    fan: Mapping[float, Array]
    has_catch: bool = False  # the catch below the census is added to its count


@dataclass(frozen=True, eq=False)
class RickerCurve:
    """Returns against the `unit` (eggs or spawners) that produced them. `band` is the 80% range for one season.

    This is the curve over all the seasons, with constant productivity and one age at return.
    """

    unit: str
    a: float
    b: float
    points: Mapping[int, tuple[float, float]]  # by season of return: (brood, returns)
    this_brood: float | None
    brood: Array
    band: Mapping[float, Array]


@dataclass(frozen=True, eq=False)
class SiblingCurve:
    """One age's returns against the next younger age's of the year before. `band` is this season's 80% range."""

    age: int
    at_sea: bool
    points: Mapping[int, tuple[float, float]]  # by season of return: (siblings, returns)
    last_year: float
    siblings: Array
    band: Mapping[float, Array]


@dataclass(frozen=True, eq=False)
class Curves:
    run: RunCurves | None  # None with no counts
    ricker: RickerCurve | None  # None with too few pairs
    siblings: tuple[SiblingCurve, ...] = ()


def curves(evidence: Evidence, size_class: str = ALL, as_of: date | None = None) -> Curves:
    """The data for a stock's charts, from the same arguments as `forecast`.

    The counts are returned even when there is too little history for a forecast.
    """
    table = season_table(evidence, size_class, as_of)
    return Curves(_run(table), _ricker(table), _siblings(table))


def _run(table: SeasonTable) -> RunCurves | None:
    site = table.main_site
    if site is None:
        return None
    inputs = ModelInput(table, Z_GRID)
    try:
        total = site_total(inputs, combine(inputs), site)
    except NotEnoughData:
        total = None
    columns = np.arange(table.calendar.width)
    cumulative = site.to_date(columns).T
    fished = np.flatnonzero(site.fish.any(axis=0))
    shown = columns[max(fished[0] - 1, 0) : fished[-1] + 2] if len(fished) else columns
    return RunCurves(
        site=site.name,
        is_returns=table.counts_whole_run(site),
        days=tuple(table.calendar.day(column) for column in shown),
        past={int(table.years[row]): cumulative[row, shown] for row in np.flatnonzero(~np.isnan(site.totals))},
        current=np.where(shown <= site.through, cumulative[-1, shown], np.nan),
        fan=_fan(site, cumulative[:, shown], shown, total) if total else {},
        has_catch=site is table.census and table.catch is not None,
    )


def _fan(site: DailyCounts, cumulative: Array, columns: Ints, total: Distribution) -> dict[float, Array]:
    """The quantiles of the cumulative count ahead, with the fish to come timed as in each recent season in turn."""
    so_far = site.to_date(np.array([site.through]))[0]
    rows = np.flatnonzero(site.totals > so_far)[-FAN_SEASONS:]
    arrived = (cumulative[rows] - so_far[rows, None]) / (site.totals - so_far)[rows, None]
    arrived = np.maximum.accumulate(arrived.clip(0, 1), axis=1) if len(rows) else np.ones((1, len(columns)))
    remaining = (np.interp(ndtri(np.arange(0.5, 200) / 200), Z_GRID, total.values) - so_far[-1]).clip(0)
    paths = (remaining[:, None, None] * arrived).reshape(-1, len(columns))
    fan = so_far[-1] + np.quantile(paths, REPORTED_LEVELS, axis=0)
    return dict(zip(REPORTED_LEVELS, np.where(columns >= site.through, fan, np.nan), strict=True))


def whole_run(counts: RunCurves, forecast: Forecast, evidence: Evidence) -> RunCurves | None:
    """Scale the curves of a site that sees part of the run up to the whole run. None if they give no timing.

        fish to date = the season's returns x the share of the site's season that has passed

    The fish that have passed are as uncertain as the returns, so the `fan` spans the whole season. It is each level of
    the forecast at the likeliest timing, and is never below what a census has counted.
    """
    timings = {year: (curve / curve[-1]).clip(0, 1) for year, curve in counts.past.items() if curve[-1] > 0}
    reported = counts.current[np.isfinite(counts.current)]
    so_far = np.where(np.isnan(counts.current), reported[-1] if len(reported) else 0, counts.current)
    expected = so_far if forecast.closed else np.where(np.isnan(counts.current), counts.fan.get(0.5, np.nan), so_far)
    if expected[-1] > 0:
        passed = (expected / expected[-1]).clip(0, 1)
    elif timings:  # the site has no forecast of its own, as before the season
        passed = np.mean(list(timings.values())[-FAN_SEASONS:], axis=0)
    else:
        return None
    is_census = all(evidence.site(name).role == "census" for name in counts.site.split(", "))
    counted = so_far if is_census else 0
    fan = {level: np.maximum(forecast.distribution.quantile(level) * passed, counted) for level in REPORTED_LEVELS}
    past = {
        year: forecast.past_returns[year] * share for year, share in timings.items() if year in forecast.past_returns
    }
    current = np.where(np.isnan(counts.current), np.nan, fan[0.5])
    return replace(counts, is_returns=True, past=past, current=current, fan=fan)


def _ricker(table: SeasonTable) -> RickerCurve | None:
    brood, returns = table.predictors["parent_stock"], table.returns
    fit = RickerFit.of(brood, returns)
    if fit is None:
        return None
    grid = np.linspace(0.002, 1.1, 100) * np.nanmax(brood)
    band = np.exp(fit.log_returns(grid).quantiles(ndtri(BAND))).T
    rows = np.flatnonzero((brood > 0) & (returns > 0))
    return RickerCurve(
        unit=table.parent_stock_unit,
        a=fit.a,
        b=-fit.a / fit.slope if fit.slope else np.inf,
        points={int(table.years[row]): (float(brood[row]), float(returns[row])) for row in rows},
        this_brood=float(brood[-1]) if brood[-1] >= 0 else None,
        brood=grid,
        band=dict(zip(BAND, band, strict=True)),
    )


def _siblings(table: SeasonTable) -> tuple[SiblingCurve, ...]:
    if (ages := table.ages) is None:
        return ()
    inputs, now = ModelInput(table, Z_GRID), table.season - ages.years[0]
    columns, totals = ages.making_up(table.years, table.returns), np.nansum(ages.fish, axis=0)
    drawn = []
    for column in range(len(ages.ages))[columns]:
        younger, fish = ages.younger_last_year[:, column], ages.fish[:, column]
        rows = np.flatnonzero(~np.isnan(younger + fish))
        if (
            len(rows) < sea_ages.FEWEST_PAIRS
            or np.isnan(younger[now])
            or totals[column] < MAIN_AGE * totals[columns].sum()
        ):
            continue
        grid = np.linspace(0, 1.1, 40) * max(np.nanmax(younger), 1)
        logs = sea_ages.age_forecast(inputs, ages, column, grid).quantiles(ndtri(BAND))[:, now]
        band = (np.exp(logs) - sea_ages.offsets_of(ages)[column]).clip(0).T
        points = {int(ages.years[row]): (float(younger[row]), float(fish[row])) for row in rows}
        age, last_year = int(ages.ages[column]), float(younger[now])
        drawn.append(SiblingCurve(age, ages.at_sea, points, last_year, grid, dict(zip(BAND, band, strict=True))))
    return tuple(drawn)
