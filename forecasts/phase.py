"""The phase of a season on a given day. Every part of runcast that asks whether a season is over asks here.

before    nothing has been counted yet
running   fish are being counted
over      the run has passed, or counting has finished
assessed  it is over, and its returns, spawners or eggs are in the annual table
"""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal, Self

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.calendar import Window
from forecasts.core.evidence import RESULTS, Evidence, count_arrays

Phase = Literal["before", "running", "over", "assessed"]

# Judgements.
RUN_PASSED = 0.98  # a run has ended once this share of it has been counted
NEARLY_ALL = 0.9  # the share of the usual run after which this year's counts have not stopped part-way
RECENT_SEASONS = 5  # the latest seasons, which show when the run usually ends
QUIET = timedelta(14)  # the season is over this long after the run has ended
YEAR = timedelta(365)


def has_ended(phase: Phase | None) -> bool:
    return phase in ("over", "assessed")


@dataclass(frozen=True, eq=False)
class SeasonDates:
    """The days on which one season changes phase.

    first_count    the day of the first count. It and `last_count` are None where the season has no count
    over_from      the first day on which the season is over
    assessed_from  the first day on which the saved annual figures replace the forecast. None where there are none
    usual_passage  the share of the run that recent seasons had counted by each day. None with no such season
    """

    start: date
    first_count: date | None
    last_count: date | None
    over_from: date
    assessed_from: date | None
    usual_passage: Array | None

    @classmethod
    def of(cls, evidence: Evidence, window: Window, season: int, today: date | None = None) -> Self:
        """Work out a season's dates from its counts and those of recent seasons.

        Counting has finished at the last count, if the run had usually ended by then and `today` shows that no more
        counts are coming. Otherwise, a season is over two weeks after both its own run and the usual run have ended,
        and at the latest on its last day. With no `today`, no more counts are expected.
        """
        start, end = window.start(season), window.end(season)
        _, ends, fish, _ = count_arrays(evidence.counts)
        known = ~np.isnan(fish) & (ends <= np.datetime64(today or date.max))
        ends, fish = ends[known], fish[known].clip(0)
        *earlier, this_season = (
            _passage(ends, fish, window, year) for year in range(season - RECENT_SEASONS, season + 1)
        )
        curves = [curve for curve in earlier if curve is not None]
        usual_end = start + timedelta(int(np.median([_days_to_pass(curve) for curve in curves]))) if curves else end
        days = ends[(ends >= np.datetime64(start)) & (ends <= np.datetime64(end))]
        first, last = (days.min().item(), days.max().item()) if len(days) else (None, None)
        finished = passed = end
        if last:
            quiet_day = min(end, max(last, usual_end) + QUIET)
            finished = last if last >= usual_end and (today is None or today >= quiet_day) else quiet_day
            passed = (
                max(usual_end, last if this_season is None else start + timedelta(_days_to_pass(this_season))) + QUIET
            )
        elif curves:
            passed = usual_end + QUIET
        is_saved = _has_results(evidence, season) and not evidence.options.period
        usual = np.mean([curve[: min(map(len, curves))] for curve in curves], axis=0) if curves else None
        return cls(start, first, last, min(finished, passed), finished if is_saved else None, usual)

    def phase(self, day: date) -> Phase:
        if self.assessed_from and day >= self.assessed_from:
            return "assessed"
        if day >= self.over_from:
            return "over"
        return "running" if self.first_count and day >= self.first_count else "before"

    def is_past(self, day: date, today: date) -> bool:
        """Whether `day` is in a past season: one that has ended since that day, or that ended over a year ago."""
        return today >= self.over_from and (day < self.over_from or today - self.over_from > YEAR)

    def is_finished(self, today: date) -> bool:
        """Whether the season is over by today, and its counts did not stop part-way.

        In old data, counts that stop a little early are treated as a trial forecast for that day. Within a year of the
        season's start, they are treated as a finished season.
        """
        last = self.last_count
        if last is None or today < self.over_from:
            return False
        needed = NEARLY_ALL if today - self.start < YEAR else RUN_PASSED
        return last >= self.over_from or self.usual_share_passed(last) >= needed

    def usual_share_passed(self, day: date) -> float:
        """The share of the run that has usually been counted by that day. It is 0 with no earlier season to go by."""
        if self.usual_passage is None or day < self.start:
            return 0.0
        return float(self.usual_passage[min((day - self.start).days, len(self.usual_passage) - 1)])


def _passage(ends: np.ndarray, fish: Array, window: Window, season: int) -> Array | None:
    """The share of a season's fish that had been counted by each of its days. None where it has no fish."""
    days = (ends - np.datetime64(window.start(season))).astype(int)
    length = (window.end(season) - window.start(season)).days + 1
    inside = (days >= 0) & (days < length)
    total = fish[inside].sum()
    return np.bincount(days[inside], fish[inside], length).cumsum() / total if total else None


def _days_to_pass(passage: Array) -> int:
    return int(np.searchsorted(passage, RUN_PASSED))


def _has_results(evidence: Evidence, season: int) -> bool:
    annual = evidence.annual
    saved = (annual["year"].to_numpy() == season) & (annual["value"].to_numpy() >= 0)
    return bool(saved.any() and annual["quantity"][saved].isin(RESULTS).any())
