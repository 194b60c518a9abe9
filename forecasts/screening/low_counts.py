"""Find a count, or a run of zeros, that is far too low for its neighbours and its date.

    expected  = sqrt(fish that the neighbouring days suggest x fish that the date suggests)
    shortfall = (expected - 6 x counted - 15 fish) / run

A stretch is low where its shortfall is over twice the worst in the site's nearest other seasons. That threshold is kept
between 1% and 4%, so a steady site is asked about smaller dips than one where fish come in bursts. Zeros are also low,
whatever their neighbours, on days when every other season had many fish. docs/methods/screening.md has the details.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from forecasts.core.arrays import Array, Ints, Mask
from forecasts.core.days import YEAR, seasons_of
from forecasts.core.evidence import PARTIAL, Evidence, count_arrays, has_status
from forecasts.core.messages import Message
from forecasts.screening.rows import DatedCounts
from forecasts.screening.sizes import GROSS, NEAREST_SEASONS

# Chosen on the 16 runs of benchmarks/suspect_counts.py.
TIMES_COUNTED = 6
LEAST_LIMIT, MOST_LIMIT = 0.01, 0.04
# Judgements.
MARGIN_FISH = 15
TIMES_WORST, FEWEST_SEASONS = 2, 3
NEIGHBOUR_DAYS, LONGEST_GAP = 3, 7
LEAST_DROP = 4  # a count with fish must also be this many times below its neighbours
USUAL_RUN_WEIGHT = 0.2  # in judging the season's size, the usual run weighs as much as this share of it once counted
ALWAYS_PASSED = 0.4  # divided by the number of other seasons: the share of each run that makes zeros low by date alone
FIRST_SEASON_DISCOUNT = 3  # with no other season, only this fraction of the neighbours' level is expected


@dataclass(frozen=True)
class LowCount:
    """One count, or a run of zeros, that may be too low. `size_class` is None for the sum of a site's classes."""

    site: str
    size_class: str | None
    start: date
    end: date
    count: float
    reason: Message


@dataclass(frozen=True, eq=False)
class Stretches:
    """The counts and runs of zeros in one series that may be low, each with its first and last report and verdict."""

    first: Ints
    last: Ints
    beside: Array  # fish, at the level of the neighbouring days
    for_the_date: Array  # fish, from the usual timing and this season's size; NaN with no other season
    is_low: Mask


def low_counts(
    evidence: Evidence, today: date | None = None, confirmed: Mask | None = None, discarded: Mask | None = None
) -> list[LowCount]:
    """The counts and runs of zeros that are implausibly low, in order of date.

    Each site's classes are judged together, and then one by one. Its latest season is judged closely, and earlier
    ones for gross errors only. Blank and partial counts are not judged, nor are days that have not come by `today`.

    `confirmed` and `discarded` mark the counts that a person has answered for. They are not found again. Zeros that
    continue confirmed zeros are found only once the run has more than doubled in length.
    """
    counts, window = evidence.counts, evidence.inferred_window(today)
    confirmed, discarded = (np.zeros(len(counts), bool) if mask is None else mask for mask in (confirmed, discarded))
    starts, ends, _, effort = count_arrays(counts)
    rows = DatedCounts.of(counts, window)
    has_come = ends[rows.position] <= np.datetime64(today or date.max)
    rows = rows[seasons_of(rows.first, rows.last, window)[1] & has_come]
    rows = replace(rows, fish=np.where(has_status(counts, PARTIAL)[rows.position], np.nan, rows.fish))
    low = []
    for site in rows.by_site():
        name, classes = counts["site"].iloc[site.position[0]], site.by_class()
        asked = np.zeros(len(counts), bool)
        for series in [site, *classes] if len(classes) > 1 else classes:
            reports = _summed(series)
            at = reports.position
            size_class = counts["size_class"].iloc[at[0]] if series in classes and len(at) else None
            index_effort = effort[at] if evidence.site(name).role == "index" else np.full(len(at), np.nan)
            for stretch, reason in _unanswered(reports, index_effort, confirmed[at], discarded[at] | asked[at]):
                first, last = stretch[0], stretch[-1]
                days = starts[at[first]].item(), ends[at[last]].item()
                low.append(LowCount(name, size_class, *days, float(reports.fish[first]), reason))
                asked[series.position[(series.last >= reports.last[first]) & (series.last <= reports.last[last])]] = 1
    return sorted(low, key=lambda count: count.end)


