"""From a census site's season total to returns, where the annual table counts fish that never reach the site."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.models.contract.inputs import ModelInput
from forecasts.stats.regression import RegressionPrior, StudentT, regress

PRIOR = RegressionPrior(scale=0.15, seasons=2)


def _ratio(question: ModelInput) -> StudentT | None:
    history = question.history
    if history.expansion is None or history.census is None:
        return None
    return regress(history.years, history.expansion[None], None, PRIOR, history.census.doubt)


def add_errors(quantiles: Array, errors: Array) -> Array:
    """Widen quantiles by an independent error, given as its distance from its median at the same levels."""
    middle = quantiles.shape[-1] // 2
    median, side = quantiles[..., [middle]], np.sign(np.arange(quantiles.shape[-1]) - middle)
    return median + side * np.sqrt((quantiles - median) ** 2 + errors**2)


def to_returns(question: ModelInput, log_total: Array) -> Array:
    ratio = question.once(_ratio)
    if ratio is None:
        return log_total
    centre = ratio.centre[..., None]
    return add_errors(log_total, ratio.quantiles(question.scores) - centre) + centre
