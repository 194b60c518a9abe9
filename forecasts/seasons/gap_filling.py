"""Estimates for days that nobody counted, by kriging.

log(count) = log(season's size x usual shape) + what other sites' departures suggest + a departure of its own. That is
a Gaussian process with a part that lasts days, a part that lasts weeks, and a shift in the run's timing.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from forecasts.core.arrays import Array, Ints, Mask

SMALL_END = 0.03  # an uncounted start or end with less of the run than this is ordinary practice, not a gap
REACH = 15  # days either side of a gap whose counts inform it
CUSHION = 0.1  # of a busy day's fish, added before taking logs
DAYS, WEEKS = 3.0, 12.0  # how long the quick and the slow part of a departure last
NOISE, SLOW, LEVEL, SHIFT = 0.15, 0.7, 1.0, 10.0  # variances of the other parts, over that of the quick one
USUAL_VARIANCE = 0.3
TINY = 1e-12


@lru_cache(maxsize=16)
def _kernels(width: int) -> tuple[Array, Array]:
    """Weights that smooth over days, and the covariance of departures."""
    apart = np.abs(np.arange(width)[:, None] - np.arange(width))
    covariance = np.exp(-apart / DAYS) + SLOW * np.exp(-apart / WEEKS) + NOISE * (apart == 0) + LEVEL
    return np.exp(-0.5 * (apart / 2.5) ** 2) * (apart <= 10), covariance


def usual_shape(fish: Array) -> Array:
    """The share of a season's fish on each day, from seasons that may each have gaps. Zero if none was seen."""
    seen, counted = ~np.isnan(fish), np.nan_to_num(fish).clip(0)
    smooth, covered = _kernels(fish.shape[1])[0], np.ones(len(fish))
    totals = counted.sum(axis=1)
    for _ in range(4):
        weight = covered**2 * totals / (totals + 20)
        watched = weight @ seen @ smooth  # a day that was hardly ever watched is not judged by a stray fish
        shape = (weight * covered / (totals + TINY)) @ counted @ smooth / watched.clip(watched.max() / 10 + TINY)
        shape /= shape.sum() + TINY
        covered = seen @ shape
    return shape


def gaps(fish: Array, through: int) -> Mask:
    """Uncounted days within a season's counts, or within the dates that the site usually works."""
    seen, day = ~np.isnan(fish), np.arange(fish.shape[1])
    worked = seen.sum(axis=1) > 0
    first, last = seen.argmax(axis=1), fish.shape[1] - 1 - seen[:, ::-1].argmax(axis=1)
    past = np.flatnonzero(worked[:-1])
    opens, closes = (np.median(first[past]), np.median(last[past])) if len(past) else (first[-1], len(day))
    within = worked[:, None] & (day >= first[:, None]) & (day <= last[:, None])
    wanted = ~seen & (within | ((day >= opens) & (day <= closes)))
    wanted[-1, through + 1 :] = False
    return wanted


@dataclass(frozen=True, eq=False)
class Pattern:
    """A series' fish by season and day, with its usual shape and the days between its reports."""

    fish: Array
    shape: Array
    step: int

    @cached_property
    def covered(self) -> Array:
        """The share of the usual run on each season's counted days."""
        return ~np.isnan(self.fish) @ self.shape

    @cached_property
    def size(self) -> Array:
        """Each season's total. Where little of the run was counted, it leans on the usual total."""
        fish = np.nansum(self.fish, axis=1).clip(0)
        lean = 0.01 * (1 - self.covered).clip(0)
        return (fish + lean * fish.sum() / (self.covered.sum() + 0.01)) / (self.covered + lean)

    @cached_property
    def cushion(self) -> Array:
        return (CUSHION * self.size * (self.shape**2).sum() + 0.5)[:, None]

    @cached_property
    def usual(self) -> Array:
        return np.log(self.size[:, None] * self.shape + self.cushion)

    @cached_property
    def departure(self) -> Array:
        return np.log(self.fish.clip(0) + self.cushion) - self.usual

    @cached_property
    def variance(self) -> float:
        """The scale of departures, from how they change over a few days while fish are running."""
        lag = min(max(self.step, 4), len(self.shape) - 1)
        changes = self.departure[:, lag:] - self.departure[:, : len(self.shape) - lag]
        weights = ~np.isnan(changes) * np.minimum(self.shape[lag:], self.shape[: len(self.shape) - lag])
        covariance = _kernels(len(self.shape))[1]
        squares = np.nansum(weights * changes**2) / (2 * (covariance[0, 0] - covariance[0, lag]) + TINY)
        return float((squares + 0.5 * USUAL_VARIANCE) / (weights.sum() + 0.5))


