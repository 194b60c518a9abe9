"""The agency's own forecast."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.contract.model import Model
from forecasts.stats.expanding import error_variance

PRIOR_SD, PRIOR_DF = 0.45, 3  # judgements: the log error to expect with no CV, and how many seasons that is worth


def predict(inputs: ModelInput) -> Array:
    """log R is normal, with the mean log(the agency's median) and the variance log(1 + CV^2).

    With no CV, the variance is the mean square of the agency's past log errors, shrunk to `PRIOR_SD`.

    Parameters
    ----------
    inputs
        Needs the predictor `outside` for this season, and no history.

    References
    ----------
    The forecast is the agency's. docs/methods/forecast.md says how it is used.
    """
    loc, cv = np.log1p(inputs.predictor("outside")), inputs.predictor("outside_cv")
    if np.isnan(loc[-1]):
        raise NotEnoughData(Message("The annual table has no agency forecast for this season."))
    past_variance, _ = error_variance(inputs.table.log_returns - loc, PRIOR_SD, PRIOR_DF)
    variance = np.where(cv > 0, np.log1p(cv**2), past_variance)
    return (loc[:, None] + np.sqrt(variance)[:, None] * inputs.z)[None]


MODEL = Model(
    name="outside",
    label=Bilingual("Agency forecast", "Prévision de l’organisme"),
    stage="preseason",
    prior_weight=1.0,  # a judgement
    predict=predict,
)
