"""Scores that measure how good a forecast was."""

from functools import lru_cache

import numpy as np

from forecasts.core.arrays import Array, Ints, Mask
from forecasts.core.distribution import P2_5, P10, P50, P90, P97_5, REPORTED_LEVELS, REPORTED_Z
from forecasts.core.result import RetrospectiveSkill

INTERVAL_80, INTERVAL_95 = (P10, P90), (P2_5, P97_5)

# Judgements: how many past seasons a statement of skill rests on.
FEWEST_SCORED_SEASONS = 3
MOST_SCORED_SEASONS = 20


def reported_quantiles(quantiles: Array, z: Array) -> Array:
    """The quantiles at `REPORTED_LEVELS`, interpolated from those at the normal scores `z` on the last axis."""
    left, right, part = _neighbours(z.tobytes())
    return quantiles[..., left] * (1 - part) + quantiles[..., right] * part


@lru_cache(maxsize=4)
def _neighbours(z_bytes: bytes) -> tuple[Ints, Ints, Array]:
    z = np.frombuffer(z_bytes)
    right = np.searchsorted(z, REPORTED_Z).clip(1, len(z) - 1)
    return right - 1, right, (REPORTED_Z - z[right - 1]) / (z[right] - z[right - 1])


def weighted_interval_score(quantiles: Array, observed: Array) -> Array:
    """The weighted interval score of Bracher et al. (2021), on the median and the 50%, 80% and 95% intervals.

        WIS = mean over the levels p of 2 (1[observed < q_p] - p) (q_p - observed)

    That is twice the pinball loss. Lower is better, and for a point forecast it is the absolute error.

    Parameters
    ----------
    quantiles : (..., level)
        At `REPORTED_LEVELS`. runcast scores log(1 + fish).
    observed : (...)
        On the same scale.
    """
    over = quantiles - observed[..., None]
    return (np.abs(over) + over * (1 - 2 * np.array(REPORTED_LEVELS))).mean(axis=-1)


def relative_error(quantiles: Array, fish: Array) -> Array:
    """The error of each forecast's median, as a share of the returns. `quantiles` are fish by (forecast, level)."""
    return np.abs(quantiles[:, P50] - fish) / np.maximum(fish, 1)


def covers(quantiles: Array, fish: Array, interval: tuple[int, int]) -> Mask:
    """Whether each forecast's `INTERVAL_80` or `INTERVAL_95` held the returns, to the nearest fish."""
    low, high = interval
    return (quantiles[:, low] - 0.5 <= fish) & (fish <= quantiles[:, high] + 0.5)


def retrospective_skill(log_quantiles: Array, returns: Array) -> RetrospectiveSkill | None:
    """The error and coverage of log quantiles (season, level), in the latest seasons whose returns are known."""
    rows = np.flatnonzero(~np.isnan(log_quantiles[:, P50] + returns))[-MOST_SCORED_SEASONS:]
    if len(rows) < FEWEST_SCORED_SEASONS:
        return None
    quantiles, fish = np.expm1(log_quantiles[rows]), returns[rows]
    return RetrospectiveSkill(
        seasons=len(rows),
        typical_error=float(relative_error(quantiles, fish).mean()),
        coverage_80=int(covers(quantiles, fish, INTERVAL_80).sum()) / len(rows),
        coverage_95=int(covers(quantiles, fish, INTERVAL_95).sum()) / len(rows),
    )
