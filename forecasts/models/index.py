"""The pre-season forecast updated by every site that has reported: traps, camps and the census, if there is one."""

from forecasts.distribution import Array
from forecasts.messages import Message, NotEnoughData
from forecasts.models import sites
from forecasts.models.question import Question


def predict(question: Question) -> Array:
    history = question.history
    if not history.indices:
        raise NotEnoughData(Message("It needs counts from an index site, such as a trap or a camp."))
    sites.readings(question, history.indices)  # refuses unless an index can be read
    return sites.update(question, question.prior, sites.readings(question, history.tallies))
