"""A census's efficiency: the share of the passing fish that it counts, and the error of that share."""

from dataclasses import replace

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.core.calendar import Window
from forecasts.core.evidence import Evidence, Site
from forecasts.core.lognormal import log_sd
from forecasts.seasons import warnings
from forecasts.seasons.spans import CountSpans
from forecasts.seasons.table import SeasonTable

BREAK_SD = 0.3  # a judgement: the log error of a census after a break for which no efficiency is given


def with_efficiency(evidence: Evidence, spans: CountSpans, window: Window) -> CountSpans:
    """Each count with the efficiency that is stated for its site and season."""
    for code, name in enumerate(spans.site_names):
        if (site := evidence.site(name)).efficiency:
            shares, _ = _stated(site, spans.seasons(window)[0])
            spans = replace(spans, efficiency=np.where(spans.site == code, shares, spans.efficiency))
    return spans


def with_scale_error(evidence: Evidence, table: SeasonTable) -> SeasonTable:
    """Give the census its sites' breaks, and the error that their efficiency leaves in this season's fish.

    The sites' errors are independent, and each is weighted by the site's share of the fish.
    """
    fish: dict[str, float] = {}
    for series in table.series:
        if evidence.site(series.name).role == "census":
            fish[series.name] = fish.get(series.name, 1) + series.fish[-2:].sum().clip(0)
    sites = {name: evidence.site(name) for name in fish}
    if table.census is None or not any(site.breaks or site.efficiency for site in sites.values()):
        return table
    measured = table.years[~np.isnan(table.reported_returns + table.census.totals)]
    variance, messages = 0.0, list[str]()
    for name, site in sites.items():
        (share,), (sd,) = _stated(site, table.years[-1:])
        if year := _open_break(site, table.season, measured):
            sd = np.hypot(sd, BREAK_SD)
            messages.append(warnings.census_break(name, year, BREAK_SD))
        elif share != 1 or sd:
            messages.append(warnings.census_efficiency(name, share, sd))
        variance += (sd * fish[name] / sum(fish.values())) ** 2
    breaks = tuple(sorted({year for site in sites.values() for year in _unmeasured_breaks(site)}))
    census = replace(table.census, breaks=breaks, scale_sd=float(np.sqrt(variance)))
    return replace(table, census=census, warnings=(*table.warnings, *messages))


def _stated(site: Site, years: Ints) -> tuple[Array, Array]:
    """By season, the share that the site counts and the log SD of its error. They are 1 and 0 where none is stated."""
    share, sd = np.ones(len(years)), np.zeros(len(years))
    for span in sorted(site.efficiency or (), key=lambda span: span.since or 0):
        applies = years >= (span.since or 0)
        share[applies], sd[applies] = span.share, log_sd(span.cv)
    return share, sd


def _unmeasured_breaks(site: Site) -> set[int]:
    """The site's breaks, without those at which a stated efficiency begins and so gives the size of the change."""
    return {*site.breaks} - {span.since for span in site.efficiency or ()}


def _open_break(site: Site, season: int, measured: Ints) -> int | None:
    """The census's latest break by this season, unless its efficiency has been stated or measured since.

    `measured` lists the seasons that have both a census total and returns in the annual table.
    """
    latest = max((year for year in site.breaks if year <= season), default=None)
    known = [*measured.tolist(), *(span.since or 0 for span in site.efficiency or ())]
    return None if latest is None or any(latest <= year <= season for year in known) else latest
