"""A mean that follows recent seasons as closely as the river warrants."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual
from forecasts.models.contract.inputs import ModelInput, require_seasons, seasons_needed
from forecasts.models.contract.model import Model
from forecasts.stats.expanding import outlier_var
from forecasts.stats.level import LevelProcess, LevelProcesses
from forecasts.stats.regression import RegressionPrior, regress
from forecasts.stats.student_t import StudentT

# Judgements.
PRIOR_SD = 0.5
SIGNAL_TO_NOISE_FACTORS = (0.2, 1, 5)  # times the fitted constant
SHORTFALL_CV = 1.5  # the error of the log amount by which a count that stopped early is scaled up
ODD_AND_EVEN_YEARS = LevelProcess(signal_to_noise=30, timescale_years=40, period=2)


def predict(inputs: ModelInput) -> Array:
    """log R = moving level + noise: a state-space model with an AR(1) level.

    The forecast is averaged over three levels that move more or less freely, and a fourth that keeps odd and even years
    apart, as in pink salmon. The river's own seasons determine the weights.

    Parameters
    ----------
    inputs
        Needs the returns of one earlier season.

    References
    ----------
    It is fitted by `regress`, with Bayesian model averaging (Hoeting et al. 1999).
    """
    known = ~np.isnan(inputs.table.returns)
    has_history = require_seasons(known, seasons_needed(known))
    return inputs.cached(level_of_returns).only(has_history).quantiles(inputs.z)


def level_of_returns(inputs: ModelInput) -> StudentT:
    table = inputs.table
    missed = 0 if table.census is None else table.census.share_missed * np.isnan(table.reported_returns)
    breaks = table.census.breaks if table.census and np.isnan(table.reported_returns).all() else ()
    return level_of(inputs, table.log_returns, table.obs_var, missed, breaks)


def level_of(
    inputs: ModelInput, logs: Array, obs_var: Array, share_missed: Array | float, breaks: tuple[int, ...] = ()
) -> StudentT:
    """Fit the moving level to any log totals. A total that missed the run's end is scaled up, and weighted less."""
    prior = RegressionPrior(PRIOR_SD, levels=(*level_processes(inputs), ODD_AND_EVEN_YEARS))
    log_shortfall = -np.log1p(-share_missed)
    obs_var = obs_var + outlier_var(logs) + (SHORTFALL_CV * log_shortfall) ** 2
    return regress(inputs.table.years, (logs + log_shortfall)[None], None, prior, obs_var, breaks)


def level_processes(inputs: ModelInput) -> LevelProcesses:
    signal_to_noise, timescale = inputs.constants.recent_signal_to_noise, inputs.constants.recent_timescale
    return tuple(LevelProcess(signal_to_noise * factor, timescale) for factor in SIGNAL_TO_NOISE_FACTORS)


MODEL = Model(
    name="recent_level",
    label=Bilingual("Recent level", "Niveau récent"),
    stage="preseason",
    prior_weight=1.0,  # a judgement
    predict=predict,
)
