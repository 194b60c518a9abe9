"""How much of the run has passed, how early or late that is, and when counts start to help."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.calendar import week_of
from forecasts.core.days import week_ends
from forecasts.core.result import Interval, RunTiming
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.ensemble import combine
from forecasts.seasons.counts import DailyCounts
from forecasts.seasons.table import SeasonTable
from forecasts.stats.scores import RECORD_SEASONS, SERVED_SCORES, weighted_interval_score

TELLING = (0.02, 0.98)  # usual shares of the run between which a date can be called early or late
USEFUL_GAIN = 0.1
FEWEST_SEASONS = 5
MOST_WEEKS = 16


def _interval(values: Array) -> Interval:
    low, middle, high = sorted(values.tolist())
    return low, middle, high


def run_timing(tally: DailyCounts, totals: Array) -> RunTiming:
    """From the 10%, 50% and 90% points of the tally's total for this season."""
    passed = tally.to_date(np.array([tally.through]))[0, -1]
    shares, usual = (passed / totals.clip(1e-9)).clip(0, 1), tally.usual_share
    if passed == 0 or not TELLING[0] <= usual[tally.through] <= TELLING[1]:
        return RunTiming(_interval(shares), None)
    usual_days = np.interp(shares.clip(0.002, 0.998), usual, np.arange(len(usual)))
    return RunTiming(_interval(shares), _interval(tally.through - usual_days))


def first_useful_week(history: SeasonTable) -> int | None:
    """The standard week from whose end on the ensemble has scored a tenth better than it did before the season."""
    if not history.tallies:
        return None
    shares = np.array([tally.usual_share for tally in history.tallies])
    days = np.flatnonzero(week_ends(history.frame.numbers[-1]) & (shares.max(axis=0) > 0.002))[:MOST_WEEKS]
    days = days[: np.searchsorted(shares.min(axis=0)[days], 0.9) + 1]
    if not len(days):
        return None
    score = weighted_interval_score(
        combine(ModelInput(history, SERVED_SCORES, np.r_[-1, days])).pooled, history.log_returns
    )
    counted = np.any([tally.usable for tally in history.tallies], axis=0)
    seasons = np.flatnonzero(counted & ~np.isnan(score).any(axis=0))[-RECORD_SEASONS:]
    if len(seasons) < FEWEST_SEASONS:
        return None
    means = score[:, seasons].mean(axis=1)
    useful = np.logical_and.accumulate((means[1:] < (1 - USEFUL_GAIN) * means[0])[::-1])[::-1]
    return week_of(history.frame.day(days[useful.argmax()])) if useful.any() else None
