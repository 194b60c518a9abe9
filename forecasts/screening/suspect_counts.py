"""The one rule that finds suspect counts, however they arrive."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

import numpy as np

from forecasts.core.annual import AnnualTable
from forecasts.core.arrays import Array, Mask
from forecasts.core.days import number_of, seasons_of
from forecasts.core.evidence import ALL, Evidence, count_arrays
from forecasts.core.messages import Message
from forecasts.screening import dates
from forecasts.screening.rows import DatedCounts
from forecasts.screening.sizes import NEAREST_SEASONS, implausible_sizes

Cause = Literal["size", "effort", "date", "year"]
Finding = tuple[int, Cause, Message]

CLOCK_DAYS = 1  # a judgement: a crew's date may be this far ahead of the service's time zone

IN_THE_FUTURE = Message("The date was in the future when the count was received.").coded("future_date")
ALONE_IN_ITS_YEAR = Message("Hardly anything else was counted in that season, so the year may be mistyped.").coded(
    "alone_in_year"
)
OUT_OF_SEASON = Message("The site has no other count near that time of year.").coded("unusual_time_of_year")
APART = Message("The date is weeks away from the season's other counts. The day and month may be swapped.").coded(
    "far_from_other_dates"
)


@dataclass(frozen=True)
class SuspectCount:
    """A count that may be mistyped. `row` is its position among the evidence's counts.

    `effort` is given only where the effort is the cause.
    """

    row: int
    site: str
    size_class: str
    start: date
    end: date
    count: float
    cause: Cause
    reason: Message
    effort: float | None = None


def suspect_counts(
    evidence: Evidence, today: date | None = None, confirmed: Mask | None = None, set_aside: Mask | None = None
) -> list[SuspectCount]:
    """The counts whose date or size is implausible, in order of date.

    A site's latest season is judged closely, and its earlier ones for gross errors only.

    Parameters
    ----------
    evidence
        The stock's data. Only its counts, its sites' roles, its window and its annual returns are read.
    today
        Counts of fish dated after this day are suspect. Give None where the dates are not real dates.
    confirmed
        Marks the counts that a person has vouched for. They are never suspect.
    set_aside
        Marks the counts already known to be suspect. They are not reported again, and other counts are not compared
        with them.
    """
    counts, window = evidence.counts, evidence.inferred_window(today)
    confirmed, set_aside = (np.zeros(len(counts), bool) if mask is None else mask for mask in (confirmed, set_aside))
    rows, returns = DatedCounts.of(counts, window), _usual_returns(evidence)
    effort = count_arrays(counts)[3]
    findings: list[Finding] = []
    for site in rows[~np.isnan(rows.fish)].by_site():
        misdated = list(_misdated(site, number_of(today) if today else None, confirmed))
        findings += [finding for finding in misdated if not set_aside[finding[0]]]
        in_season = seasons_of(site.first, site.last, window)[1]
        used = site[in_season & ~np.isin(site.position, [row for row, *_ in misdated])]
        for series in used.by_class() if len(used) else ():
            known = confirmed[series.position], set_aside[series.position]
            too_large = dict(implausible_sizes(series, *known, used.season[-1], returns))
            findings += [(row, "size", why) for row, why in too_large.items()]
            if evidence.site(counts["site"].iloc[series.position[0]]).role == "index":
                doubted = known[1] | np.isin(series.position, list(too_large))
                findings += _too_little_effort(series, effort[series.position], known[0], doubted, used.season[-1])
    return sorted((_suspect(evidence, *finding) for finding in findings), key=lambda count: (count.end, count.row))


def _misdated(site: DatedCounts, today: int | None, confirmed: Mask) -> Iterator[Finding]:
    """Yield the counts whose date is doubtful. Each check sees only the counts that passed the earlier checks."""

    def doubt(marked: Mask, cause: Cause, reason: Message) -> list[Finding]:
        nonlocal site
        if not marked.any() or confirmed[site.position[marked]].any():  # a confirmed date corroborates its neighbours
            return []
        rows, site = site.position[marked], site[~marked]
        return [(row, cause, reason) for row in rows]

    while True:
        reason = IN_THE_FUTURE if today is not None and site.first[-1] > today else ALONE_IN_ITS_YEAR
        if not (late := doubt(dates.alone_in_a_later_year(site, today), "year", reason)):
            break
        yield from late
    if today is not None:
        # A sheet made ready for the season may hold zeros for the days to come. They raise no question.
        future = (site.first > today + CLOCK_DAYS) & (site.fish != 0) & ~confirmed[site.position]
        yield from doubt(future, "date", IN_THE_FUTURE)
    if len(site):
        yield from doubt(dates.alone_in_an_earlier_year(site), "year", ALONE_IN_ITS_YEAR)
        yield from doubt(dates.out_of_season(site), "date", OUT_OF_SEASON)
        yield from doubt(dates.apart_from_their_season(site), "date", APART)


def _too_little_effort(
    series: DatedCounts, effort: Array, confirmed: Mask, set_aside: Mask, latest_season: int
) -> Iterator[Finding]:
    """Yield the catches whose effort may have been typed too low.

    A forecast scales an index's catch to the usual effort, so too low an effort acts like too large a count. The
    catches are screened again at the usual effort. Each is first reduced by one Poisson standard deviation, so that one
    lucky angler is not mistaken for a typing error.
    """
    if not (effort > 0).any():
        return
    usual = np.median((effort / series.days)[effort > 0]) * series.days
    surely_caught = (series.fish - np.sqrt(series.fish.clip(0))).clip(0)
    is_low = (effort > 0) & (effort < usual)
    scaled = np.maximum(series.fish, surely_caught * usual / np.where(is_low, effort, np.inf))
    at_usual_effort = replace(series, fish=np.where(is_low, scaled, series.fish))
    for row, _ in implausible_sizes(at_usual_effort, confirmed, set_aside, latest_season, None):
        at = int((series.position == row).argmax())
        if is_low[at]:
            reason = Message(
                "That is a very large catch for an effort of {effort:g}, when the usual effort is {usual:g}. The "
                "effort may be mistyped.",
                effort=float(effort[at]),
                usual=round(float(usual[at]), 1),
            )
            yield row, "effort", reason.coded("effort_too_low")


def _usual_returns(evidence: Evidence) -> float | None:
    if evidence.annual.empty:
        return None
    annual = AnnualTable.of(evidence.annual)
    by_year = annual.series("returns", ALL, annual.classes())
    return float(np.mean([by_year[year] for year in sorted(by_year)[-NEAREST_SEASONS:]])) if by_year else None


def _suspect(evidence: Evidence, row: int, cause: Cause, reason: Message) -> SuspectCount:
    count = evidence.counts.iloc[row]
    days = count["start"].date(), count["end"].date()
    fish, effort = float(count["count"]), float(count["effort"]) if cause == "effort" else None
    return SuspectCount(int(row), count["site"], count["size_class"], *days, fish, cause, reason, effort)
