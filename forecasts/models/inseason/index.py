"""The forecast without traps and camps, updated by whichever of them have reported.

That is the census's remaining run where there is one, and otherwise the pre-season forecast.
"""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.inseason import bayes_update, remaining_run
from forecasts.stats.regression import StudentT
from forecasts.stats.scores import reported_quantiles


def _without_indices(question: ModelInput) -> StudentT:
    try:
        counted = reported_quantiles(remaining_run.predict(question), question.scores)
    except NotEnoughData:
        return question.prior
    fit, prior = StudentT.through(counted[..., 1], counted[..., 3], counted[..., 5]), question.prior
    absent = np.isnan(fit.centre)
    return StudentT(np.where(absent, prior.centre, fit.centre), np.where(absent, prior.scale, fit.scale), fit.df)


def predict(question: ModelInput) -> Array:
    if not question.history.indices:
        raise NotEnoughData(Message("It needs counts from an index site, such as a trap or a camp."))
    readings = bayes_update.readings(question, question.history.indices)
    return bayes_update.update(question, _without_indices(question), readings)
