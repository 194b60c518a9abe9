"""Weighted means and covariances of the earlier seasons."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from forecasts.core.arrays import Array


@dataclass(frozen=True, eq=False)
class Moments:
    """The weighted moments of the earlier seasons, for each day and season.

    mean         (day, season, variable)
    covariance   (day, season, variable, variable), with no correction for the degrees of freedom
    seasons      (season,): the effective number, 1 / the sum of the squared weights
    """

    mean: Array
    covariance: Array
    seasons: Array

    @classmethod
    def of(cls, values: Array, copy_weights: Array, season_weights: Array) -> Self:
        """Compute the moments of `values` (day, copy, season, variable). Each season has several shifted copies.

        `season_weights` has the axes (season, earlier season). Neither set of weights need sum to one.
        """
        season_weights = season_weights / season_weights.sum(axis=1, keepdims=True).clip(1e-300)
        values, copy_weights = np.nan_to_num(values), copy_weights / copy_weights.sum()
        mean = season_weights @ np.einsum("c,dcsi->dsi", copy_weights, values)
        products = np.einsum("dcsi,dcsj->dsij", copy_weights[:, None, None] * values, values)
        mean_products = (season_weights @ products.reshape(*mean.shape[:2], -1)).reshape(products.shape)
        seasons = 1 / (season_weights**2).sum(axis=1).clip(1 / len(season_weights))
        return cls(mean, mean_products - mean[..., None] * mean[..., None, :], seasons)

    def ridge_slopes(self, responses: int, slope_sd: float) -> Array:
        """The slopes (day, season, predictor, response) of the first variables on the others.

        Each has a normal prior about zero, whose SD is `slope_sd` times that of the response's residuals.
        """
        sums = self.covariance * self.seasons[:, None, None]
        xx, xy = sums[..., responses:, responses:], sums[..., responses:, :responses]
        return np.asarray(np.linalg.solve(xx + np.eye(xx.shape[-1]) / slope_sd**2, xy), dtype=float)

    def given(self, predictors: Array, slopes: Array) -> Self:
        """The moments of the first variables, conditional on the others being `predictors` (day, season, predictor)."""
        responses = slopes.shape[-1]
        identity = np.broadcast_to(np.eye(responses), (*slopes.shape[:2], responses, responses))
        residuals = np.concatenate([identity, -slopes], axis=-2)
        shift = np.einsum("dsp,dspr->dsr", predictors - self.mean[..., responses:], slopes)
        covariance = residuals.swapaxes(-1, -2) @ self.covariance @ residuals
        return type(self)(self.mean[..., :responses] + shift, covariance, self.seasons)
