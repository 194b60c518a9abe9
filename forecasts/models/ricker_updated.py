"""The Ricker forecast as a prior, times the likelihood of the counts so far (DFO Res. Doc. 94/3, section 4.9)."""

from forecasts.distribution import Array
from forecasts.models import ricker, sites
from forecasts.models.question import Question


def predict(question: Question) -> Array:
    prior = question.once(ricker.forecast)
    return sites.update(question, prior, sites.readings(question, question.history.tallies))
