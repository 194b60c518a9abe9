"""log returns = level + slope x log(parr density when this season's fish were parr), after DFO Res. Doc. 95/122."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, supported
from forecasts.stats.regression import RegressionPrior, regress

PRIOR = RegressionPrior(scale=0.45, slopes=[0.3], slope_errors=[0.6])
FEWEST_PAIRS = 4


def predict(question: ModelInput) -> Array:
    history, density = question.history, question.predictor("parr")
    if np.isnan(density[-1]):
        raise NotEnoughData(Message("It needs the parr density of the year in which this season's fish were parr."))
    enough = supported(~np.isnan(history.returns + density), FEWEST_PAIRS)
    parr = np.log(density + (np.nanmean(density) / 20 or 1))  # a survey can find none
    fit = regress(history.years, history.log_returns[None], parr[None, :, None], PRIOR, history.doubt)
    return fit.quantiles(question.scores) + enough[:, None]
