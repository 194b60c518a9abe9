"""The pre-season forecast as a prior, times the likelihood of the census count so far."""

from forecasts.distribution import Array
from forecasts.models import sites
from forecasts.models.question import Question


def predict(question: Question) -> Array:
    return sites.update(question, question.prior, sites.readings(question, (question.census(),)))
