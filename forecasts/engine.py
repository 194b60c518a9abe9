"""The forecast of one stock on one day."""

from dataclasses import replace
from datetime import date

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.days import number_of
from forecasts.core.distribution import P50, Z_GRID, Distribution
from forecasts.core.evidence import ALL, Evidence, count_arrays
from forecasts.core.messages import Message, NotEnoughData
from forecasts.core.result import Forecast, ModelForecast
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.ensemble import Ensemble, combine
from forecasts.models.inseason import first_season, remaining_run, updated
from forecasts.models.preseason import five_year_mean
from forecasts.origin import Origins
from forecasts.run_timing import first_useful_week, run_timing
from forecasts.screening.absent_days import sites_listing_only_fish
from forecasts.seasons import warnings
from forecasts.seasons.build import season_table
from forecasts.seasons.daily import DailyCounts
from forecasts.seasons.table import SeasonTable
from forecasts.stats.scores import reported_quantiles, retrospective_skill

SNAP_DIVISOR = 1000  # a judgement: a quantile within count / SNAP_DIVISOR of the count is set to the count


def forecast(evidence: Evidence, size_class: str = ALL, as_of: date | None = None) -> Forecast:
    """Forecast a season's returns from what was known on one day.

    1. The counts up to that day become a table of seasons by day, with its gaps filled.
    2. Each model that the data can support forecasts log(1 + returns) in every season, from the seasons before it.
    3. The forecast is a weighted mean of their quantiles: q(p) = sum of weight[m] x q[m](p). A model weighs more
       where it has scored better on this day of the river's earlier seasons.

    Nothing is sampled, so the same evidence always gives the same forecast.

    Parameters
    ----------
    evidence
        The stock's counts and other tables. Nothing dated after `as_of` is used.
    size_class
        The class to forecast. By default, all together.
    as_of
        By default, the last day with a count.

    Returns
    -------
    Forecast
        Its `distribution` gives quantiles and chances. Read its `warnings` too.

    Raises
    ------
    InputError
        For an unknown size class.
    NotEnoughData
        With no earlier season, no agency forecast and no usual dates for the run.

    References
    ----------
    docs/methods/forecast.md has the equations and their sources.
    """
    return forecast_from(evidence, season_table(evidence, size_class, as_of))


def forecast_from(evidence: Evidence, table: SeasonTable, in_full: bool = True) -> Forecast:
    """The forecast from a season table.

    Set `in_full` to False for speed. The result then has no `first_useful_week`, and no model is run once the season's
    returns are known.
    """
    if not in_full and table.final_returns is not None:
        return _with_sites(evidence, table, _answer(table, _known(table.final_returns)))
    inputs = ModelInput(table, Z_GRID)
    ensemble = combine(inputs)
    answer, site, timing = forecast_distributions(table, ensemble), table.main_site, None
    if site and site.through >= 0 and (total := site_total(inputs, ensemble, site)):
        timing = run_timing(site, total)
    useful_from = first_useful_week(inputs) if in_full else None
    return _with_sites(evidence, table, replace(answer, first_useful_week=useful_from, timing=timing))


def _with_sites(evidence: Evidence, table: SeasonTable, answer: Forecast) -> Forecast:
    site_counts = _site_counts(evidence, table)
    if origins := Origins.of(evidence, table.size_class, table.calendar.window, table.calendar.as_of):
        passed = 1.0 if answer.closed else answer.timing.share_passed[1] if answer.timing else 0.0
        answer = replace(
            answer,
            wild_share=origins.wild_share(table.season, answer.data_through, answer.distribution.median, passed),
            past_wild_shares={year: share for year, share in origins.shares().items() if year < table.season},
        )
    return replace(
        answer,
        count_to_date=round(sum(site_counts.values()), 6),
        site_counts=site_counts,
        is_census_run=table.census is not None and table.catch is None and bool(np.isnan(table.reported_returns).all()),
        warnings=(*_unlisted_zeros(evidence, table), *answer.warnings),
    )


def _site_counts(evidence: Evidence, table: SeasonTable) -> dict[str, float]:
    """This season's count at each census site. With no census, at each index that is not upstream of another."""
    counts: dict[str, float] = {}
    for series in table.series:
        counts[series.name] = counts.get(series.name, 0.0) + series.counted_to_date
    if table.census:
        return {name: fish for name, fish in counts.items() if evidence.site(name).role == "census"}
    return {name: fish for name, fish in counts.items() if evidence.site(name).upstream_of not in counts}


def _unlisted_zeros(evidence: Evidence, table: SeasonTable) -> list[str]:
    """Warn of each site with no settings whose absent days look like zeros but were treated as not counted."""
    undescribed = {series.name for series in table.series} - evidence.sites.keys()
    if not undescribed:
        return []
    known = evidence.counts[count_arrays(evidence.counts)[1] <= np.datetime64(table.calendar.as_of)]
    return [
        Message(
            "{site} skips many days and hardly ever reports a zero. The forecast estimates fish for the skipped days, "
            "so it is too high if no fish passed on them. In that case, set the site's unlisted days to count as zero.",
            site=site,
        ).coded("zeros_not_listed", "grave", warnings.SITES)
        for site in sites_listing_only_fish(known, table.calendar.window)
        if site in undescribed
    ]


