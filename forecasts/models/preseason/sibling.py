"""Returns from last season's small salmon or jacks, which went to sea with this season's fish."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, require_seasons
from forecasts.models.contract.model import Model
from forecasts.stats.regression import RegressionPrior, regress

# Judgements.
PRIOR = RegressionPrior(scale=0.4, slopes=[0.5], slope_sd=[0.5])
FEWEST_PAIRS = 4


def predict(inputs: ModelInput) -> Array:
    """A sibling regression: log R = moving level + slope x log(last season's total of the younger class) + noise.

    Parameters
    ----------
    inputs
        Needs the predictor `sibling` for this season, and both that predictor and returns in four earlier seasons.

    References
    ----------
    DFO Res. Doc. 94/3 also tries small salmon as a predictor of the next year's large. It is fitted by `regress`.
    """
    table, log_siblings = inputs.table, np.log1p(inputs.predictor("sibling"))
    if np.isnan(log_siblings[-1]):
        message = Message("This model needs last season's total of a younger size class, such as small salmon.")
        raise NotEnoughData(message.coded("needs_siblings", "minor"))
    has_history = require_seasons(~np.isnan(table.returns + log_siblings), FEWEST_PAIRS)
    fit = regress(table.years, table.log_returns[None], log_siblings[None, :, None], PRIOR, table.obs_var)
    return fit.only(has_history).quantiles(inputs.z)


MODEL = Model(
    name="sibling",
    label=Bilingual("Last year's siblings", "Même cohorte, l’an dernier"),
    stage="preseason",
    prior_weight=1.0,  # a judgement
    predict=predict,
)