def _summed(series: DatedCounts) -> DatedCounts:
    """One report for each date, with its classes added up. A date with a blank or with unlike spans is left out."""
    starts = np.flatnonzero(np.diff(series.last, prepend=-1))
    reports = replace(series[starts], fish=np.add.reduceat(series.fish, starts))
    same_span = np.minimum.reduceat(series.first, starts) == np.maximum.reduceat(series.first, starts)
    return reports[same_span & (reports.fish >= 0)]


def _unanswered(reports: DatedCounts, effort: Array, confirmed: Mask, settled: Mask) -> Iterator[tuple[Ints, Message]]:
    """The reports of each low stretch that nobody has answered for, and the reason."""
    if not len(reports):
        return
    stretches = _judged(reports, effort)
    for stretch in np.flatnonzero(stretches.is_low):
        in_stretch = np.arange(stretches.first[stretch], stretches.last[stretch] + 1)
        unanswered = in_stretch[~confirmed[in_stretch] & ~settled[in_stretch]]
        if len(unanswered) > confirmed[in_stretch].sum():
            share = reports.days[unanswered].sum() / reports.days[in_stretch].sum()
            yield unanswered, _reason(stretches.beside[stretch] * share, stretches.for_the_date[stretch] * share)


def _judged(reports: DatedCounts, effort: Array) -> Stretches:
    seasons, season_of_report = np.unique(reports.season, return_inverse=True)
    fish = _fish_to_date(reports, season_of_report)
    is_zero = reports.fish == 0
    continues = is_zero[1:] & is_zero[:-1] & (np.diff(reports.season) == 0) & (reports.gaps() <= LONGEST_GAP)
    first = np.flatnonzero(np.r_[True, ~continues])
    last = np.r_[first[1:], len(reports)] - 1
    days, share_watched = np.add.reduceat(reports.days, first), _share_of_usual_effort(reports, effort, first)
    # Only a zero, or a count far below one near it, can be low. Leaving out the rest saves most of the work.
    per_day = np.pad(reports.fish / reports.days, NEIGHBOUR_DAYS)
    highest_near = np.max([per_day[first + step] for step in range(2 * NEIGHBOUR_DAYS + 1)], axis=0)
    may_be_low = is_zero[first] | (LEAST_DROP * reports.fish[first] < highest_near * days)
    first, last, days, share_watched = (values[may_be_low] for values in (first, last, days, share_watched))
    season, seen = season_of_report[first], reports.fish[first]
    opens, closes = (reports.day[first] + 1 - reports.days[first]).clip(0), reports.day[last] + 1
    before = (opens - np.maximum(NEIGHBOUR_DAYS, reports.days[first])).clip(0)
    level_before, level_after = _level(reports, first, -1), _level(reports, last, 1)
    totals, so_far = fish[:, -1], fish[season, opens]
    trend, run, for_the_date = np.ones(len(first)), so_far.copy(), np.full(len(first), np.nan)
    always_had_fish, guides = np.zeros(len(first), bool), _guides(seasons, totals)
    passed, sizes = fish / np.where(totals > 0, totals, 1)[:, None], np.array([len(others) for others in guides])
    for size in np.unique(sizes[sizes > 0]):  # all the seasons that have so many guides, at once
        chosen = sizes[season] == size
        others = np.array([rows if len(rows) == size else np.zeros(size, int) for rows in guides])[season[chosen]].T
        usual, within = (
            passed[others, opens[chosen]].mean(axis=0),
            passed[others, closes[chosen]] - passed[others, opens[chosen]],
        )
        within *= days[chosen] / (closes - opens)[chosen].clip(1) * share_watched[chosen]
        usual_before = _ratio(usual - passed[others, before[chosen]].mean(axis=0), (opens - before)[chosen])
        trend[chosen] = np.fmin(_ratio(within.mean(axis=0) / days[chosen], usual_before), share_watched[chosen])
        run[chosen] = (so_far[chosen] + USUAL_RUN_WEIGHT * np.median(totals[others], axis=0)) / (
            usual + USUAL_RUN_WEIGHT
        )
        for_the_date[chosen] = run[chosen] * np.median(within, axis=0)
        least_share = ALWAYS_PASSED / size * np.where(season[chosen] == len(seasons) - 1, 1, GROSS)
        had_fish = (within >= np.minimum(least_share, 0.5)) & (within * totals[others] > MARGIN_FISH)
        always_had_fish[chosen] = had_fish.all(axis=0)

    beside = np.fmin(level_before * trend, level_after) * days
    expected = np.where(np.isnan(for_the_date), beside / FIRST_SEASON_DISCOUNT, np.sqrt(beside * for_the_date))
    shortfall = np.nan_to_num(_ratio(expected - TIMES_COUNTED * seen - MARGIN_FISH, run)) * (LEAST_DROP * seen < beside)
    limit = np.full(len(seasons), GROSS * MOST_LIMIT)
    worst = shortfall[np.isin(season, guides[-1])].max(initial=0) if len(guides[-1]) >= FEWEST_SEASONS else 1
    limit[-1] = np.clip(TIMES_WORST * worst, LEAST_LIMIT, MOST_LIMIT)
    return Stretches(first, last, beside, for_the_date, (shortfall > limit[season]) | (always_had_fish & (seen == 0)))


