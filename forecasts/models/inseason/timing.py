"""The count so far, divided by the share of the run usually past by this date. The share's logit is Student t."""

import numpy as np
from scipy.special import logit

from forecasts.core.arrays import Array
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models.contract.expansion import to_returns
from forecasts.models.contract.inputs import ModelInput, supported
from forecasts.stats.regression import RegressionPrior, regress

PRIOR = RegressionPrior(scale=0.6, seasons=2)
TOO_EARLY = 0.01  # of the run usually past


def predict(question: ModelInput) -> Array:
    census = question.census()
    enough, days = supported(~np.isnan(census.totals)), question.days_at(census)
    begun = (days >= 0) & (census.usual_share[days] >= TOO_EARLY)
    if not begun.any():
        raise NotEnoughData(Message("Too little of the run has usually passed by this date."))
    counts = census.to_date(days) + 0.5
    odds = -logit((counts / (census.totals + 1)).clip(0.002, 0.998))
    fit = regress(question.history.years, odds, None, PRIOR, census.doubt)
    total = np.log1p(counts[..., None] * (1 + np.exp(fit.quantiles(question.scores))))
    return (
        to_returns(question, np.where(begun[:, None, None] & census.usable[:, None], total, np.nan)) + enough[:, None]
    )
