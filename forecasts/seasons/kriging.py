"""Estimates for the days that nobody counted in one series, by kriging (Rasmussen and Williams 2006).

    log(fish + offset) = log(season's size x mean daily proportion + offset) + slopes . other series' residuals + r

The residual r is a Gaussian process over days, with a part that lasts days, a part that lasts weeks, a nugget, a
constant, and a shift in the run's timing.
"""

from functools import cached_property, lru_cache

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from forecasts.core.arrays import Array, Ints, Mask

# Judgements, as are the small constants in the code that regularise estimates from sparse data.
NEIGHBOUR_DAYS = 15  # either side of a gap, whose counts inform it
OFFSET_SHARE = 0.1  # of a busy day's fish, added before taking logs
FAST_DAYS, SLOW_DAYS = 3.0, 12.0  # how long the two parts of a residual last
NUGGET_VAR, SLOW_VAR, CONSTANT_VAR, SHIFT_VAR = 0.15, 0.7, 1.0, 10.0  # each over the variance of the fast part
PRIOR_VAR, PRIOR_SEASONS = 0.3, 0.5  # the variance of the fast part before the data, and what that is worth
SMOOTHING_SD, SMOOTHING_DAYS = 2.5, 10  # of the normal kernel that smooths the run timing
TINY = 1e-12


@lru_cache(maxsize=16)
def _smoother(width: int) -> Array:
    apart = np.abs(np.arange(width)[:, None] - np.arange(width))
    return np.exp(-0.5 * (apart / SMOOTHING_SD) ** 2) * (apart <= SMOOTHING_DAYS)


@lru_cache(maxsize=16)
def _covariance(width: int) -> Array:
    apart = np.abs(np.arange(width)[:, None] - np.arange(width))
    return np.exp(-apart / FAST_DAYS) + SLOW_VAR * np.exp(-apart / SLOW_DAYS) + NUGGET_VAR * (apart == 0) + CONSTANT_VAR


def mean_daily_proportion(fish: Array) -> Array:
    """The usual share of a season's fish on each day, from seasons that may each have gaps. Zero if none was seen."""
    seen, counted = 1.0 - np.isnan(fish), np.nan_to_num(fish).clip(0)
    smoother, coverage = _smoother(fish.shape[1]), np.ones(len(fish))
    totals = counted.sum(axis=1)
    for _ in range(4):  # the timing and each season's coverage of it depend on each other
        weight = coverage**2 * totals / (totals + 20)
        watched = weight @ seen @ smoother  # a day that was hardly ever watched is not judged by a stray fish
        passed = (weight * coverage / (totals + TINY)) @ counted @ smoother
        proportion = passed / watched.clip(watched.max() / 10 + TINY)
        proportion /= proportion.sum() + TINY
        coverage = seen @ proportion
    return proportion