def worth_filling(own: Pattern, wanted: Mask) -> Mask:
    """The wanted days, less small ends, and less the days of a long gap on which next to no fish ever pass."""
    seen, day = ~np.isnan(own.fish), np.arange(len(own.shape))
    before = np.maximum.accumulate(np.where(seen, day, -np.inf), axis=1)
    after = np.minimum.accumulate(np.where(seen, day, np.inf)[:, ::-1], axis=1)[:, ::-1]
    wanted = wanted & ((own.shape > 0.01 * (own.shape**2).sum()) | (after - before <= REACH))
    for end in (np.isinf(before), np.isinf(after)):
        wanted = wanted & ~(end & ((wanted & end) @ own.shape < SMALL_END)[:, None])
    return wanted


def _suggested(own: Pattern, others: list[Pattern]) -> Array:
    """The departure that other series suggest, each as far as it has moved with this one."""
    if not others:
        return np.zeros_like(own.fish)
    theirs = np.nan_to_num([other.departure for other in others]).reshape(len(others), -1)
    weighted = theirs * (~np.isnan(own.fish) * own.shape).ravel()
    slopes = np.linalg.solve(
        weighted @ theirs.T + np.eye(len(others)) / 2, weighted @ np.nan_to_num(own.departure).ravel()
    )
    return (slopes.clip(0, 1) @ theirs).reshape(own.fish.shape)


def fill(own: Pattern, wanted: Mask, others: list[Pattern]) -> tuple[Array, Array]:
    """Estimated fish on the wanted days of seasons that have counts, and the variance of each season's estimate."""
    fish, variance = np.zeros_like(own.fish), np.zeros(len(own.fish))
    suggested, day = _suggested(own, others), np.arange(len(own.shape))
    for row in np.flatnonzero(wanted.any(axis=1)).tolist():
        missing, seen = day[wanted[row]], day[~np.isnan(own.fish[row])]
        away = np.abs(seen[:, None] - missing).min(axis=1)
        seen = seen[away <= away.min() + REACH]
        days, n = np.r_[seen, missing], len(seen)
        slope = np.gradient(own.usual[row])[days]
        covariance = _kernels(len(day))[1][np.ix_(days, days)] + SHIFT * np.outer(slope, slope)
        weights = np.linalg.solve(covariance[:n, :n], covariance[:n, n:])
        departure = suggested[row, missing] + (own.departure[row, seen] - suggested[row, seen]) @ weights
        errors = own.variance * (covariance[n:, n:] - covariance[n:, :n] @ weights)
        fish[row, missing], variance[row] = _sum(own, row, missing, departure, errors)
    return fish, variance


def _sum(own: Pattern, row: int, days: Ints, departure: Array, errors: Array) -> tuple[Array, float]:
    """Fish on these days, and the variance of their sum."""
    medians, cushion = np.exp(own.usual[row, days] + departure), own.cushion[row, 0]
    shares = medians / medians.sum()
    log_variance = shares @ errors @ shares
    # Over many separate gaps the high ones outweigh the low, so their sum lies above the sum of their medians.
    gap = days - np.arange(len(days))
    together = gap[:, None] == gap
    each_gap = (shares / (together @ shares)) @ (errors * together) @ shares
    fish = (medians * np.exp((each_gap - log_variance) / 2) - cushion).clip(0)
    plausible = fish + np.minimum(cushion, 3 * (fish + own.size[row] * own.shape[days]))
    return fish, float(log_variance * plausible.sum() ** 2)