def _level(reports: DatedCounts, edge: Ints, step: int) -> Array:
    """The fish per day in the reports that cover the three counted days before (-1) or after (1) each edge.

    The level of three reports is capped at twice their median, so that one surge does not make the next day look low.
    """
    rows = edge[:, None] + step * np.arange(1, NEIGHBOUR_DAYS + 1)
    at = rows.clip(0, len(reports) - 1)
    days, apart = reports.days[at], np.abs(reports.last[at] - reports.last[edge, None])
    is_near = (at == rows) & (reports.season[at] == reports.season[edge, None])
    is_near &= (days.cumsum(axis=1) - days < NEIGHBOUR_DAYS) & (apart <= LONGEST_GAP + days.cumsum(axis=1))
    per_day = np.where(is_near, reports.fish[at] / days, np.nan)
    return np.fmin(_ratio(np.nansum(per_day, axis=1), is_near.sum(axis=1)), 2 * np.median(per_day, axis=1))


def _fish_to_date(reports: DatedCounts, season: Ints) -> Array:
    """By season and day, the fish before that day. A report's fish are spread evenly over its days."""
    steps = np.zeros((season.max() + 1, YEAR + 1))
    np.add.at(steps, (season, (reports.day + 1 - reports.days).clip(0)), reports.fish / reports.days)
    np.add.at(steps, (season, reports.day + 1), -reports.fish / reports.days)
    daily = steps.cumsum(axis=1).round(9).clip(0)
    return daily.cumsum(axis=1) - daily


def _guides(seasons: Ints, totals: Array) -> list[Ints]:
    """For each season, the nearest other seasons that had fish. The latest may be unfinished, so it is never used."""
    usable = np.flatnonzero(totals[:-1] > 0)
    nearest = (usable[np.abs(seasons[usable] - season).argsort(kind="stable")] for season in seasons)
    return [others[others != index][:NEAREST_SEASONS] for index, others in enumerate(nearest)]


def _share_of_usual_effort(reports: DatedCounts, effort: Array, first: Ints) -> Array:
    """Each stretch's effort as a share of the usual, capped at 1. An index that fished less should catch less."""
    per_day = effort / reports.days
    if not (per_day > 0).any():
        return np.ones(len(first))
    share = np.fmin(per_day / np.median(per_day[per_day > 0]), 1)
    return np.add.reduceat(share * reports.days, first) / np.add.reduceat(reports.days, first)


def _ratio(top: Array, bottom: Array | Ints) -> Array:
    return top / np.where(bottom > 0, bottom, np.nan)


def _reason(beside: float, for_the_date: float) -> Message:
    if np.isnan(for_the_date):
        reason = Message("The neighbouring counts suggest about {beside:,.0f} fish.", beside=float(beside))
    elif not beside > MARGIN_FISH:
        reason = Message(
            "Other seasons suggest about {usual:,.0f} fish at that time of year.", usual=float(for_the_date)
        )
    else:
        reason = Message(
            "The neighbouring counts suggest about {beside:,.0f} fish, and other seasons suggest about {usual:,.0f} "
            "at that time of year.",
            beside=float(beside),
            usual=float(for_the_date),
        )
    return reason.coded("far_below_expected")