def forecast_distributions(table: SeasonTable, ensemble: Ensemble) -> Forecast:
    """The part of a forecast that a backtest replays, from today's ensemble at `Z_GRID`."""
    quantiles, weights = ensemble.models[:, 0], ensemble.weights[:, 0, -1]
    reported = reported_quantiles(quantiles, Z_GRID)
    # Seasons before the leading model had its data, as before a fence was built, say nothing of today's forecast.
    comparable = np.where(np.isnan(reported[weights.argmax(), :, P50]), np.nan, table.observed_returns)
    models = tuple(
        ModelForecast(
            name=name,
            weight=float(weights[m]),
            distribution=_distribution(quantiles[m, -1], table.final_returns),
            record=retrospective_skill(reported[m], comparable),
        )
        for m, name in enumerate(ensemble.names)
    )
    return replace(
        _answer(table, _pooled(table, ensemble), models),
        left_out=ensemble.left_out,
        record=retrospective_skill(reported_quantiles(ensemble.pooled[0], Z_GRID), comparable),
    )


def _answer(table: SeasonTable, distribution: Distribution, models: tuple[ModelForecast, ...] = ()) -> Forecast:
    closed, weights = table.final_returns is not None, {model.name: model.weight for model in models}
    is_first_season, cautions, unused = first_season.MODEL.name in weights, list[str](), dict[str, str]()
    counts_used = closed or is_first_season
    for site in () if closed else table.sites:
        if site.through < 0 or (site is table.census and (is_first_season or table.usual_timing)):
            continue
        if reason := warnings.why_unused(table, site):
            names = {series.name for series in table.series} - {index.name for index in table.indices}
            unused |= dict.fromkeys(sorted(names) if site is table.census else [site.name], reason)
            cautions.append(reason)
        else:
            counts_used |= bool(site.mean_cumulative_proportion[site.through] >= updated.TOO_EARLY)
    if not closed:
        unused |= {site: warnings.without_the_class(site, table.size_class) for site in table.without_class}
        cautions += [warnings.timing_from_shape()] if is_first_season and not table.usual_timing else []
        cautions += warnings.silent_sites(table) + warnings.below_the_count(table, distribution)
        cautions += warnings.this_season(table, distribution.median, weights)
    return Forecast(
        size_class=table.size_class,
        season=table.season,
        as_of=table.calendar.as_of,
        data_through=_data_through(table),
        count_to_date=round(
            table.counted_to_date if table.census else sum(site.counted_to_date for site in table.indices), 6
        ),
        estimated_to_date=table.estimated_to_date,
        distribution=distribution,
        models=models,
        past_returns={year: round(fish, 6) for year, fish in table.past_returns.items()},
        past_estimated={
            int(year): float(fish)
            for year, fish in zip(table.years, table.estimated_returns, strict=True)
            if fish >= 0.5
        },
        last_year=_rounded(table.past_returns.get(table.season - 1, np.nan)),
        five_year_mean=_rounded(float(five_year_mean.means(table)[-1])),
        closed=closed,
        assessment_sd=table.assessment_sd,
        warnings=(*cautions, *table.warnings),
        counts_used=counts_used,
        unused_sites=unused,
        catch_below=round(table.catch.counted_to_date, 6) if table.catch else None,
        catch_below_estimated=table.catch.imputed_to_date if table.catch else 0.0,
        borrowed_timing=table.usual_timing,
    )


def site_total(inputs: ModelInput, ensemble: Ensemble, site: DailyCounts) -> Distribution | None:
    """The forecast of a site's own season total, which is the returns only for a census of the whole run."""
    if inputs.table.counts_whole_run(site):
        return _pooled(inputs.table, ensemble)
    try:
        log_total = inputs.cached(remaining_run.season_total, ensemble.preseason, site)[0, -1]
    except NotEnoughData:
        return None
    return None if np.isnan(log_total).any() else _distribution(log_total)


def _pooled(table: SeasonTable, ensemble: Ensemble) -> Distribution:
    """The ensemble's distribution.

    Quantiles very near the count are set to the count, so that a late range can include a run that has just ended.
    """
    if table.final_returns is not None:
        return _known(table.final_returns)
    fish = _distribution(ensemble.pooled[0, -1]).values
    count = round(table.census.counted_to_date, 6) if table.census else 0
    return Distribution(np.where(np.abs(fish - count) < count / SNAP_DIVISOR, count, fish))


def _distribution(log_quantiles: Array, final_returns: float | None = None) -> Distribution:
    if final_returns is not None:
        return _known(final_returns)
    return Distribution(np.maximum.accumulate(np.expm1(log_quantiles).clip(0).round(6)))


def _known(returns: float) -> Distribution:
    return Distribution(np.full(len(Z_GRID), returns, dtype=float).clip(0).round(6))


def _rounded(fish: float) -> float | None:
    """Remove the rounding error left by spreading a week's count over its days. NaN becomes None."""
    return None if np.isnan(fish) else round(fish, 6)


def _data_through(table: SeasonTable) -> date | None:
    column = max((site.through for site in table.series), default=-1)
    if column < 0:
        return None
    day, last = table.calendar.day(column), table.last_count
    return last if last and number_of(last) == number_of(day) else day  # 29 February has no column of its own
