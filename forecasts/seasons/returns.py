"""Each season's counts and returns, for one size class."""

from dataclasses import replace

import numpy as np

from forecasts.core.annual import AnnualTable, by_season
from forecasts.core.arrays import Array, Mask
from forecasts.core.evidence import ANNUAL_ERRORS, Evidence
from forecasts.seasons import warnings
from forecasts.seasons.by_day import site_counts
from forecasts.seasons.calendar import SeasonCalendar
from forecasts.seasons.catch import with_catch
from forecasts.seasons.daily import DailyCounts
from forecasts.seasons.efficiency import with_efficiency, with_scale_error
from forecasts.seasons.gap_filling import fill_gaps
from forecasts.seasons.spans import CountSpans
from forecasts.seasons.table import SeasonTable

NEAREST_SEASONS = 5  # a judgement: their mean expansion scales a census total that has no reported returns


def returns_table(
    evidence: Evidence,
    spans: CountSpans,
    catch: CountSpans | None,
    annual: AnnualTable,
    calendar: SeasonCalendar,
    size_class: str,
) -> SeasonTable:
    """A season table with no predictors yet. `spans`, `catch` and `annual` hold only what may be known."""
    spans = spans.where(np.isin(spans.seasons(calendar.window)[0], calendar.years))
    spans, succession_warnings = _join_successors(evidence, with_efficiency(evidence, spans, calendar.window))
    by_site = {
        name: site_counts(rows, calendar, name, evidence.site(name), size_class) for name, rows in spans.by_site()
    }
    series = [counts for parts in by_site.values() for counts in parts]
    census, indices = _census_and_indices(evidence, series)
    reported = by_season(annual.series("returns", size_class, spans.classes()), calendar.years)

    if evidence.options.period:
        calendar = calendar.cut_to(evidence.options.period)
        days, whole = calendar.columns, census or next(iter(indices), None)
        reported = reported * (whole.fish[:, days].sum(axis=1).clip(0) / whole.totals.clip(1) if whole else np.nan)
        series = [DailyCounts.unfilled(s.name, s.counted[:, days], s.observed[:, days], s.report_days) for s in series]
        census, indices = _census_and_indices(evidence, series)

    table = SeasonTable(
        calendar=calendar,
        size_class=size_class,
        returns=reported,
        obs_var=_reported_var(annual, size_class, calendar, ~np.isnan(reported)),
        reported_returns=reported,
        census=census,
        indices=indices,
        series=tuple(series),
        without_class=tuple(
            name for name, parts in by_site.items() if not parts and _has_reported(spans, name, calendar)
        ),
        assessment_sd=annual.common_sd("returns", size_class, int(calendar.years[-1])),
        warnings=(
            *(warnings.without_the_class(name, size_class) for name, parts in by_site.items() if not parts),
            *succession_warnings,
            *warnings.new_census_sites([counts for counts in series if evidence.site(counts.name).role == "census"]),
        ),
    )
    table = with_scale_error(evidence, table)
    if catch is not None:
        table = with_catch(table, catch, spans)
    return _with_census_returns(table, table.census) if table.census else table


def _has_reported(spans: CountSpans, site: str, calendar: SeasonCalendar) -> bool:
    counted = (spans.site == spans.site_names.index(site)) & ~np.isnan(spans.fish)
    return bool((spans.seasons(calendar.window)[0][counted] == calendar.years[-1]).any())


def _reported_var(annual: AnnualTable, size_class: str, calendar: SeasonCalendar, is_reported: Mask) -> Array:
    """The error variance of each season's log returns, in excess of that of the best-known season.

    The error that every season has is already in each fit's residuals, and removing it would narrow the forecast. Where
    a season's common error exceeds this season's, as under an older method, the excess does not cancel. It is treated
    as that year's independent error.
    """
    independent, common = (
        np.nan_to_num(by_season(annual.error_sd(error, "returns", size_class), calendar.years))
        for error in ANNUAL_ERRORS
    )
    this_seasons = annual.common_sd("returns", size_class, int(calendar.years[-1]))
    variance = independent**2 + (common - this_seasons).clip(0) ** 2
    return np.where(is_reported, variance - variance[is_reported].min(initial=variance.max()), 0)


def _join_successors(evidence: Evidence, spans: CountSpans) -> tuple[CountSpans, list[str]]:
    """Merge census sites that never counted at the same time, and return the warnings that say so.

    Such sites are one site that was renamed or moved. Treating them as separate would double the run.
    """
    names = spans.site_names
    census = [code for code, name in enumerate(names) if evidence.site(name).role == "census"]
    successors = spans.successors(census) if len(census) > 1 else {}
    if not successors:
        return spans, []
    codes = np.array([successors.get(code, code) for code in range(len(names))])
    messages = [warnings.succeeded(names[old], names[new]) for old, new in successors.items()]
    return replace(spans, site=codes[spans.site]), messages


def _census_and_indices(
    evidence: Evidence, series: list[DailyCounts]
) -> tuple[DailyCounts | None, tuple[DailyCounts, ...]]:
    names = list(dict.fromkeys(counts.name for counts in series))
    census = [name for name in names if evidence.site(name).role == "census"]
    groups = [[name] for name in names if name not in census]
    filled = fill_gaps(series, [*groups, census] if census else groups)
    indices = tuple(replace(index, breaks=evidence.site(index.name).breaks) for index in filled[: len(groups)])
    return filled[-1] if census else None, indices


def _with_census_returns(table: SeasonTable, census: DailyCounts) -> SeasonTable:
    """Fill missing returns with the census total, scaled by the ratio of returns to census in years with both."""
    from_census = np.isnan(table.reported_returns) & ~np.isnan(census.totals)
    totals, obs_var, messages = census.totals, census.obs_var, warnings.part_seasons(table, census)
    if table.log_expansion is not None and from_census.any():
        both = ~np.isnan(table.log_expansion)
        expansion, years_apart = table.log_expansion[both], np.abs(table.years[:, None] - table.years[both])
        nearest = np.argsort(years_apart, axis=1, kind="stable")[:, :NEAREST_SEASONS]
        totals = np.expm1(np.log1p(totals) + expansion[nearest].mean(axis=1)).clip(0)
        obs_var = obs_var + expansion.var()
        messages += warnings.scaled_seasons(table.years[from_census])
    return replace(
        table,
        returns=np.where(from_census, totals, table.reported_returns),
        obs_var=np.where(from_census, obs_var, table.obs_var),
        warnings=table.warnings + messages,
    )
