"""A grid of candidates for a season's total, for the models that assume nothing of the run's usual size."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from forecasts.core.arrays import Array
from forecasts.stats.grid import quantiles_from_density

FISH_OFFSET = 0.018  # a judgement: the share of the total that is added to a number of fish before taking its log
# Numerical: the fish to come run from this share of the count to this multiple of the count and the expected total.
POINTS, LEAST_SHARE, LARGEST_MULTIPLE = 60, 0.002, 100


@dataclass(frozen=True, eq=False)
class Candidates:
    """Candidate totals. `log_remaining` is log(fish to come), evenly spaced on the last axis, where `count` has length
    1.
    """

    count: Array
    log_remaining: Array

    @classmethod
    def above(cls, count: Array, expected_total: Array | float) -> Self:
        lowest, highest = np.log(LEAST_SHARE * count + 0.2), np.log(LARGEST_MULTIPLE * (count + expected_total + 1))
        return cls(count, lowest + (highest - lowest) * np.linspace(0, 1, POINTS))

    @cached_property
    def total(self) -> Array:
        return self.count + np.exp(self.log_remaining)

    @cached_property
    def log_total(self) -> Array:
        return np.log1p(self.total)

    @cached_property
    def with_offsets(self) -> tuple[Array, Array]:
        """The count and the fish to come, each with a little added so that its log is steady near zero."""
        offset = FISH_OFFSET * self.total + 0.5
        return self.count + offset, self.total - self.count + offset

    @property
    def timing(self) -> Array:
        """The log odds of the share passed."""
        count, remaining = self.with_offsets
        return np.log(count / remaining)

    @staticmethod
    def timing_at(share: Array) -> Array:
        return np.log((share + FISH_OFFSET) / (1 - share + FISH_OFFSET))

    @property
    def log_jacobian(self) -> Array:
        """The log Jacobian that turns a density of the timing into a density of the log count."""
        count, remaining = self.with_offsets
        return np.log((self.count + 0.5) * (1 / count + 1 / remaining))

    @property
    def log_spacing(self) -> Array:
        """The log Jacobian that turns a density of the log total into a density on this grid."""
        return self.log_remaining - self.log_total

    def quantiles(self, log_density: Array, z: Array) -> Array:
        """The quantiles of the log total at the normal scores `z`. Candidates within the offset mean no more fish."""
        remaining = np.exp(quantiles_from_density(self.log_remaining, log_density, z))
        return np.log1p(self.count + (remaining - FISH_OFFSET / 2 * self.count).clip(0))