class Kriging:
    """The kriging model for `fish` (season, day), which is NaN where nobody counted. It is fitted lazily.

    Give `timing`, the mean daily proportion, to use it in place of the timing of the series' own earlier seasons.
    """

    def __init__(self, fish: Array, report_days: int, timing: Array | None = None) -> None:
        self.fish, self.report_days, self._timing = fish, report_days, timing

    @cached_property
    def timing(self) -> Array:
        return mean_daily_proportion(self.fish[:-1]) if self._timing is None else self._timing

    @cached_property
    def coverage(self) -> Array:
        """The share of the usual run on each season's counted days."""
        return ~np.isnan(self.fish) @ self.timing

    @cached_property
    def size(self) -> Array:
        """Each season's total. Where little of the run was counted, it is shrunk to the usual total."""
        fish = np.nansum(self.fish, axis=1).clip(0)
        shrinkage = 0.01 * (1 - self.coverage).clip(0)
        return (fish + shrinkage * fish.sum() / (self.coverage.sum() + 0.01)) / (self.coverage + shrinkage)

    @cached_property
    def log_offset(self) -> Array:
        return (OFFSET_SHARE * self.size * (self.timing**2).sum() + 0.5)[:, None]

    @cached_property
    def log_mean(self) -> Array:
        return np.log(self.size[:, None] * self.timing + self.log_offset)

    @cached_property
    def residual(self) -> Array:
        return np.log(self.fish.clip(0) + self.log_offset) - self.log_mean

    @cached_property
    def variance(self) -> float:
        """The variance of the residuals' fast part, from their variogram at a few days' lag while fish are running."""
        width = len(self.timing)
        lag = min(max(self.report_days, 4), width - 1)
        changes = self.residual[:, lag:] - self.residual[:, : width - lag]
        weights = ~np.isnan(changes) * np.minimum(self.timing[lag:], self.timing[: width - lag])
        covariance = _covariance(width)
        squares = np.nansum(weights * changes**2) / (2 * (covariance[0, 0] - covariance[0, lag]) + TINY)
        return float((squares + PRIOR_SEASONS * PRIOR_VAR) / (weights.sum() + PRIOR_SEASONS))

    def impute(self, gaps: Mask, others: list["Kriging"]) -> tuple[Array, Array]:
        """The fish (season, day) in these gaps of seasons that have counts, and the variance of each season's sum."""
        fish, variance = np.zeros_like(self.fish), np.zeros(len(self.fish))
        if not gaps.any():
            return fish, variance
        explained, day = self._explained_by(others), np.arange(len(self.timing))
        slopes = np.gradient(self.log_mean, axis=1)  # what a run one day earlier would add
        for row in np.flatnonzero(gaps.any(axis=1)).tolist():
            missing, seen = day[gaps[row]], day[~np.isnan(self.fish[row])]
            distance = np.abs(seen[:, None] - missing).min(axis=1)
            seen = seen[distance <= distance.min() + NEIGHBOUR_DAYS]
            days, n = np.concatenate([seen, missing]), len(seen)
            slope = slopes[row, days]
            covariance = _covariance(len(day))[days[:, None], days] + SHIFT_VAR * np.outer(slope, slope)
            weights = np.linalg.solve(covariance[:n, :n], covariance[:n, n:])
            residual = explained[row, missing] + (self.residual[row, seen] - explained[row, seen]) @ weights
            error_covariance = self.variance * (covariance[n:, n:] - covariance[n:, :n] @ weights)
            fish[row, missing], variance[row] = self._back_transform(row, missing, residual, error_covariance)
        return fish, variance

    def given_at_least(self, estimates: Array, seen: Array) -> Array:
        """Each day's median fish, given that at least `seen` fish passed. `seen` is NaN on days with no partial count.

        That is the median of the day's lognormal estimate, truncated from below. It always exceeds the fish seen.
        """
        centre, sd = np.log(estimates + self.log_offset), np.sqrt(self.variance)
        lowest = (np.log(np.nan_to_num(seen).clip(0) + self.log_offset) - centre) / sd
        median = -ndtri_exp(log_ndtr(-lowest) - np.log(2))
        return np.where(seen > 0, np.exp(centre + sd * median) - self.log_offset, estimates)

    def _explained_by(self, others: list["Kriging"]) -> Array:
        """The residual that other series predict, by ridge regression with slopes between 0 and 1."""
        if not others:
            return np.zeros_like(self.fish)
        other_residuals = np.nan_to_num([other.residual for other in others]).reshape(len(others), -1)
        weighted = other_residuals * (~np.isnan(self.fish) * self.timing).ravel()
        ridge = np.eye(len(others)) / 2
        slopes = np.linalg.solve(weighted @ other_residuals.T + ridge, weighted @ np.nan_to_num(self.residual).ravel())
        return (slopes.clip(0, 1) @ other_residuals).reshape(self.fish.shape)

    def _back_transform(self, row: int, days: Ints, residual: Array, error_covariance: Array) -> tuple[Array, float]:
        """The fish on these days, and the variance of their sum by the delta method."""
        medians, offset = np.exp(self.log_mean[row, days] + residual), self.log_offset[row, 0]
        shares = medians / medians.sum()
        log_variance = shares @ error_covariance @ shares
        # Over many separate gaps the high ones outweigh the low, so their sum lies above the sum of their medians.
        gap = days - np.arange(len(days))
        same_gap = gap[:, None] == gap
        within_gaps = (shares / (same_gap @ shares)) @ (error_covariance * same_gap) @ shares
        fish = (medians * np.exp((within_gaps - log_variance) / 2) - offset).clip(0)
        plausible = fish + np.minimum(offset, 3 * (fish + self.size[row] * self.timing[days]))
        return fish, float(log_variance * plausible.sum() ** 2)
