"""Step through the seasons a week at a time."""

from dataclasses import dataclass
from datetime import date, timedelta

import pandas as pd

from jobs.stocks.state import StockState
from jobs.text.summary import ForecastSummary
from service.pages.display.summaries import summary_on

WEEK = timedelta(7)
MOST_WEEKS = 30


@dataclass(frozen=True)
class Steps:
    """The dates that the date control can step to. A field is None if there is no such step."""

    opening: date | None
    previous: date | None
    following: date | None


def steps(state: StockState, day: date) -> Steps:
    window, latest = state.window, state.default_day
    season = window.season_of(day)
    first = _opening(state, season, day)
    previous = min(day - WEEK, window.end(season)) if day > first else window.end(season - 1)
    following = max(day + WEEK, first) if day < window.end(season) else _opening(state, season + 1, latest)
    has_past = state.last_count is not None and previous >= state.counted["start"].min().date()
    return Steps(
        first if first < day else None, previous if has_past else None, min(following, latest) if day < latest else None
    )


def week_by_week(state: StockState, size_class: str, day: date) -> list[ForecastSummary]:
    """The season's forecast on that day and in each week before it, from the data now stored."""
    season = state.window.season_of(day)
    count = min(max(0, (day - _opening(state, season, day)).days // 7), MOST_WEEKS)
    summaries = (summary_on(state, size_class, day - back * WEEK) for back in range(count, -1, -1))
    return [week for week in summaries if week and week.season == season]


def _opening(state: StockState, season: int, in_step_with: date) -> date:
    """The last day before the season's first count that falls on the same weekday as `in_step_with`."""
    start, ends = state.window.start(season), state.counted["end"]
    ends = ends[ends.between(pd.Timestamp(start), pd.Timestamp(state.window.end(season)))]
    eve = ends.min().date() - timedelta(1) if len(ends) else min(start, in_step_with)
    day = eve - timedelta((eve - in_step_with).days % 7)
    return day if state.window.season_of(day) == season else day + WEEK
