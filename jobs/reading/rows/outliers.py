"""Warnings for counts that read well but look wrong. Flagged counts are kept."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from forecasts.core.calendar import Window
from forecasts.core.messages import Message

# These thresholds are all judgements.
# A daily count is far beyond the record at this multiple of it, and this many fish more.
TIMES_RECORD, MARGIN = 5, 100
# Without a record the file's own rows stand in, and the fewer they are the less they say.
TIMES_OTHERS, TIMES_FEW_OTHERS, FEW = 10, 50, 10
MOST_OUTLIERS = 3
# Without a season, a day is astray when no other count of any year is within this many days of the calendar.
DAYS_ASTRAY = 60
# The last few rows stand alone after a gap of this many days, and this multiple of any other gap in a season.
MOST_ALONE, DAYS_ALONE, TIMES_OTHER_GAPS = 2, 21, 3
# Where nothing is stored, it takes this many earlier rows to show that counting was steady.
FEWEST_STEADY = 3

Groups = Mapping[Any, np.ndarray]


def flag_counts(
    rows: pd.DataFrame,
    *,
    today: date,
    window: Window | None = None,
    record: Mapping[tuple[str, str], float] | None = None,
    latest: Mapping[tuple[str, str], date] | None = None,
) -> tuple[Message, ...]:
    """`rows` are a reading's counts.

    By (site, size class), `record` is the highest stored fish per day, and `latest` the last stored day with a count.
    """
    counted = rows[rows["count"].notna()]
    if counted.empty:
        return ()
    season = _outside(counted, window) if window else _astray(counted)
    series = counted.groupby(["site", "size_class"], sort=False).indices
    alone = _after_a_gap(counted, series, window or Window(), latest or {})
    return (*_future(counted, today), *season, *alone, *_far_beyond(counted, series, record or {}))


def _first(rows: pd.DataFrame) -> dict[str, object]:
    return {"n": len(rows), "line": int(rows["line"].iloc[0]), "day": rows["end"].iloc[0].date()}


def _future(rows: pd.DataFrame, today: date) -> Iterator[Message]:
    late = rows[rows["end"] > pd.Timestamp(today)]
    if len(late):
        yield Message(
            "Counts dated in the future: {n:,}, the first on line {line} ({day}). Check the dates.", **_first(late)
        )


def _outside(rows: pd.DataFrame, window: Window) -> Iterator[Message]:
    def outside(days: pd.Series) -> pd.Series:
        return days.isin([day for day in days.unique() if not window.contains(day.date())])

    out = rows[outside(rows["start"]) & outside(rows["end"])]
    if len(out):
        yield Message(
            "Counts dated outside the season: {n:,}, the first on line {line} ({day}). "
            "Check the dates, or widen the season.",
            **_first(out),
        )


def _astray(rows: pd.DataFrame) -> Iterator[Message]:
    day_of_year = rows["end"].dt.day_of_year
    days = np.sort(day_of_year.unique())
    gaps = np.diff(days, append=days[0] + 365)
    alone = days[np.minimum(gaps, np.roll(gaps, 1)) > DAYS_ASTRAY]
    if len(alone) and len(days) - len(alone) >= 3:
        yield Message(
            "Counts dated far outside the season of the others: {n:,}, the first on line {line} ({day}). "
            "Check the dates.",
            **_first(rows[day_of_year.isin(alone)]),
        )


def _after_a_gap(
    rows: pd.DataFrame, series: Groups, window: Window, latest: Mapping[tuple[str, str], date]
) -> Iterator[Message]:
    start, end = (rows[side].to_numpy().astype("datetime64[D]") for side in ("start", "end"))
    found = []
    for key, at in series.items():
        ordered = at[np.argsort(end[at], kind="stable")]
        if alone := _last_alone(start[ordered], end[ordered], window, latest.get(key)):
            found.append((ordered[-alone[0] :], alone[1]))
    if found:
        yield Message(
            "Counts dated weeks after the rest of their season: {n:,}, the first on line {line} ({day}), where the "
            "count before is on {before}. Check that day and month are not swapped.",
            **_first(rows.iloc[np.concatenate([at for at, _ in found])]),
            before=found[0][1],
        )


def _last_alone(start: np.ndarray, end: np.ndarray, window: Window, latest: date | None) -> tuple[int, date] | None:
    """How many of a steady series' last rows follow a long gap, and the day counted before it."""

    def one_season(first: date, last: date) -> bool:
        return window.season_of(first) == window.season_of(last)

    for alone in range(1, min(MOST_ALONE, len(end)) + 1):
        others, day = end[:-alone], start[-alone].item()
        before = max(filter(None, [latest, *others[-1:].tolist()]), default=day)
        gap = (day - before).days
        if gap < DAYS_ALONE or not one_season(before, day) or (latest is None and len(others) < FEWEST_STEADY):
            continue
        long = np.flatnonzero((start[1:-alone] - others[:-1]).astype(int) * TIMES_OTHER_GAPS > gap)
        if not any(one_season(others[at].item(), start[at + 1].item()) for at in long):
            return alone, before
    return None


def _far_beyond(rows: pd.DataFrame, series: Groups, record: Mapping[tuple[str, str], float]) -> Iterator[Message]:
    per_day = (rows["count"].abs() / ((rows["end"] - rows["start"]).dt.days + 1)).to_numpy()
    usual, far = np.zeros(len(rows)), np.zeros(len(rows), bool)
    for key, at in series.items():
        highest, times = (record[key], TIMES_RECORD) if key in record else _highest_usual(per_day[at])
        usual[at], far[at] = highest, _beyond(per_day[at], highest, times)
    if far.any():
        yield Message(
            "Counts far beyond any on record: {n:,}, the first on line {line} ({day}), with {count:,.0f} fish where "
            "the highest otherwise is {highest:,.0f} a day. Check for a typing slip or a running total.",
            **_first(rows[far]),
            count=float(rows["count"].to_numpy()[far][0]),
            highest=float(usual[far][0]),
        )


def _highest_usual(per_day: np.ndarray) -> tuple[float, int]:
    """The highest count below any few that stand far above the rest, and the multiple that makes one stand out."""
    ranked = np.sort(per_day)[::-1]
    times = TIMES_OTHERS if np.count_nonzero(ranked) > FEW else TIMES_FEW_OTHERS
    for outliers in range(min(MOST_OUTLIERS, len(ranked) // 2), 0, -1):
        if _beyond(ranked[outliers - 1], ranked[outliers], times):
            return ranked[outliers], times
    return ranked[0], times


def _beyond(per_day: np.ndarray, highest: float, times: int) -> np.ndarray:
    return per_day > max(times * highest, highest + MARGIN)
