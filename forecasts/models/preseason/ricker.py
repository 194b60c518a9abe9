"""The Ricker stock-recruitment curve, with productivity that drifts and recruits of several ages."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, require_seasons
from forecasts.models.contract.model import Model
from forecasts.models.preseason import recent_level
from forecasts.stats.regression import RegressionPrior, regress
from forecasts.stats.ricker_curve import FEWEST_PAIRS
from forecasts.stats.student_t import StudentT

# Judgements, made with the tables of the stock-recruit benchmark in view.
DENSITY_DEPENDENCE, DENSITY_DEPENDENCE_SD = 0.7, 0.3  # the prior on b x the mean parent stock


def predict(inputs: ModelInput) -> Array:
    """log(R / E) = a[t] - b E + noise, where the productivity a[t] is a moving level.

    E is the eggs or spawners that gave rise to the run: a weighted mean over the usual age at return and the ages
    next to it. Density dependence is hard to see in a short series, so b has a prior.

    Parameters
    ----------
    inputs
        Needs the predictor `parent_stock_all_ages` for this season, and both that predictor and returns in five earlier
        seasons.

    References
    ----------
    Ricker (1954), with a Kalman filter on productivity. It is fitted by `regress`.
    """
    return inputs.cached(forecast).quantiles(inputs.z)


def forecast(inputs: ModelInput) -> StudentT:
    """The forecast of log returns in every season."""
    table, parent_stock = inputs.table, inputs.predictor("parent_stock_all_ages")
    if not parent_stock[-1] > 0:
        message = Message("This model needs the eggs or spawners of the year in which this run was spawned.")
        raise NotEnoughData(message.coded("needs_parent_stock", "minor"))
    spawned = parent_stock > 0
    has_history = require_seasons(spawned & ~np.isnan(table.returns), FEWEST_PAIRS)
    parent_stock = np.where(spawned, parent_stock, np.nan)
    mean_stock = np.where(spawned, np.nancumsum(parent_stock) / spawned.cumsum().clip(1), 1)[:, None]
    prior = RegressionPrior(
        scale=recent_level.PRIOR_SD,
        slopes=-DENSITY_DEPENDENCE / mean_stock,
        slope_sd=DENSITY_DEPENDENCE_SD / mean_stock,
        levels=recent_level.level_processes(inputs),
    )
    productivity = table.log_returns - np.log(parent_stock)
    fit = regress(table.years, productivity[None], parent_stock[None, :, None], prior, table.obs_var)
    return StudentT(fit.loc + np.log(parent_stock), fit.scale, fit.df).only(has_history)


MODEL = Model(
    name="ricker",
    label=Bilingual("Ricker stock-recruit", "Modèle de Ricker"),
    stage="preseason",
    prior_weight=1.0,  # a judgement
    predict=predict,
)
