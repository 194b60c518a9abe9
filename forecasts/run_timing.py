"""How much of the run has passed, how early or late that is, and when counts start to help."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.calendar import week_of
from forecasts.core.days import week_ends
from forecasts.core.distribution import REPORTED_Z, Distribution
from forecasts.core.result import Interval, RunTiming
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.ensemble import combine
from forecasts.models.preseason import recent_level
from forecasts.models.register import MODELS
from forecasts.seasons.daily import DailyCounts
from forecasts.stats.scores import MOST_SCORED_SEASONS, weighted_interval_score

# Judgements.
EARLIEST_SHARE, LATEST_SHARE = 0.02, 0.98  # usual shares of the run between which it can be called early or late
RUN_ENDS = (0.002, 0.998)  # the shares at which a run is taken to start and end
USEFUL_GAIN = 0.1  # the improvement on the pre-season score at which counts are called useful
FEWEST_SEASONS = 5  # the scored seasons needed to say when counts become useful
LEAST_WEIGHT = 0.1  # for speed, in-season models with less prior weight than this are not replayed for every week
MOST_WEEKS, LAST_SHARE_TRIED = 16, 0.9


def run_timing(site: DailyCounts, total: Distribution) -> RunTiming:
    """The share of the run that has passed, and how many days late the run is.

    The share is the count divided by `total`, the forecast of the site's own total this season. Days late is today,
    less the day on which the usual run reaches that share.
    """
    totals = np.array([total.quantile(level) for level in (0.1, 0.5, 0.9)])
    passed = site.to_date(np.array([site.through]))[0, -1]
    shares, usual = (passed / totals.clip(1e-9)).clip(0, 1), site.mean_cumulative_proportion
    if passed == 0 or not EARLIEST_SHARE <= usual[site.through] <= LATEST_SHARE:
        return RunTiming(_interval(shares), None)
    usual_days = np.interp(shares.clip(*RUN_ENDS), usual, np.arange(len(usual)))
    return RunTiming(_interval(shares), _interval(site.through - usual_days))


def _interval(values: Array) -> Interval:
    low, middle, high = sorted(values.tolist())
    return low, middle, high


def first_useful_week(today: ModelInput) -> int | None:
    """The first standard week from which the ensemble has always scored 10% better than it did before the season."""
    table = today.table
    if not table.sites:
        return None
    shares = np.array([site.mean_cumulative_proportion for site in table.sites])
    days = np.flatnonzero(week_ends(table.calendar.numbers[-1]) & (shares.max(axis=0) > RUN_ENDS[0]))[:MOST_WEEKS]
    days = days[: np.searchsorted(shares.min(axis=0)[days], LAST_SHARE_TRIED) + 1]
    if not len(days):
        return None
    models = [model for model in MODELS.values() if model.stage == "preseason" or model.prior_weight >= LEAST_WEIGHT]
    ensemble = combine(today.on_days(REPORTED_Z, np.r_[-1, days], recent_level.level_of_returns), models)
    score = weighted_interval_score(ensemble.pooled, np.log1p(table.observed_returns))
    counted = np.any([site.usable for site in table.sites], axis=0)
    seasons = np.flatnonzero(counted & ~np.isnan(score).any(axis=0))[-MOST_SCORED_SEASONS:]
    if len(seasons) < FEWEST_SEASONS:
        return None
    before_the_season, *by_week = score[:, seasons].mean(axis=1)
    better = np.array(by_week) < (1 - USEFUL_GAIN) * before_the_season
    better_from_then_on = np.logical_and.accumulate(better[::-1])[::-1]
    return week_of(table.calendar.day(days[better_from_then_on.argmax()])) if better_from_then_on.any() else None
