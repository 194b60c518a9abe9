"""The pre-season forecast, updated by the census count."""

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.contract.model import Model
from forecasts.models.inseason.steps import bayes_update
from forecasts.stats.student_t import StudentT


def predict(inputs: ModelInput, preseason: StudentT) -> Array:
    """log R = w x pre-season forecast + (1 - w) x the census's own estimate, each weighted by its precision.

    Parameters
    ----------
    inputs
        Needs a census with counts and returns in three earlier seasons.
    preseason
        The prior.

    References
    ----------
    Bates and Granger (1969); see `bayes_update`.
    """
    return bayes_update.update(inputs, preseason, bayes_update.site_estimates(inputs, (inputs.census(),)))


MODEL = Model(
    name="updated",
    label=Bilingual("Pre-season, updated by counts", "Présaison, révisée en saison"),
    stage="inseason",
    prior_weight=0.03,  # a judgement
    predict=predict,
)
