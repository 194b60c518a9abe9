"""R = E exp(a (1 - E/b)) on lagged eggs or spawners E (DFO Res. Doc. 94/3, section 4.8).

With flat priors on the line ln(R/E) = a - (a/b) E and on ln sigma, ln R is Student t with n - 2 degrees of freedom.
"""

from dataclasses import dataclass

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, supported
from forecasts.stats.regression import StudentT, sum_before

FEWEST_PAIRS = 5


@dataclass(frozen=True, eq=False)
class RickerFit:
    """For each season, the line fitted to the pairs above it."""

    pairs: Array
    a: Array
    slope: Array
    mean_brood: Array
    brood_squares: Array
    variance: Array

    def returns(self, brood: Array, row: int | slice = slice(None)) -> StudentT:
        """The forecast of ln R: of every season at its own brood, or of one season at many."""
        n = self.pairs[row]
        centre = np.log(np.where(brood > 0, brood, np.nan)) + self.a[row] + self.slope[row] * brood
        leverage = 1 / n + (brood - self.mean_brood[row]) ** 2 / self.brood_squares[row]
        return StudentT(centre, np.sqrt(self.variance[row] * (1 + leverage)), np.broadcast_to(n - 2, brood.shape))


def fit(brood: Array, returns: Array) -> RickerFit:
    paired = (brood > 0) & (returns > 0)
    enough = supported(paired, FEWEST_PAIRS)
    x, y = np.where(paired, brood, 0), np.log(np.where(paired, returns, 1) / np.where(paired, brood, 1))
    n = sum_before(paired.astype(float)).clip(3)
    mean_x, mean_y = sum_before(x) / n, sum_before(y) / n
    xx, xy, yy = (
        sum_before(x * x) - n * mean_x**2,
        sum_before(x * y) - n * mean_x * mean_y,
        sum_before(y * y) - n * mean_y**2,
    )
    xx = np.where(xx > 1e-9 * n * mean_x**2, xx, np.nan)  # broods that never varied give no slope
    return RickerFit(n, mean_y - xy / xx * mean_x + enough, xy / xx, mean_x, xx, (yy - xy**2 / xx).clip(1e-6) / (n - 2))


def forecast(question: ModelInput) -> StudentT:
    brood = question.predictor("brood")
    if not brood[-1] > 0:
        raise NotEnoughData(Message("It needs the eggs or spawners of the year in which this run was spawned."))
    return fit(brood, question.history.returns).returns(brood)


def predict(question: ModelInput) -> Array:
    return np.log1p(np.exp(question.once(forecast).quantiles(question.scores).clip(max=30)))[None]
