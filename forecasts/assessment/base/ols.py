"""The least-squares line that several methods share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Z95 = 1.96


def fit_line(x: ArrayLike, y: ArrayLike) -> Any:
    """The result of `scipy.stats.linregress`; None where there are fewer than three points, or `x` never varies."""
    from scipy.stats import linregress  # slow to import

    if np.size(x) < 3 or np.ptp(x) == 0:
        return None
    line = linregress(x, y)
    if np.ptp(y) == 0:  # SciPy leaves the errors of a level line undefined
        return type(line)(0.0, line.intercept, rvalue=0.0, pvalue=1.0, stderr=0.0, intercept_stderr=0.0)
    return line
