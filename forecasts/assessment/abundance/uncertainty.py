"""The estimate, standard error and 95% limits of any function of the parameters, from a fit or from its posterior.

A function is evaluated at a batch of parameter vectors. With a posterior, those are its draws. Otherwise they are the
fit and a tiny step from it along each column of the covariance's root, and their differences give the delta method.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from forecasts.assessment.abundance.fit import Fit
from forecasts.assessment.abundance.model import Trajectory, runs_of
from forecasts.assessment.base.ols import Z95
from forecasts.core.arrays import Array

STEP = 1e-6  # a judgement: the step of the finite differences
DRAWS = 4000  # a judgement
MAX_SE = 10  # a judgement: a standard error on the working scale that leaves limits meaningless

InverseLink = Callable[[Any], Any]


@dataclass(frozen=True, eq=False)
class Estimate:
    estimate: Array
    se: Array
    lower: Array
    upper: Array
    draws: Array  # along the first axis; draws of different quantities correspond


class Uncertainty:
    """Carries the parameters' uncertainty to derived quantities.

    The first axis of `vectors`, and of each part of `run`, runs over a batch of parameter vectors.
    """

    def __init__(self, fit: Fit, draws: Array | None) -> None:
        self.sampled = draws is not None
        self.vectors = np.vstack([fit.vector, fit.vector + STEP * fit.root.T]) if draws is None else draws
        self.run = Trajectory(*map(np.asarray, runs_of(self.vectors, fit.surface.data)))
        self._scores = np.random.default_rng(0).standard_normal((DRAWS, fit.root.shape[1]))

    def of(self, working: Array, inverse_link: InverseLink = np.exp) -> Estimate:
        """Estimate a quantity, given on a `working` scale where it is nearly normal.

        `inverse_link` converts it back.
        """
        if self.sampled:
            draws = inverse_link(working)
            lower, median, upper = np.quantile(draws, [0.025, 0.5, 0.975], axis=0)
            return Estimate(median, draws.std(axis=0, ddof=1), lower, upper, draws)
        slopes = (working[1:] - working[0]) / STEP
        se = np.sqrt((slopes**2).sum(axis=0))
        known = np.where(se < MAX_SE, 1, np.nan)
        return normal_estimate(working[0], se, inverse_link, working[0] + known * np.tensordot(self._scores, slopes, 1))


def normal_estimate(centre: Array, se: Array, inverse_link: InverseLink, draws: Array) -> Estimate:
    se = np.where(se < MAX_SE, se, np.nan)
    limits = np.sort([inverse_link(centre - Z95 * se), inverse_link(centre + Z95 * se)], axis=0)
    natural_se = np.abs(inverse_link(centre + STEP * se) - inverse_link(centre - STEP * se)) / (2 * STEP)
    return Estimate(inverse_link(centre), natural_se, limits[0], limits[1], inverse_link(draws))
