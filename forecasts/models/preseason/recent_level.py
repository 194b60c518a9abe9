"""Log returns as a wandering level plus noise: a mean that follows recent seasons as closely as the river warrants.

One way of wandering keeps odd and even years apart, as pink salmon do; the river's history says whether it applies.
"""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.models.contract.inputs import ModelInput, supported
from forecasts.stats.regression import RegressionPrior, StudentT, oddness, regress

USUAL_ERROR = 0.5
ODD_AND_EVEN = (30, 40, 2)


def follow(question: ModelInput, logs: Array, doubt: Array, breaks: tuple[int, ...] = ()) -> StudentT:
    constants = question.constants
    wander = tuple((constants.level_wander * times, constants.level_memory, 1) for times in (0.2, 1, 5))
    prior = RegressionPrior(USUAL_ERROR, wander=(*wander, ODD_AND_EVEN))
    return regress(question.history.years, logs[None], None, prior, doubt + oddness(logs), breaks)


def forecast(question: ModelInput) -> StudentT:
    return follow(question, question.history.log_returns, question.history.doubt)


def predict(question: ModelInput) -> Array:
    enough = supported(~np.isnan(question.history.returns))
    return question.once(forecast).quantiles(question.scores) + enough[:, None]
