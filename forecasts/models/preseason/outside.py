"""The agency's own forecast: lognormal, from its median and CV. With no CV, its past errors give the spread."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput
from forecasts.stats.regression import sum_before

USUAL_ERROR, WORTH_SEASONS = 0.45, 3


def predict(question: ModelInput) -> Array:
    centre, cv = np.log1p(question.predictor("outside")), question.predictor("outside_cv")
    if np.isnan(centre[-1]):
        raise NotEnoughData(Message("The annual table has no agency forecast for this season."))
    errors = question.history.log_returns - centre
    squares = sum_before(np.nan_to_num(errors) ** 2) + WORTH_SEASONS * USUAL_ERROR**2
    variance = np.where(cv > 0, np.log1p(cv**2), squares / (sum_before(1.0 - np.isnan(errors)) + WORTH_SEASONS))
    return (centre[:, None] + np.sqrt(variance)[:, None] * question.scores)[None]
