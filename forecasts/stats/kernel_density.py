"""A conditional kernel density, for every season from the seasons before it."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from forecasts.core.arrays import Array, Mask
from forecasts.stats.expanding import count_before, sum_before
from forecasts.stats.grid import quantiles_from_cdf

GRID = np.linspace(-5, 5, 41)  # a judgement: the distribution is worked out this many SDs from its mean


@dataclass(frozen=True, eq=False)
class KernelDensity:
    """f(y) = sum over the earlier seasons i of w[i] x Normal(y[i], bandwidth).

    centres     (day, season): each season's y
    weights     (day, season, earlier season)
    bandwidth   (day, season)
    known       (season,): y and every predictor are known
    """

    centres: Array
    weights: Array
    bandwidth: Array
    known: Mask

    @classmethod
    def of(cls, y: Array, predictors: list[Array], least_bandwidth: float, discount: float = 1) -> Self:
        """w[i] is in proportion to exp(-d[i]^2 / 2), with d[i] the distance in bandwidths between the predictors.

        Each bandwidth is SD x n^(-1 / (4 + variables)), by Scott's rule.

        Parameters
        ----------
        y, predictors : (day, season) each
            NaN where unknown.
        least_bandwidth
            The smallest bandwidth allowed for y.
        discount
            The weight of a season against the one after it.
        """
        known = ~np.isnan((y + sum(predictors)).sum(axis=0))
        variables = len(predictors) + 1
        seasons_ago = np.arange(len(known))[:, None] - np.arange(len(known))
        log_weights = np.log(discount) * seasons_ago[None]
        for x in predictors:
            distance = (x[:, :, None] - x[:, None, :]) / _bandwidths(x, known, variables)[..., None]
            log_weights = log_weights - distance**2 / 2
        log_weights = np.where((seasons_ago > 0) & known & ~np.isnan(log_weights), log_weights, -1e300)
        weights = np.exp((log_weights - log_weights.max(axis=-1, keepdims=True)).clip(-100))
        bandwidth = _bandwidths(y, known, variables).clip(least_bandwidth)
        return cls(np.nan_to_num(y), weights / weights.sum(axis=-1, keepdims=True), bandwidth, known)

    def quantiles(self, z: Array) -> Array:
        """The quantiles (day, season, z) at these normal scores."""
        centres, bandwidth = self.centres[:, None], self.bandwidth[..., None]
        mean = (self.weights * centres).sum(axis=-1, keepdims=True)
        variance = (self.weights * (centres - mean) ** 2).sum(axis=-1, keepdims=True) + bandwidth**2
        points = mean + np.sqrt(variance) * GRID
        below = ndtr((points[..., None] - centres[:, None]) / bandwidth[..., None])
        return quantiles_from_cdf(points, (below @ self.weights[..., None])[..., 0], z)


def _bandwidths(values: Array, known: Mask, variables: int) -> Array:
    """Each season's bandwidth by Scott's rule, from the known seasons before it."""
    n, values = count_before(known).clip(2), np.where(known, values, 0)
    variance = (sum_before(values**2) - sum_before(values) ** 2 / n) / (n - 1)
    return np.sqrt(variance.clip(1e-12)) * n ** (-1 / (4 + variables))
