"""The least-squares line that several methods share."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtr

Z95 = 1.96


@dataclass(frozen=True)
class Line:
    intercept: float
    slope: float
    intercept_se: float
    slope_se: float
    r_squared: float
    n: int

    @property
    def adjusted_r_squared(self) -> float:
        return 1 - (1 - self.r_squared) * (self.n - 1) / (self.n - 2)

    @property
    def p_value(self) -> float:
        """Two-sided, for a slope of zero."""
        return 2 * stdtr(self.n - 2, -abs(self.slope) / self.slope_se) if self.slope_se else float(not self.slope)


def fit_line(x: ArrayLike, y: ArrayLike) -> Line | None:
    """None where there are fewer than three points, or `x` never varies."""
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if len(xs) < 3 or np.ptp(xs) == 0:
        return None
    (slope, intercept), covariance = np.polyfit(xs, ys, 1, cov=True)
    slope_se, intercept_se = np.sqrt(np.diag(covariance))
    r_squared = np.corrcoef(xs, ys)[0, 1] ** 2 if np.ptp(ys) else 0.0
    return Line(intercept, slope, intercept_se, slope_se, r_squared, len(xs))
