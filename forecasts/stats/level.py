"""A level that moves from year to year, and its prediction from the earlier years.

    level[t] = intercept + trend x t + AR(1)[t] + a step at each break

The prediction is a Kalman filter's, found here for every season at once from the Cholesky factor of the covariance.
Every variance is relative to that of the noise about the level.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from forecasts.core.arrays import Array, Ints

# Judgements.
DIFFUSE_PRIOR_VAR = 1e4  # of the intercept: large enough to say nothing
BREAK_VAR = 10.0  # of the step at a break
TREND_VAR = 0.002  # of the change per year, over the variance of the AR(1) part
STEADY_STATE_YEARS = 20


class LevelProcess(NamedTuple):
    """The AR(1), or Ornstein-Uhlenbeck, part of a level: cov = signal_to_noise x exp(-years apart / timescale_years).

    With a `period` of 2, odd and even years each have a level of their own.
    """

    signal_to_noise: float
    timescale_years: float
    period: int = 1


LevelProcesses = tuple[LevelProcess, ...]


def level_weights(
    years: Ints, obs_var: Array, processes: LevelProcesses, breaks: tuple[int, ...] = ()
) -> tuple[Array, Array]:
    """The best linear prediction of each season from the earlier ones, under each process.

    Parameters
    ----------
    years, obs_var : (season,)
        Each season's year, and the variance of its own observation error.
    processes
        The candidates for the AR(1) part.
    breaks
        The years in which the level takes a step.

    Returns
    -------
    weights : (process, season, earlier season)
    variance : (process, season)
        The variance of the prediction's error, without that season's observation error.
    """
    return _level_weights(tuple(years.tolist()), tuple(obs_var.tolist()), processes, tuple(breaks))


@lru_cache(maxsize=16)  # one forecast asks for the same weights several times
def _level_weights(
    seasons: tuple[int, ...], variances: tuple[float, ...], processes: LevelProcesses, breaks: tuple[int, ...]
) -> tuple[Array, Array]:
    years, obs_var = np.array(seasons), np.array(variances)
    signal_to_noise, timescale, period = np.array(processes).T[..., None, None]
    era = np.searchsorted(sorted(breaks), years, "right")
    steps = BREAK_VAR * np.minimum.outer(era, era)
    apart = np.abs(years[:, None] - years)
    autocorrelation = np.exp(-apart / timescale) * (apart % period == 0)
    trend = TREND_VAR * np.outer(years - years[0], years - years[0])
    covariance = DIFFUSE_PRIOR_VAR + steps + signal_to_noise * (autocorrelation + trend) + np.diag(1 + obs_var)
    root = np.linalg.cholesky(covariance)
    innovation_sd = np.diagonal(root, axis1=1, axis2=2)
    return np.tril(-np.linalg.inv(root / innovation_sd[:, None, :]), -1), innovation_sd**2 - obs_var


@lru_cache(maxsize=32)
def steady_state_variance(processes: LevelProcesses) -> Array:
    """Under each process, the variance of the prediction's error after a long history."""
    _, variance = level_weights(np.arange(STEADY_STATE_YEARS), np.zeros(STEADY_STATE_YEARS), processes)
    return variance[:, -1]
