"""Distributions that have no formula, and are worked out on a grid."""

import numpy as np
from scipy.special import logit, ndtr

from forecasts.core.arrays import Array

TINY = 1e-12


def quantiles_from_cdf(points: Array, cdf: Array, z: Array) -> Array:
    """The quantiles at the normal scores `z`, from a distribution function known at the `points` on the last axis.

    It is interpolated on the logit scale, on which it is nearly straight. No quantile lies beyond the grid.
    """
    reached = logit(cdf.clip(TINY, 1 - TINY))
    wanted = logit(ndtr(z)).clip(reached[..., :1], reached[..., -1:])
    shift = 100.0 * np.arange(reached[..., 0].size).reshape(*reached.shape[:-1], 1)  # rows end to end, for one search
    return np.interp(wanted + shift, (reached + shift).ravel(), np.broadcast_to(points, reached.shape).ravel())


def quantiles_from_density(points: Array, log_density: Array, z: Array) -> Array:
    """As `quantiles_from_cdf`, but from an unnormalised log density at evenly spaced `points`."""
    mass = np.exp(log_density - log_density.max(axis=-1, keepdims=True)).cumsum(axis=-1)
    half_step = (points[..., 1:2] - points[..., :1]) / 2
    return quantiles_from_cdf(points + half_step, mass / mass[..., -1:], z)


def mixture_quantiles(first: Array, second: Array, chance: Array, z: Array) -> Array:
    """The quantiles (..., z) of a draw from `second` with this chance (...), and otherwise from `first`."""
    mixed, wanted = first.copy(), ndtr(z)
    for cell in map(tuple, np.argwhere(chance > 0)):
        points = np.unique(np.r_[first[cell], second[cell]])
        usual, rare = (ndtr(np.interp(points, quantiles[cell], z, -np.inf, np.inf)) for quantiles in (first, second))
        cdf = (1 - chance[cell]) * usual + chance[cell] * rare
        mixed[cell] = np.interp(wanted, cdf, points)
    return mixed
