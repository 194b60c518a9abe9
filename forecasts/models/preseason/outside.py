"""The agency's own forecast."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.contract.model import Model
from forecasts.stats.expanding import count_before, error_variance, sum_before

PRIOR_SD, PRIOR_DF = 0.45, 3  # judgements: the log error to expect with no CV, and how many seasons that is worth
BIAS_SEASONS = 10  # a judgement: its mean past error is shrunk by this many seasons with none


def predict(inputs: ModelInput) -> Array:
    """log R is normal, with the mean log(the agency's median) and the variance log(1 + CV^2).

    With no CV, the agency's track record is used. The median is moved by its mean past log error, shrunk towards zero,
    and the variance is the mean square of the errors that are left, shrunk to `PRIOR_SD`.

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
        message = Message("The annual table has no agency forecast for this season.")
        raise NotEnoughData(message.coded("needs_agency_forecast", "minor"))
    errors = inputs.table.log_returns - loc
    bias = sum_before(np.nan_to_num(errors)) / (count_before(~np.isnan(errors)) + BIAS_SEASONS)
    loc = np.where(cv > 0, loc, loc + bias)
    past_variance, _ = error_variance(inputs.table.log_returns - loc, PRIOR_SD, PRIOR_DF)
    variance = np.where(cv > 0, np.log1p(cv**2), past_variance)
    return (loc[:, None] + np.sqrt(variance)[:, None] * inputs.z)[None]


MODEL = Model(
    name="outside",
    label=Bilingual("Agency forecast", "Prévision de l’organisme"),
    stage="preseason",
    prior_weight=4.0,  # a judgement: an agency starts from the recent level, and knows more
    predict=predict,
)
