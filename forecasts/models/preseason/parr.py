"""Returns from the density of the same fish as parr."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, require_seasons
from forecasts.models.contract.model import Model
from forecasts.stats.regression import RegressionPrior, regress

# Judgements.
PRIOR = RegressionPrior(scale=0.45, slopes=[0.3], slope_sd=[0.6])
FEWEST_PAIRS = 4
OFFSET_DIVISOR = 20  # the mean density over this is added before taking logs, since a survey can find none


def predict(inputs: ModelInput) -> Array:
    """log R = moving level + slope x log(parr density when this season's fish were parr) + noise.

    Parameters
    ----------
    inputs
        Needs the predictor `parr` for this season, and both that predictor and returns in four earlier seasons.

    References
    ----------
    After the parr index of DFO Res. Doc. 95/122. It is fitted by `regress`.
    """
    table, density = inputs.table, inputs.predictor("parr")
    if np.isnan(density[-1]):
        message = Message("This model needs the parr density of the year in which this season's fish were parr.")
        raise NotEnoughData(message.coded("needs_parr", "minor"))
    has_history = require_seasons(~np.isnan(table.returns + density), FEWEST_PAIRS)
    log_density = np.log(density + (np.nanmean(density) / OFFSET_DIVISOR or 1))
    fit = regress(table.years, table.log_returns[None], log_density[None, :, None], PRIOR, table.obs_var)
    return fit.only(has_history).quantiles(inputs.z)


MODEL = Model(
    name="parr",
    label=Bilingual("Parr density", "Densité de tacons"),
    stage="preseason",
    prior_weight=0.5,  # a judgement
    predict=predict,
)
