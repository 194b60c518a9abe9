"""The Ricker curve with constant productivity, as in DFO Res. Doc. 94/3: for assessments and for the chart."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from forecasts.core.arrays import Array
from forecasts.stats.student_t import StudentT

FEWEST_PAIRS = 5  # a judgement


@dataclass(frozen=True)
class RickerFit:
    """R = E exp(a (1 - E/b)), fitted as the line ln(R/E) = a + slope x E by least squares (Ricker 1954)."""

    pairs: int
    a: float
    slope: float
    mean_stock: float
    sxx: float
    residual_var: float

    @classmethod
    def of(cls, parent_stock: Array, returns: Array) -> Self | None:
        """Fit to the pairs in which both are above zero. None with too few pairs, or a constant parent stock."""
        paired = (parent_stock > 0) & (returns > 0)
        x, y = parent_stock[paired], np.log(returns[paired] / parent_stock[paired])
        if len(x) < FEWEST_PAIRS or x.var() <= 1e-9 * x.mean() ** 2:
            return None
        slope, a = np.polyfit(x, y, 1)
        squares = max(((y - a - slope * x) ** 2).sum(), 1e-6)
        return cls(len(x), float(a), float(slope), float(x.mean()), float(len(x) * x.var()), squares / (len(x) - 2))

    def log_returns(self, parent_stock: Array) -> StudentT:
        """The predictive distribution of ln R, which under flat priors is Student t with n - 2 degrees of freedom."""
        loc = np.log(parent_stock) + self.a + self.slope * parent_stock
        leverage = 1 / self.pairs + (parent_stock - self.mean_stock) ** 2 / self.sxx
        return StudentT(loc, np.sqrt(self.residual_var * (1 + leverage)), np.full(loc.shape, self.pairs - 2))
