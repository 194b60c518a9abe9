"""Log returns as a wandering level plus noise: a mean that follows recent seasons as closely as the river warrants."""

import numpy as np

from forecasts.distribution import Array
from forecasts.models.question import Question, supported
from forecasts.regression import Prior, regress

PRIOR = Prior(scale=0.45, seasons=4, wander=((0.5, 5), (2, 5), (8, 5), (30, 5)))


def predict(question: Question) -> Array:
    history = question.history
    enough = supported(~np.isnan(history.returns))
    fit = regress(history.years, history.log_returns[None], None, PRIOR, history.doubt)
    return fit.quantiles(question.scores) + enough[:, None]
