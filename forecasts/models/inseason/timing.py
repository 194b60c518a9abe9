"""The count so far, divided by the share of the run usually past."""

import numpy as np
from scipy.special import logit

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual
from forecasts.models.contract.expansion import to_returns
from forecasts.models.contract.inputs import ModelInput, require_seasons, too_early
from forecasts.models.contract.model import Model
from forecasts.stats.regression import RegressionPrior, regress
from forecasts.stats.student_t import StudentT

# Judgements.
PRIOR = RegressionPrior(scale=0.6, prior_df=2)
TOO_EARLY = 0.01  # of the run usually past
SHARE_LIMITS = (0.002, 0.998)  # keep a past season's logit finite


def predict(inputs: ModelInput, preseason: StudentT) -> Array:
    """Run-timing expansion: total = count so far / p, where logit p = moving level + noise.

    p is the share of a season's run that had passed by this date.

    Parameters
    ----------
    inputs
        Needs a census with three earlier seasons.
    preseason
        Not used.

    References
    ----------
    The agencies' usual method, with the spread from `regress`.
    """
    census = inputs.census()
    has_history, days = require_seasons(~np.isnan(census.totals)), inputs.days_at(census)
    begun = (days >= 0) & (census.mean_cumulative_proportion[days] >= TOO_EARLY)
    if not begun.any():
        raise too_early()
    count = census.to_date(days) + 0.5
    log_odds_to_come = -logit((count / (census.totals + 1)).clip(*SHARE_LIMITS))
    fit = regress(inputs.table.years, log_odds_to_come, None, PRIOR, census.obs_var)
    odds_to_come = np.exp(fit.only(begun[:, None] & census.usable & has_history).quantiles(inputs.z))
    return to_returns(inputs, np.log1p(count[..., None] * (1 + odds_to_come)))


MODEL = Model(
    name="timing",
    label=Bilingual("Run timing", "Calendrier de montaison"),
    stage="inseason",
    prior_weight=0.005,  # a judgement
    predict=predict,
)
