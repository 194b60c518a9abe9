"""Bayesian regression about a wandering level, for every season at once, each from the seasons above it.

    y = level + slopes . x + noise

The level is an Ornstein-Uhlenbeck process over years, with a slight trend and a step at each break. Slopes and the
noise variance have a conjugate prior, so a forecast is Student t and a short history leans on the prior. How far the
level wanders is averaged over a small grid, by marginal likelihood.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, stdtrit

from forecasts.core.arrays import Array, Ints

# Each way of wandering: the level's variance over the noise's, its memory in years, and the length of its cycle.
Wander = tuple[tuple[float, float, int], ...]

WANDER: Wander = ((0.1, 10, 1), (1, 10, 1), (4, 10, 1))
USUAL_DF = 12
UNKNOWN = 1e7
VAGUE = 1e4
BREAK = 10.0
TREND = 0.002  # the variance of a steady change per year, over that of the wandering
OUTLIER = 5.0  # a season missed by this many prior standard deviations has half the say in slopes and spread
ODD = 2.3  # a log change from the latest seasons, beyond which a season is doubted
WIDEST = np.log(1000)  # no quantile lies further than this factor from its centre


@lru_cache(maxsize=4096)
def _t_quantiles(df: float, scores: bytes) -> Array:
    return stdtrit(df, ndtr(np.frombuffer(scores)))


@dataclass(frozen=True, eq=False)
class StudentT:
    """Student t forecasts on a log scale, with seasons on the last axis. A centre of NaN is no forecast."""

    centre: Array
    scale: Array
    df: Array

    @classmethod
    def through(cls, low: Array, median: Array, high: Array) -> Self:
        """The one with this median, and as wide as these 10% and 90% points."""
        return cls(median, (high - low) / (2 * stdtrit(USUAL_DF, 0.9)), np.full(median.shape, USUAL_DF))

    def quantiles(self, scores: Array) -> Array:
        """At these normal scores, on a new last axis."""
        degrees, which = np.unique(np.round(self.df).clip(1), return_inverse=True)
        table = np.array([_t_quantiles(df, scores.tobytes()) for df in degrees.tolist()])
        return self.centre[..., None] + (self.scale[..., None] * table[which]).clip(-WIDEST, WIDEST)


@dataclass(frozen=True)
class RegressionPrior:
    """What other rivers suggest. `scale` is the noise's standard deviation, worth `seasons` seasons of data."""

    scale: ArrayLike
    seasons: float = 4
    slopes: ArrayLike = ()
    slope_errors: ArrayLike = ()
    wander: Wander = WANDER


def sum_before(values: Array, axis: int = -1) -> Array:
    """For each season, the sum over the seasons above it."""
    running = np.zeros(values.shape)
    values.swapaxes(axis, 0)[:-1].cumsum(axis=0, out=running.swapaxes(axis, 0)[1:])
    return running


def oddness(logs: Array) -> Array:
    """Added variance for a season unlike all of the three known above it, such as a zero among thousands."""
    rows, added = np.flatnonzero(~np.isnan(logs)), np.zeros(len(logs))
    latest = rows[(np.arange(len(rows))[:, None] - np.arange(1, 4)).clip(0)]
    added[rows] = (np.abs(logs[rows, None] - logs[latest]).min(axis=1) - ODD).clip(0) ** 2
    return added


def level_weights(years: Ints, noise: Array, wander: Wander, breaks: tuple[int, ...] = ()) -> tuple[Array, Array]:
    """For each way of wandering: the weights that give each season's level from those above, and its variance."""
    size, memory, cycle = np.array(wander).T[..., None, None]
    era = np.searchsorted(sorted(breaks), years, "right")
    steps = BREAK * np.minimum.outer(era, era)
    apart = np.abs(years[:, None] - years)
    trend = TREND * np.outer(years - years[0], years - years[0])
    covariance = VAGUE + steps + size * (np.exp(-apart / memory) * (apart % cycle == 0) + trend) + np.diag(1 + noise)
    root = np.linalg.cholesky(covariance)
    spread = np.diagonal(root, axis1=1, axis2=2)
    return np.tril(-np.linalg.inv(root / spread[:, None, :]), -1), spread**2 - noise


def regress(
    years: Ints,
    y: Array,
    x: Array | None,
    prior: RegressionPrior,
    doubt: Array | None = None,
    breaks: tuple[int, ...] = (),
    hindsight: Array | None = None,
) -> StudentT:
    """Forecast y (day, season) from x (day, season, predictor). `doubt` is the known error variance of each y."""
    x = np.zeros((*y.shape, 0)) if x is None else x
    given = ~np.isnan(x).any(axis=-1)
    known = np.asarray((given & ~np.isnan(y)).all(axis=0))
    noise = np.where(known, 0 if doubt is None else doubt / 0.3**2, UNKNOWN)
    weights, variance = level_weights(years, noise, prior.wander, breaks)

    data = np.concatenate([x, y[..., None]], axis=-1)
    settled = data if hindsight is None else np.concatenate([hindsight, y[..., None]], axis=-1)
    origin = settled[:, [known.argmax()]]
    levels = weights[:, None] @ np.where(known[:, None], settled - origin, 0)
    surprises = np.nan_to_num(data - origin) - levels
    seen = sum_before(known.astype(float))
    weight = (known & (seen > 0)) / (variance + noise)
    scale = np.broadcast_to(prior.scale, y.shape)
    slopes = np.broadcast_to(prior.slopes, x.shape)
    missed = (surprises[..., -1] - (slopes * surprises[..., :-1]).sum(axis=-1)) / (scale * OUTLIER)
    trust = weight[:, None] / (1 + missed**2 * weight[:, None])
    sums = sum_before(trust[..., None, None] * surprises[..., None] * surprises[..., None, :], axis=2)
    firmness = (scale[..., None] / np.asarray(prior.slope_errors)) ** 2
    precision = sums[..., :-1, :-1] + firmness[..., None] * np.eye(x.shape[-1])
    pull = sums[..., :-1, -1] + firmness * slopes
    solved = np.linalg.solve(precision, np.stack([pull, surprises[..., :-1]], axis=-1))
    fitted, leverage = solved[..., 0], (solved[..., 1] * surprises[..., :-1]).sum(axis=-1)
    residual = sums[..., -1, -1] + (firmness * slopes**2).sum(axis=-1) - (fitted * pull).sum(axis=-1)

    df = prior.seasons + (seen - 1).clip(0)
    # The prior scale is that of a forecast's error, whichever way the level wanders.
    squares = prior.seasons * scale**2 / _settled(prior.wander)[:, None, None] + residual.clip(0)
    evidence = -0.5 * (
        sum_before(np.log(variance + noise) * (weight > 0))[:, None]
        + prior.seasons * np.log(_settled(prior.wander))[:, None, None]
        + np.linalg.slogdet(precision)[1]
        + df * np.log(squares)
    )
    belief = np.exp(evidence - evidence.max(axis=0))
    belief /= belief.sum(axis=0)
    centres = origin[..., -1] + levels[..., -1] + (fitted * surprises[..., :-1]).sum(axis=-1)
    centre = (belief * centres).sum(axis=0)
    spread = (belief * (squares / df * (variance[:, None] + leverage) + (centres - centre) ** 2)).sum(axis=0)
    return StudentT(np.where(given & (seen > 0), centre, np.nan), np.sqrt(spread), np.broadcast_to(df, y.shape))


@lru_cache(maxsize=32)
def _settled(wander: Wander) -> Array:
    """The variance of a forecast's error after a long history, over the noise's."""
    return level_weights(np.arange(20), np.zeros(20), wander)[1][:, -1]
