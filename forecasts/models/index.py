"""The forecast without traps and camps, updated by whichever of them have reported.

That is the census's remaining run where there is one, and otherwise the pre-season forecast.
"""

import numpy as np

from forecasts.distribution import Array
from forecasts.messages import Message, NotEnoughData
from forecasts.models import remaining_run, sites
from forecasts.models.question import Question
from forecasts.regression import Student
from forecasts.scores import served


def _without_indices(question: Question) -> Student:
    try:
        counted = served(remaining_run.predict(question), question.scores)
    except NotEnoughData:
        return question.prior
    fit, prior = Student.through(counted[..., 1], counted[..., 3], counted[..., 5]), question.prior
    absent = np.isnan(fit.centre)
    return Student(np.where(absent, prior.centre, fit.centre), np.where(absent, prior.scale, fit.scale), fit.df)


def predict(question: Question) -> Array:
    if not question.history.indices:
        raise NotEnoughData(Message("It needs counts from an index site, such as a trap or a camp."))
    readings = sites.readings(question, question.history.indices)
    return sites.update(question, _without_indices(question), readings)
