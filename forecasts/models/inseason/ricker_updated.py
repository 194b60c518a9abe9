"""The Ricker forecast, updated by the counts at every site."""

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.contract.model import Model
from forecasts.models.inseason.steps import bayes_update
from forecasts.models.preseason import ricker
from forecasts.stats.student_t import StudentT


def predict(inputs: ModelInput, preseason: StudentT) -> Array:
    """log R = w0 x Ricker forecast + the sum of w x each site's own estimate, weighted by generalised least squares.

    Parameters
    ----------
    inputs
        Needs what `ricker` needs, and a site with counts and returns in one earlier season.
    preseason
        Not used: the prior is the Ricker forecast alone.

    References
    ----------
    After DFO Res. Doc. 94/3, section 4.9; see `bayes_update`.
    """
    prior = inputs.cached(ricker.forecast)
    return bayes_update.update(inputs, prior, bayes_update.site_estimates(inputs, inputs.table.sites))


MODEL = Model(
    name="ricker_updated",
    label=Bilingual("Ricker, updated by counts", "Ricker, révisé en saison"),
    stage="inseason",
    prior_weight=0.03,  # a judgement
    predict=predict,
)
