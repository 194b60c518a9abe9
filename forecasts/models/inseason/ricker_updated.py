"""The Ricker forecast as a prior, times the likelihood of the counts so far (DFO Res. Doc. 94/3, section 4.9)."""

from forecasts.core.arrays import Array
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.inseason import bayes_update
from forecasts.models.preseason import ricker


def predict(question: ModelInput) -> Array:
    prior = question.once(ricker.forecast)
    return bayes_update.update(question, prior, bayes_update.readings(question, question.history.tallies))
