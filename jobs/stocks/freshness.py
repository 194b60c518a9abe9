"""The sites and fisheries that should have reported by now, and have not."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from statistics import median

import numpy as np

from forecasts.core.arrays import Dates, Mask
from forecasts.core.evidence import ALL
from forecasts.core.messages import Message, Remedy
from forecasts.core.validation import name_codes
from forecasts.phase import RECENT_SEASONS, has_ended
from jobs.settings import SiteSettings
from jobs.settings.fisheries import CATCH_OVERDUE_AFTER, Fishery
from jobs.stocks.catches import recorded
from jobs.stocks.state import Deaths, StockState, once_per_state

# Judgements.
GRACE_DAYS = 3  # the days allowed after a report is due, for a site or fishery that reports long spans
REGULAR_REPORTS = 3  # a fishery that is not in the settings is expected to keep reporting after this many
USUAL_GAP = 7  # the days that a lone catch report is taken to cover


@dataclass(frozen=True)
class SiteStatus:
    site: SiteSettings
    last_count: date | None
    silent: bool


def site_statuses(state: StockState, day: date | None = None) -> list[SiteStatus]:
    """Each site's status on a day, which is today by default."""
    return [_status(state, site, day or state.today) for site in state.stock.sites.values()]


@once_per_state
def _reports(state: StockState) -> tuple[Dates, Dates, dict[str, Mask]]:
    """The first and last days of the counts that show a site is reporting, and a mask of each site's counts."""
    rows = state.reported
    starts, ends = (rows[name].to_numpy().astype("datetime64[D]") for name in ("start", "end"))
    codes, names = name_codes(rows["site"])
    return starts, ends, {site: codes == (names.index(site) if site in names else -2) for site in state.stock.sites}


def _status(state: StockState, site: SiteSettings, day: date) -> SiteStatus:
    window, (starts, ends, at_site) = state.window, _reports(state)
    known = ends <= np.datetime64(day)
    at_this_site = at_site[site.id] & known
    if not at_this_site.any():
        return SiteStatus(site, None, False)
    heard = ends[at_this_site]
    if site.site.absent_days == "zero":  # it lists only days with fish, so a similar site's rows count for it too
        alike = [at_site[other.id] for other in state.stock.sites.values() if other.site == site.site]
        heard = ends[np.any(alike, axis=0) & known]
    starts, ends = starts[at_this_site], ends[at_this_site]
    last = ends.argmax()
    patience = max(site.silent_after, int((ends[last] - starts[last]).astype(int)) + 1 + GRACE_DAYS)
    season = window.season_of(day)
    now, *before = (state.span(heard, season - back) for back in range(RECENT_SEASONS + 1))
    past = [span for span in before if span]
    if not window.contains(day) or not (now or before[0]):
        return SiteStatus(site, ends[last].item(), False)
    # A site is overdue only after its latest opening date in recent seasons, and before its usual closing date.
    overdue = (now[1] if now else max(first for first, _ in past)) + patience
    closes = median(end for _, end in past) if past else np.inf
    return SiteStatus(
        site, ends[last].item(), bool(overdue <= closes and day > window.start(season) + timedelta(overdue))
    )


@dataclass(frozen=True)
class OverdueCatch:
    """A fishery whose catch report is overdue.

    `presumed` is its catch since the last report, by size class, at the daily rate of its earlier reports.
    """

    fishery: str
    name: str
    last_report: date | None
    presumed: Mapping[str, float]

    @property
    def warning(self) -> Message:
        if self.last_report is None:
            text = Message(
                "{fishery} has not reported its catch this season, and usually has by now.", fishery=self.name
            )
        else:
            text = Message(
                "{fishery} has not reported its catch since {day}. It is assumed to have kept fishing at the same "
                "rate.",
                fishery=self.name,
                day=self.last_report,
            )
        return text.coded("overdue_catch", "grave", Remedy("page", "catch"))


@once_per_state
def overdue_catches(state: StockState, as_of: date) -> dict[str, OverdueCatch]:
    """The overdue catch reports, by fishery.

    A fishery is not overdue if it is closed, has filled its harvest targets, or has usually finished by now.
    """
    if not state.deaths or has_ended(state.phase(as_of)):
        return {}
    season = state.window.season_of(as_of)
    reports: dict[str, list[Deaths]] = defaultdict(list, {name: [] for name in state.stock.fisheries})
    for report in recorded(state, season, state.reported_through(as_of)):
        reports[report.fishery].append(report)
    judged = (_overdue_catch(state, name, fishery_reports, as_of) for name, fishery_reports in reports.items())
    return {overdue.fishery: overdue for overdue in judged if overdue}


def _overdue_catch(state: StockState, name: str, reports: list[Deaths], as_of: date) -> OverdueCatch | None:
    fishery, season = state.stock.fisheries.get(name), state.window.season_of(as_of)
    days, start = sorted({report.day for report in reports}), state.window.start(season)
    until = min(state.known_through(as_of), state.window.end(season))
    if fishery:
        until = _open_until(state, fishery, reports, start, until)
    elif len(days) < REGULAR_REPORTS:
        return None
    gap = float(np.median([(later - day).days for day, later in pairwise(days)] or [USUAL_GAP]))
    patience = max(fishery.silent_after if fishery else CATCH_OVERDUE_AFTER, gap + GRACE_DAYS)
    earlier = [_reporting_span(state, name, season - back) for back in range(1, RECENT_SEASONS + 1)]
    past = [span for span in earlier if span]
    if not (days or earlier[0]):
        return None
    last = (days[-1] - start).days if days else max(first for first, _ in past)
    usual_end = np.median([end for _, end in past]) if past else np.inf
    if last + patience >= (until - start).days or last + patience > usual_end:
        return None
    presumed: dict[str, float] = defaultdict(float)
    silent_days = min((until - start).days, usual_end) - last
    for report in reports:  # a lone report may hold all the catch since the run began
        began = days[0] if len(days) > 1 else min(days[0], state.season_on(as_of).first_count or days[0])
        presumed[report.size_class] += report.fish * silent_days / ((days[-1] - began).days + gap)
    return OverdueCatch(name, fishery.name if fishery else name or "-", days[-1] if days else None, presumed)


def _reporting_span(state: StockState, fishery: str, season: int) -> tuple[int, int] | None:
    """The first and last days on which a fishery reported in a season. None if it gave only a total."""
    days = np.array([report.day for report in state.deaths.get(season, ()) if report.fishery == fishery], "M8[D]")
    return state.span(days, season) if len(set(days.tolist())) > 1 else None


def _open_until(state: StockState, fishery: Fishery, reports: list[Deaths], start: date, day: date) -> date:
    """The last day, up to `day`, on which the fishery was open and had fish left to take."""
    closed = {measure.name for measure in fishery.measures if measure.closed}
    by_measure = start if fishery.opening_measure in closed else day
    targets = {name: (target, start) for name, target in fishery.targets.items()}
    for decision in state.decisions:
        if decision.fishery == fishery.id and start.year == decision.season and decision.day <= day:
            if decision.is_on_measure:
                by_measure = min(by_measure, decision.day) if decision.measure in closed else day
            elif decision.size_class in targets and decision.is_change:
                targets[decision.size_class] = decision.target or 0, decision.day
    ends = [
        since if target - sum(r.fish for r in reports if name in (r.size_class, ALL)) < 1 else day
        for name, (target, since) in targets.items()
    ]
    return min(by_measure, max(ends, default=day))
