"""From a census site's season total to returns, where the annual table counts fish that never reach the site."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.models.contract.inputs import ModelInput
from forecasts.stats.regression import RegressionPrior, regress
from forecasts.stats.student_t import StudentT

PRIOR = RegressionPrior(scale=0.15, prior_df=2)  # a judgement


def to_returns(inputs: ModelInput, log_total: Array) -> Array:
    """Log quantiles of returns from those of the census total: log returns = log total + a moving level + noise."""
    expansion = inputs.cached(_log_expansion)
    if expansion is None:
        return log_total
    loc = expansion.loc[..., None]
    return add_errors(log_total, expansion.quantiles(inputs.z) - loc) + loc


def _log_expansion(inputs: ModelInput) -> StudentT | None:
    table = inputs.table
    if table.log_expansion is None or table.census is None:
        return None
    latest = table.years[~np.isnan(table.log_expansion)].max()  # a later break has the census's `scale_sd`
    breaks = tuple(year for year in table.census.breaks if year <= latest)
    return regress(table.years, table.log_expansion[None], None, PRIOR, table.census.obs_var + table.obs_var, breaks)


def median_of(quantiles: Array) -> Array:
    """The median, with the last axis kept. The levels are always symmetric, so it is the middle quantile."""
    return quantiles[..., [quantiles.shape[-1] // 2]]


def add_errors(quantiles: Array, errors: Array) -> Array:
    """Add an independent error in quadrature. `errors` are its quantiles less its median, at the same levels."""
    levels, median = quantiles.shape[-1], median_of(quantiles)
    side = np.sign(np.arange(levels) - levels // 2)
    return median + side * np.sqrt((quantiles - median) ** 2 + errors**2)
