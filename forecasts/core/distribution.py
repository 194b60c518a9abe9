"""The one predictive-distribution type."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from forecasts.core.arrays import Array as Array

REPORTED_LEVELS = (0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975)
Z_GRID: Array = np.linspace(-3.6, 3.6, 73)
LEVELS: Array = ndtr(Z_GRID)


@dataclass(frozen=True, eq=False)
class Distribution:
    """A number of fish, held as its quantiles at `LEVELS`, which are evenly spaced in normal scores."""

    values: Array

    def quantile(self, level: float) -> float:
        return float(np.interp(ndtri(level), Z_GRID, self.values))

    def quantiles(self) -> dict[float, float]:
        return {level: self.quantile(level) for level in REPORTED_LEVELS}

    @property
    def median(self) -> float:
        return self.quantile(0.5)

    def exceeds(self, threshold: float) -> float:
        """The chance of a value strictly above the threshold."""
        above = int(np.searchsorted(self.values, threshold, side="right"))
        if above in (0, len(self.values)):
            return float(above == 0)
        pair = slice(above - 1, above + 1)
        return float(ndtr(-np.interp(threshold, self.values[pair], Z_GRID[pair])))
