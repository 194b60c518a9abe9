"""The predictive distribution that every forecast returns."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from forecasts.core.arrays import Array

REPORTED_LEVELS = (0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975)
P2_5, P10, P25, P50, P75, P90, P97_5 = range(len(REPORTED_LEVELS))  # their positions on an array's axis
REPORTED_Z: Array = ndtri(REPORTED_LEVELS)
# The normal scores at which a distribution is held: a judgement.
Z_GRID: Array = np.linspace(-3.6, 3.6, 73)
LEVELS: Array = ndtr(Z_GRID)


@dataclass(frozen=True, eq=False)
class Distribution:
    """A number of fish, held as its quantiles at `LEVELS`, which are evenly spaced in normal scores."""

    values: Array

    def quantile(self, level: float) -> float:
        """The quantile at `level`, which is a probability between 0 and 1."""
        return float(np.interp(ndtri(level), Z_GRID, self.values))

    def quantiles(self) -> dict[float, float]:
        """The quantiles that runcast reports, by level: 0.025, 0.1, 0.25, 0.5, 0.75, 0.9 and 0.975."""
        return dict(zip(REPORTED_LEVELS, np.interp(REPORTED_Z, Z_GRID, self.values).tolist(), strict=True))

    @property
    def median(self) -> float:
        return self.quantile(0.5)

    @property
    def is_certain(self) -> bool:
        return bool(self.values[0] == self.values[-1])

    def exceeds(self, threshold: float) -> float:
        """The chance of a value strictly above the threshold."""
        above = int(np.searchsorted(self.values, threshold, side="right"))
        if above in (0, len(self.values)):
            return float(above == 0)
        pair = slice(above - 1, above + 1)
        return float(ndtr(-np.interp(threshold, self.values[pair], Z_GRID[pair])))
