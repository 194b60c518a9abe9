"""How good a forecast was. Quantiles and returns are on the log scale, with levels on the last axis."""

import numpy as np
from scipy.special import ndtri

from forecasts.core.arrays import Array
from forecasts.core.distribution import REPORTED_LEVELS
from forecasts.core.result import RetrospectiveSkill

SERVED_SCORES: Array = ndtri(REPORTED_LEVELS)
FEWEST_FOR_A_RECORD = 3
RECORD_SEASONS = 20


def reported_quantiles(quantiles: Array, scores: Array) -> Array:
    """The seven served quantiles, from quantiles at other normal scores."""
    right = np.searchsorted(scores, SERVED_SCORES).clip(1, len(scores) - 1)
    part = (SERVED_SCORES - scores[right - 1]) / (scores[right] - scores[right - 1])
    return quantiles[..., right - 1] * (1 - part) + quantiles[..., right] * part


def weighted_interval_score(quantiles: Array, truth: Array) -> Array:
    """Twice the pinball loss, averaged over the served quantiles. For a point forecast it is the absolute error."""
    over = quantiles - truth[..., None]
    return (np.abs(over) + over * (1 - 2 * np.array(REPORTED_LEVELS))).mean(axis=-1)


def covers(low: Array, high: Array, fish: Array) -> Array:
    """Whether an interval holds the returns, to the nearest fish."""
    return ((low - 0.5 <= fish) & (fish <= high + 0.5)).astype(float)


def relative_error(median: Array, fish: Array) -> Array:
    return np.abs(median - fish) / np.maximum(fish, 1)


def record(quantiles: Array, returns: Array) -> RetrospectiveSkill | None:
    """The record of the served quantiles (season, level) over the latest seasons whose returns are known."""
    rows = np.flatnonzero(~np.isnan(quantiles[:, 0] + returns))[-RECORD_SEASONS:]
    if len(rows) < FEWEST_FOR_A_RECORD:
        return None
    fish, q = returns[rows], np.expm1(quantiles[rows]).T
    error = relative_error(q[3], fish).mean()
    return RetrospectiveSkill(
        len(rows), float(error), float(covers(q[1], q[5], fish).mean()), float(covers(q[0], q[6], fish).mean())
    )
