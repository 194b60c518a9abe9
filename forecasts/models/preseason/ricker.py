"""The Ricker stock-recruitment curve."""

from dataclasses import dataclass

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, require_seasons
from forecasts.models.contract.model import Model
from forecasts.stats.expanding import count_before, sum_before
from forecasts.stats.student_t import StudentT

FEWEST_PAIRS = 5  # a judgement
LARGEST_LOG = 30  # keeps an absurd extrapolation from overflowing


def predict(inputs: ModelInput) -> Array:
    """R = E exp(a (1 - E/b)), on the eggs or spawners E that gave rise to the run.

    The line ln(R/E) = a - (a/b) E is fitted to n pairs by least squares. With flat priors on it and on ln sigma, ln R
    is Student t with n - 2 degrees of freedom and the scale s sqrt(1 + 1/n + (E - mean E)^2 / Sxx).

    Parameters
    ----------
    inputs
        Needs the predictor `parent_stock` for this season, and with returns in five earlier ones.

    References
    ----------
    Ricker (1954); DFO Res. Doc. 94/3, section 4.8.
    """
    log_returns = inputs.cached(forecast).quantiles(inputs.z).clip(max=LARGEST_LOG)
    return np.log1p(np.exp(log_returns))[None]


def forecast(inputs: ModelInput) -> StudentT:
    """The forecast of ln R in every season."""
    parent_stock = inputs.predictor("parent_stock")
    if not parent_stock[-1] > 0:
        raise NotEnoughData(Message("It needs the eggs or spawners of the year in which this run was spawned."))
    return fit(parent_stock, inputs.table.returns).returns(parent_stock)


@dataclass(frozen=True, eq=False)
class RickerFit:
    """For each season, the line fitted to the earlier pairs."""

    pairs: Array
    a: Array
    slope: Array
    mean_stock: Array
    sxx: Array
    residual_var: Array

    def returns(self, parent_stock: Array, row: int | slice = slice(None)) -> StudentT:
        """The forecast of ln R: of every season at its own parent stock, or of one season at many."""
        n = self.pairs[row]
        loc = np.log(np.where(parent_stock > 0, parent_stock, np.nan)) + self.a[row] + self.slope[row] * parent_stock
        leverage = 1 / n + (parent_stock - self.mean_stock[row]) ** 2 / self.sxx[row]
        return StudentT(loc, np.sqrt(self.residual_var[row] * (1 + leverage)), np.broadcast_to(n - 2, loc.shape))


def fit(parent_stock: Array, returns: Array) -> RickerFit:
    """Least squares of y = ln(R/E) on x = E, on expanding windows. Both arguments are by season."""
    paired = (parent_stock > 0) & (returns > 0)
    has_history = require_seasons(paired, FEWEST_PAIRS)
    x = np.where(paired, parent_stock, 0)
    y = np.log(np.where(paired, returns, 1) / np.where(paired, parent_stock, 1))
    n = count_before(paired).clip(3)
    mean_x, mean_y = sum_before(x) / n, sum_before(y) / n
    sxx = sum_before(x * x) - n * mean_x**2
    sxy = sum_before(x * y) - n * mean_x * mean_y
    syy = sum_before(y * y) - n * mean_y**2
    sxx = np.where(sxx > 1e-9 * n * mean_x**2, sxx, np.nan)  # a parent stock that never varied gives no slope
    slope = sxy / sxx
    intercept = np.where(has_history, mean_y - slope * mean_x, np.nan)
    return RickerFit(n, intercept, slope, mean_x, sxx, (syy - sxy**2 / sxx).clip(1e-6) / (n - 2))


MODEL = Model(
    name="ricker",
    label=Bilingual("Ricker stock-recruit", "Modèle de Ricker"),
    stage="preseason",
    prior_weight=0.5,  # a judgement
    predict=predict,
)
