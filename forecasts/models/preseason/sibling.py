"""log returns = level + slope x log(last season's small salmon or jacks), which went to sea with this season's fish."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, supported
from forecasts.stats.regression import RegressionPrior, regress

PRIOR = RegressionPrior(scale=0.4, slopes=[0.5], slope_errors=[0.5])
FEWEST_PAIRS = 4


def predict(question: ModelInput) -> Array:
    history, siblings = question.history, np.log1p(question.predictor("sibling"))
    if np.isnan(siblings[-1]):
        raise NotEnoughData(Message("It needs last season's total of a sibling size class, such as small salmon."))
    enough = supported(~np.isnan(history.returns + siblings), FEWEST_PAIRS)
    fit = regress(history.years, history.log_returns[None], siblings[None, :, None], PRIOR, history.doubt)
    return fit.quantiles(question.scores) + enough[:, None]
