"""The pre-season forecast as a prior, times the likelihood of the census count so far."""

from forecasts.core.arrays import Array
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.inseason import bayes_update


def predict(question: ModelInput) -> Array:
    return bayes_update.update(question, question.prior, bayes_update.readings(question, (question.census(),)))
