"""A mean that follows recent seasons as closely as the river warrants."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual
from forecasts.models.contract.inputs import ModelInput, require_seasons
from forecasts.models.contract.model import Model
from forecasts.stats.expanding import outlier_var
from forecasts.stats.level import LevelProcess
from forecasts.stats.regression import RegressionPrior, regress
from forecasts.stats.student_t import StudentT

# Judgements.
PRIOR_SD = 0.5
SIGNAL_TO_NOISE_FACTORS = (0.2, 1, 5)  # times the fitted constant
ODD_AND_EVEN_YEARS = LevelProcess(signal_to_noise=30, timescale_years=40, period=2)


def predict(inputs: ModelInput) -> Array:
    """log R = moving level + noise: a state-space model with an AR(1) level.

    It is averaged over three levels that move more or less freely, and one that keeps odd and even years apart, as
    pink salmon do. The river's own seasons say which applies.

    Parameters
    ----------
    inputs
        Needs the returns of three earlier seasons.

    References
    ----------
    It is fitted by `regress`, with Bayesian model averaging (Hoeting et al. 1999).
    """
    has_history = require_seasons(~np.isnan(inputs.table.returns))
    return inputs.cached(level_of_returns).only(has_history).quantiles(inputs.z)


def level_of_returns(inputs: ModelInput) -> StudentT:
    return level_of(inputs, inputs.table.log_returns, inputs.table.obs_var)


def level_of(inputs: ModelInput, logs: Array, obs_var: Array, breaks: tuple[int, ...] = ()) -> StudentT:
    """The same model for any log totals by season."""
    signal_to_noise, timescale = inputs.constants.recent_signal_to_noise, inputs.constants.recent_timescale
    levels = [LevelProcess(signal_to_noise * factor, timescale) for factor in SIGNAL_TO_NOISE_FACTORS]
    prior = RegressionPrior(PRIOR_SD, levels=(*levels, ODD_AND_EVEN_YEARS))
    return regress(inputs.table.years, logs[None], None, prior, obs_var + outlier_var(logs), breaks)


MODEL = Model(
    name="recent_level",
    label=Bilingual("Recent level", "Niveau récent"),
    stage="preseason",
    prior_weight=1.0,  # a judgement
    predict=predict,
)
