"""The error of an annual figure is taken as lognormal about it: truth = figure x exp(sd x z), z standard normal.

Users give and are shown a CV. Calculations use the SD of the log, which is nearly equal to the CV when both are small.
"""

from statistics import NormalDist
from typing import Any

import numpy as np

LARGEST_CV = 3.0  # a judgement: a figure this uncertain says next to nothing, and a larger CV is likely a percentage


def log_sd(cv: Any) -> Any:
    return np.sqrt(np.log1p(cv**2))


def cv_of(sd: Any) -> Any:
    return np.sqrt(np.expm1(sd**2))


def cv_of_range(figure: Any, lower: Any, upper: Any, level: float = 0.95) -> Any:
    """The CV implied by confidence limits at `level`. If the lower limit is zero, only the upper limit is used."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        half_width = np.where(lower > 0, np.log(upper / lower) / 2, np.log(upper / figure))
        return np.minimum(cv_of(half_width / NormalDist().inv_cdf((1 + level) / 2)), LARGEST_CV)
