"""From `CountSpans` to `DailyCounts`: a site's counts laid out by season and day, with NaN where nobody counted."""

import numpy as np

from forecasts.core.arrays import Array, Ints, Mask
from forecasts.core.days import YEAR, number_of
from forecasts.core.evidence import ALL, Site
from forecasts.seasons.calendar import SeasonCalendar
from forecasts.seasons.daily import DailyCounts
from forecasts.seasons.spans import CountSpans

# Judgements.
RARE_CLASS = 10  # fish a season: a size class this small can truly have a season with none
LATEST_REPORTS = 20  # their median span is the site's days between reports
LEAST_EFFORT = 10  # at least the usual effort over this is credited, so that one lucky rod cannot stand for a run


def site_counts(
    spans: CountSpans, calendar: SeasonCalendar, name: str, site: Site, size_class: str
) -> list[DailyCounts]:
    """One site's counts of a size class, with gaps unfilled. `spans` holds that site's rows in these seasons.

    A partial count is among the fish `counted`. It is not `observed`, which leaves its days as a gap to fill.
    """
    latest = np.argsort(spans.last, kind="stable")[-LATEST_REPORTS:]
    report_days = int(np.median((spans.last - spans.first)[latest])) + 1
    zeros = _confirmed_zeros(spans, calendar, report_days) if site.absent_days == "zero" else None

    # For each class: its fish as counted and as `observed`, stacked, and the days that its rows cover.
    classes: dict[str, tuple[Array, Mask]] = {}
    for code in np.unique(spans.size_class):
        if size_class in (ALL, spans.class_names[code]):
            rows = spans.where(spans.size_class == code)
            counted, listed = share_over_days(rows, calendar, rows.fish)
            has_effort = site.role == "index" and (rows.effort > 0).any()
            observed = counted
            if has_effort or rows.partial.any() or (rows.efficiency != 1).any():
                fish = _at_usual_effort(rows) if has_effort else rows.fish / rows.efficiency
                observed, _ = share_over_days(rows, calendar, np.where(rows.partial, np.nan, fish))
            classes[spans.class_names[code]] = np.array([counted, observed]), listed
    if ALL in classes and len(classes) > 1:
        classes = {ALL: _total_or_sum(classes, zeros)}
    with_zeros = [_with_zeros(fish, listed, zeros) for fish, listed in classes.values()]
    return [DailyCounts.unfilled(name, counted, observed, report_days) for counted, observed in with_zeros]


def _rows(spans: CountSpans, calendar: SeasonCalendar) -> Ints:
    """The table's row for each count."""
    order = np.argsort(calendar.years)
    return order[np.searchsorted(calendar.years[order], spans.seasons(calendar.window)[0])]


def share_over_days(spans: CountSpans, calendar: SeasonCalendar, values: Array) -> tuple[Array, Mask]:
    """Spread each value evenly over its days in the window. Also return the days that any row covers."""
    row, shape = _rows(spans, calendar), (len(calendar.years), calendar.width)
    first, last = ((day - calendar.openings[row]).clip(0, calendar.width - 1) for day in (spans.first, spans.last))
    days = last - first + 1
    cell = np.repeat(row * calendar.width + first - (days.cumsum() - days), days) + np.arange(days.sum())
    per_day = np.repeat(values / days, days)
    counted = ~np.isnan(per_day)
    listed, seen = (
        np.bincount(cells, minlength=len(calendar.years) * calendar.width) > 0 for cells in (cell, cell[counted])
    )
    sums = np.bincount(cell[counted], per_day[counted], len(seen))
    return np.where(seen, sums, np.nan).reshape(shape), listed.reshape(shape)


def _at_usual_effort(spans: CountSpans) -> Array:
    """Scale each catch to the usual effort: catch per rod day x median rod days. Unknown effort is not scaled."""
    daily_effort = spans.effort / (spans.last - spans.first + 1)
    usual = np.median(daily_effort[daily_effort > 0])
    return spans.fish * usual / np.maximum(np.nan_to_num(daily_effort, nan=usual), usual / LEAST_EFFORT)


def _confirmed_zeros(spans: CountSpans, calendar: SeasonCalendar, report_days: int) -> Mask:
    """The days on which no row means no fish: up to the site's last count, or last report due by `zero_through`."""
    reported = spans.last[spans.ends_by(calendar.as_of) & ~np.isnan(spans.fish)]
    until = int(reported.max(initial=0))
    if calendar.zero_through:
        named = number_of(min(calendar.zero_through, calendar.as_of))
        # Reports fall on much the same dates each year, so the last one, moved to this year, gives their days.
        a_report_day = until if until >= calendar.openings[-1] else until % YEAR + named // YEAR * YEAR
        until = max(until, named - (named - a_report_day) % report_days)
    operated = np.bincount(_rows(spans, calendar), ~np.isnan(spans.fish), len(calendar.years)) > 0
    operated[-1] |= operated[-2:].any()
    later_seasons = calendar.years > calendar.years[-1]  # only when one season is left out
    return ((calendar.numbers <= until) | later_seasons[:, None]) & operated[:, None]


def _with_zeros(fish: Array, listed: Mask, zeros: Mask | None) -> Array:
    """Fill absent days with zeros, except in a past season that has no row at all for a common size class.

    That class was probably not recorded in that season, so it stays missing.
    """
    if zeros is None:
        return fish
    counted, _ = fish
    mentioned = listed.sum(axis=1) > 0
    rare = np.median(np.nansum(counted[mentioned], axis=1)) < RARE_CLASS
    mentioned[-1] = True
    return np.where(zeros & ~listed & (mentioned | rare)[:, None], 0, fish)


def _total_or_sum(classes: dict[str, tuple[Array, Mask]], zeros: Mask | None) -> tuple[Array, Mask]:
    """Combine a site's totals and size classes: each day takes the total if given, or else the sum of the classes."""
    total, total_listed = classes[ALL]
    parts = [part for name, part in classes.items() if name != ALL]
    by_class = np.any([listed for _, listed in parts], axis=0) & np.isnan(total).all(axis=0)
    class_sum = sum(_with_zeros(fish, listed, zeros) for fish, listed in parts)
    return np.where(by_class, class_sum, total), total_listed | by_class
