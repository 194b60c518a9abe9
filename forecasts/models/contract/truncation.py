"""Adjusts every model's log quantiles for the fish that have already been counted."""

import numpy as np
from scipy.special import log_ndtr

from forecasts.core.arrays import Array
from forecasts.core.distribution import P10, P90
from forecasts.models.contract.expansion import add_errors, median_of
from forecasts.models.contract.inputs import ModelInput
from forecasts.seasons.table import SeasonTable
from forecasts.stats.scores import reported_quantiles

LOGISTIC_80_WIDTH = 2 * np.log(9)  # from the 10% to the 90% point of the standard logistic distribution
LOGNORMAL_SHIFT = 0.3  # a judgement, in standard errors: it lets a gap have been empty


def truncate_at_count(inputs: ModelInput, quantiles: Array) -> Array:
    """A pre-season forecast, given that the run is at least the count c. Exact where log returns are logistic.

    With the logistic scale s, the quantile q at the level p becomes s log(exp(q / s) + exp(log(1 + c) / s) / (1 - p)).
    """
    least = inputs.cached(_log_floor, True)
    if not (least > 0).any():
        return quantiles
    reported = reported_quantiles(quantiles, inputs.z)
    scale = ((reported[..., [P90]] - reported[..., [P10]]) / LOGISTIC_80_WIDTH).clip(1e-3)
    floor = least / scale - log_ndtr(-inputs.z)
    with np.errstate(invalid="ignore"):  # NaN where the model has no forecast
        return np.where(least > 0, scale * np.logaddexp(quantiles / scale, floor), quantiles)


def apply_count_floor(inputs: ModelInput, models: Array) -> Array:
    """Raise every quantile (model, day, season, z) to the count so far, imputed fish included."""
    return np.maximum(models, inputs.cached(_log_floor, True))


def with_gap_error(inputs: ModelInput, today: Array) -> Array:
    """Widen today's log quantiles (..., z) by the error of the fish imputed for this season's gaps."""
    census = inputs.table.census
    if census is None or not (se := census.imputed_se[-1]) > 0:
        return today
    fish = census.to_date(inputs.days_at(census))[0, -1]
    shifted_median = census.imputed_to_date + LOGNORMAL_SHIFT * se
    errors = shifted_median * np.expm1(np.minimum(se / shifted_median, 1) * inputs.z)
    log_errors = np.log1p((errors / (fish + 1)).clip(-0.99))
    # An error in the count so far carries over, in part, to the fish still to come.
    carried = np.sqrt((fish + 1) / np.exp(median_of(today) - _lowest_expansion(inputs.table)))
    return add_errors(today, carried * log_errors).clip(least_log_returns(inputs)[0, -1])


def least_log_returns(inputs: ModelInput) -> Array:
    """The lower bound (day, season, 1) on log returns. It excludes today's imputed fish, which may not exist."""
    return inputs.cached(_log_floor, False)


def with_scale_error(inputs: ModelInput, today: Array) -> Array:
    """Widen today's log quantiles (..., z) by the error of the census's efficiency, which counts cannot reduce.

    If the census can only undercount, its count remains a lower bound.
    """
    census = inputs.table.census
    if census is None or not census.scale_sd or census.through < 0:
        return today
    may_count_too_many = census.estimated_to_date < census.imputed_to_date or bool(census.breaks)
    least = 0 if may_count_too_many else np.log1p(max(census.counted_to_date, 0)) + _lowest_expansion(inputs.table)
    return add_errors(today, census.scale_sd * inputs.z).clip(max(least, 0))


def _log_floor(inputs: ModelInput, with_imputed: bool) -> Array:
    """The most fish (day, season, 1) that are known to be in the run: at the census, in the catch or at one index."""
    table, floor = inputs.table, np.zeros((1, 1))
    for site in (*table.bounding_sites, *([table.catch] if table.catch else [])):
        if site is not table.census:
            floor = np.maximum(floor, np.log1p(site.counted_by(inputs.days_at(site))))
    if census := table.census:
        count = census.to_date(inputs.days_at(census))
        if inputs.days is None and not with_imputed:
            count[0, -1] = max(count[0, -1] - census.imputed_to_date, 0)
        floor = np.maximum(floor, np.log1p(count) + _lowest_expansion(table))
    return floor[..., None]


def _lowest_expansion(table: SeasonTable) -> float:
    """The lowest log ratio of returns to the census count to allow.

    It is below zero where returns have often been reported at less than the count, as when only wild fish are reported.
    """
    if table.log_expansion is None or table.census in table.bounding_sites:
        return 0
    return min(np.nanmin(table.log_expansion), 0)
