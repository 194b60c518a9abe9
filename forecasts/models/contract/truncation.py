"""What the fish already counted at a census do to every model's log quantiles."""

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
    census = inputs.table.census
    if census is None:
        return quantiles
    count = census.to_date(inputs.days_at(census))[..., None]
    reported = reported_quantiles(quantiles, inputs.z)
    scale = ((reported[..., [P90]] - reported[..., [P10]]) / LOGISTIC_80_WIDTH).clip(1e-3)
    floor = (np.log1p(count) + _lowest_expansion(inputs.table)) / scale - log_ndtr(-inputs.z)
    with np.errstate(invalid="ignore"):  # NaN where the model has no forecast
        return np.where(count > 0, scale * np.logaddexp(quantiles / scale, floor), quantiles)


def apply_count_floor(inputs: ModelInput, models: Array) -> Array:
    """Raise every quantile (model, day, season, z) to the count so far. Imputed fish widen today's forecasts."""
    census = inputs.table.census
    if census is None:
        return models
    count, lowest = census.to_date(inputs.days_at(census)), _lowest_expansion(inputs.table)
    models = np.maximum(models, (np.log1p(count) + lowest)[..., None])
    if inputs.days is None and (se := census.imputed_se[-1]) > 0:
        fish, today = count[0, -1], models[:, 0, -1]
        shifted_median = census.imputed_to_date + LOGNORMAL_SHIFT * se
        errors = shifted_median * np.expm1(np.minimum(se / shifted_median, 1) * inputs.z)
        log_errors = np.log1p((errors / (fish + 1)).clip(-0.99))
        # An error in the count so far carries over, in part, to the fish still to come.
        carried = np.sqrt((fish + 1) / np.exp(median_of(today) - lowest))
        models[:, 0, -1] = add_errors(today, carried * log_errors).clip(least_log_returns(inputs)[0, -1])
    return models


def least_log_returns(inputs: ModelInput) -> Array:
    """The floor (day, season, 1) that the count puts under a forecast. Today's imputed fish may not have come."""
    census = inputs.table.census
    if census is None:
        return np.zeros((1, 1, 1))
    count = census.to_date(inputs.days_at(census))
    if inputs.days is None:
        count[0, -1] = max(count[0, -1] - census.imputed_to_date, 0)
    return (np.log1p(count) + _lowest_expansion(inputs.table))[..., None]


def _lowest_expansion(table: SeasonTable) -> float:
    """Where returns have been reported at less than the count, as after strays or fall-back, they can be again."""
    return 0 if table.log_expansion is None else min(np.nanmin(table.log_expansion), 0)
