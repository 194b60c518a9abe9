"""Statistics on expanding windows: each season's value comes from the seasons before it alone."""

import numpy as np

from forecasts.core.arrays import Array, Mask

# Judgements.
OUTLIER_LOG_RATIO = 2.3  # a tenfold change
OUTLIER_SEASONS = 3


def sum_before(values: Array, axis: int = -1) -> Array:
    """For each season, the sum over the earlier seasons: an exclusive cumulative sum along `axis`."""
    running = np.zeros(values.shape)
    values.swapaxes(axis, 0)[:-1].cumsum(axis=0, out=running.swapaxes(axis, 0)[1:])
    return running


def count_before(known: Mask) -> Array:
    """For each season, how many of the earlier seasons are known."""
    return known.cumsum(axis=-1, dtype=float) - known


def error_variance(errors: Array, prior_sd: float, prior_df: float) -> tuple[Array, Array]:
    """For each season, the mean square of the earlier errors, shrunk to a prior, and its degrees of freedom.

    variance = (prior_df x prior_sd^2 + sum of e^2) / (prior_df + n). An error of NaN is left out.
    """
    df = count_before(~np.isnan(errors)) + prior_df
    return (sum_before(np.nan_to_num(errors) ** 2) + prior_df * prior_sd**2) / df, df


def outlier_var(logs: Array) -> Array:
    """Extra observation variance for a season far from each of the three before it, such as a zero among thousands.

    It is the square of the amount by which the least log difference exceeds `OUTLIER_LOG_RATIO`.
    """
    rows, extra = np.flatnonzero(~np.isnan(logs)), np.zeros(len(logs))
    latest = rows[(np.arange(len(rows))[:, None] - np.arange(1, OUTLIER_SEASONS + 1)).clip(0)]
    least_difference = np.abs(logs[rows, None] - logs[latest]).min(axis=1)
    extra[rows] = (least_difference - OUTLIER_LOG_RATIO).clip(0) ** 2
    return extra
