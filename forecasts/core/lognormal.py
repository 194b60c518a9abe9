"""The error of an annual figure is taken as lognormal about it: truth = figure x exp(sd x z), z standard normal.

People give and are shown a CV. The sums are done with the SD of the log, which is nearly the same while it is small.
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
    """From limits that hold the truth with the chance `level`. Where the lower is zero, from the upper alone."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        half_width = np.where(lower > 0, np.log(upper / lower) / 2, np.log(upper / figure))
        return np.minimum(cv_of(half_width / NormalDist().inv_cdf((1 + level) / 2)), LARGEST_CV)
