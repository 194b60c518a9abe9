"""The Student t distribution that most models forecast with."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from scipy.special import ndtr, stdtrit

from forecasts.core.arrays import Array, Mask
from forecasts.core.distribution import P10, P50, P90

# Judgements.
MATCHED_DF = 12  # of a t that is matched to quantiles
WIDEST = np.log(1000)  # no quantile lies further than this factor from the median


@dataclass(frozen=True, eq=False)
class StudentT:
    """Student t forecasts on a log scale, with seasons on the last axis. A `loc` of NaN is no forecast."""

    loc: Array
    scale: Array
    df: Array

    @classmethod
    def from_quantiles(cls, reported: Array) -> Self:
        """The t with the median and the 80% range of these quantiles, whose last axis is `REPORTED_LEVELS`."""
        median, width = reported[..., P50], reported[..., P90] - reported[..., P10]
        return cls(median, width / (2 * stdtrit(MATCHED_DF, 0.9)), np.full(median.shape, MATCHED_DF))

    def only(self, keep: Mask) -> Self:
        """A copy with no forecast where `keep` is false."""
        return type(self)(np.where(keep, self.loc, np.nan), self.scale, self.df)

    def quantiles(self, z: Array) -> Array:
        """The quantiles at the normal scores `z`, on a new last axis."""
        degrees, z_bytes = np.maximum(np.round(self.df), 1), z.tobytes()
        standard = np.array([_standard_quantiles(df, z_bytes) for df in degrees.ravel().tolist()])
        spread = self.scale[..., None] * standard.reshape(*degrees.shape, len(z))
        return self.loc[..., None] + spread.clip(-WIDEST, WIDEST)


def log_t_density(standardised: Array, df: float) -> Array:
    """The log density of the standard t, less a constant."""
    return -(df + 1) / 2 * np.log1p(standardised**2 / df)


@lru_cache(maxsize=4096)
def _standard_quantiles(df: float, z: bytes) -> Array:
    return stdtrit(df, ndtr(np.frombuffer(z)))
