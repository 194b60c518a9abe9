"""Whether a stock is in season, and which of its sites should have reported by now but have not."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from jobs.settings import SiteSettings
from jobs.stocks.state import StockState

RECENT_SEASONS = 5  # a judgement: the seasons that show when a site is open
SEASON_MARGIN_DAYS = 14  # a judgement: how far outside those seasons' counts a stock is still in season
# A judgement: a site that reports long spans gets this many days after the next one would end.
GRACE_DAYS = 3


@dataclass(frozen=True)
class SiteStatus:
    site: SiteSettings
    last_count: date | None
    silent: bool


def site_statuses(state: StockState, day: date | None = None) -> list[SiteStatus]:
    """Each site as it stood on that day, today by default."""
    return [_status(state, site, day or state.today) for site in state.stock.sites.values()]


def in_season(state: StockState) -> bool:
    """Today is in the season of the settings; without one, in the part of the year that recent counts cover."""
    if state.stock.window:
        return state.stock.window.contains(state.today)
    season = state.window.season_of(state.today)
    ends = state.counted["end"].to_numpy().astype("datetime64[D]")
    today = (state.today - state.window.start(season)).days
    spans = [_span(state, ends, year) for year in range(season - RECENT_SEASONS, season + 1)]
    return any(span and span[0] - SEASON_MARGIN_DAYS <= today <= span[1] + SEASON_MARGIN_DAYS for span in spans)


def is_stale(state: StockState, season: int) -> bool:
    """A later season has opened since that one."""
    now, window = state.window.season_of(state.today), state.stock.window
    opened = state.today >= window.start(now) if window else in_season(state)
    return season < (now if opened else now - 1)


def _span(state: StockState, ends: np.ndarray, season: int) -> tuple[int, int] | None:
    """The first and last days with a count in a season, counted from its start."""
    start = np.datetime64(state.window.start(season))
    days = (ends[(ends >= start) & (ends <= np.datetime64(state.window.end(season)))] - start).astype(int)
    return (int(days.min()), int(days.max())) if len(days) else None


def _status(state: StockState, site: SiteSettings, day: date) -> SiteStatus:
    rows, window = state.reported, state.window
    starts, ends = (rows[name].to_numpy().astype("datetime64[D]") for name in ("start", "end"))
    known = ends <= np.datetime64(day)
    mine = (rows["site"] == site.id).to_numpy() & known
    if not mine.any():
        return SiteStatus(site, None, False)
    heard = ends[mine]
    if site.site.absent_days == "zero":  # it writes no row without a fish, so a like site's row speaks for it too
        alike = [other.id for other in state.stock.sites.values() if other.site == site.site]
        heard = ends[rows["site"].isin(alike).to_numpy() & known]
    starts, ends = starts[mine], ends[mine]
    last = ends.argmax()
    patience = max(site.silent_after, int((ends[last] - starts[last]).astype(int)) + 1 + GRACE_DAYS)
    season = window.season_of(day)
    now, *before = (_span(state, heard, season - back) for back in range(RECENT_SEASONS + 1))
    past = [span for span in before if span]
    if not window.contains(day) or not (now or before[0]):
        return SiteStatus(site, ends[last].item(), False)
    # A site is overdue only between the latest that it has opened and the time that it usually closes.
    overdue = (now[1] if now else max(first for first, _ in past)) + patience
    closes = np.median([end for _, end in past]) if past else np.inf
    return SiteStatus(
        site, ends[last].item(), bool(overdue <= closes and day > window.start(season) + timedelta(overdue))
    )
