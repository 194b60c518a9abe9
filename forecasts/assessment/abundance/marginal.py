"""Sigmas by marginal likelihood: every other parameter is integrated out by Laplace's approximation.

With an abundance for each year, the plain estimate SS / n is too small, and can reach zero. Here each sigma has a
prior exp(-(s / sigma)^2 / 2), uniform for large sigmas and nil below about s / 3, and the mode of its logarithm solves

    sigma^2 = (SS + s^2) / (df - 1),    df = n - the parameters that the series determines (the sum of its leverages)

which is repeated with the fit until neither changes. A sigma of year effects is found in the same way, with the
effects as its residuals.
"""

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar

from forecasts.assessment.abundance.model import SIGMA_POSITIONS, prediction_slopes, runs_of
from forecasts.assessment.abundance.optimise import Mask, Surface, inverse_root
from forecasts.core.arrays import Array

MAX_ITERATIONS, SIGMA_TOLERANCE = 200, 1e-3  # judgements
PRIOR_SQUARES = 0.2**2  # a judgement: s^2, which all but rules out errors under 6%


def marginal_sigmas(surface: Surface, table: pd.DataFrame, vector: Array, sigmas: Mask) -> tuple[Array, Array, bool]:
    """The vector with its sigmas estimated, each sigma's degrees of freedom, and whether the iteration converged."""
    others, residual_df = table.free.to_numpy() & ~sigmas, np.zeros_like(vector)
    for _ in range(MAX_ITERATIONS):
        before, vector = vector, vector.copy()
        for position, (squares, df) in _squares_and_df(surface, table, before, others, sigmas).items():
            vector[position], residual_df[position] = _best_log_sigma(table.iloc[position], squares, df), df
        vector = surface.newton(vector, others)
        if np.abs(vector - before)[sigmas].max() < SIGMA_TOLERANCE:
            return vector, residual_df, True
    return vector, residual_df, False


def _squares_and_df(
    surface: Surface, table: pd.DataFrame, vector: Array, others: Mask, sigmas: Mask
) -> dict[int, tuple[float, float]]:
    """Each sigma's sum of squares and degrees of freedom, by its position."""
    data, inside, names = surface.data, others & ~surface.on_bound(vector), table.name.to_numpy()
    root, weight = inverse_root(surface.curvature(vector, inside)), np.asarray(data.weight)
    residuals = np.asarray(data.log_observed) - np.asarray(runs_of(vector[None], data).predicted)[0]
    variances = ((np.asarray(prediction_slopes(vector, data))[..., inside] @ root) ** 2).sum(axis=-1)
    leverage = np.minimum(weight * variances / np.exp(2 * vector[SIGMA_POSITIONS, None]), 1)
    sums = {}
    for position in np.flatnonzero(sigmas).tolist():
        if (of_sigma := np.equal(SIGMA_POSITIONS, position)).any():
            sums[position] = (weight * residuals**2)[of_sigma].sum(), (weight - leverage)[of_sigma].sum()
        else:
            effects = (names == names[position].removeprefix("sigma_"))[inside]
            unexplained = (root[effects] ** 2).sum() / np.exp(2 * vector[position])
            sums[position] = (vector[inside][effects] ** 2).sum(), effects.sum() - unexplained
    return sums


def _best_log_sigma(row: pd.Series, squares: float, df: float) -> float:
    mean, precision = row.prior_mean, row.precision

    def misfit(log_sigma: float) -> float:
        sigma = np.exp(log_sigma)
        return (df - 1) * log_sigma + (squares + PRIOR_SQUARES) / (2 * sigma**2) + precision * (sigma - mean) ** 2 / 2

    return minimize_scalar(misfit, bounds=(row.low, row.high), method="bounded").x
