"""The Bayesian mark-recapture estimate of Gazey and Staley, as used in DFO Res. Doc. 95/122.

Under a uniform prior on a grid of N, each sample of C fish with R of the M marks among them multiplies the posterior
by (M / N)^R (1 - M / N)^(C - R).
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import xlog1py, xlogy

from forecasts.core.distribution import Array
from forecasts.core.messages import InputError, Message, NotEnoughData

EDGE = 0.01  # the most that the posterior may be at the end of its grid, as a share of its peak
REACH = 50  # the default grid ends at this multiple of the Petersen estimate
MOST_POINTS = 200_000


@dataclass(frozen=True, eq=False)
class PopulationPosterior:
    population: Array
    probability: Array

    @property
    def mode(self) -> float:
        return self.population[self.probability.argmax()]

    def quantile(self, level: float) -> float:
        return self.population[np.searchsorted(self.probability.cumsum(), level)]


def gazey_staley(samples: pd.DataFrame, grid: tuple[float, float, float] | None, year: int) -> PopulationPosterior:
    """`samples` has the marks at large (`marked`), `examined` and `recaptured`; `grid` is first, last and step."""
    marked, examined, recaptured = (samples[name].to_numpy() for name in ("marked", "examined", "recaptured"))
    if (recaptured > np.minimum(marked, examined)).any():
        raise InputError(
            Message(
                "In {year}, recaptures exceed the fish examined or the marks at large. Check mark_recapture.csv.",
                year=year,
            )
        )
    if not recaptured.any():
        raise NotEnoughData(
            Message("No marked fish was recaptured in {year}, so the population has no upper limit.", year=year)
        )
    fewest = (marked + examined - recaptured).max()
    population = _grid(grid, fewest, marked @ examined / recaptured.sum())
    possible = population[population >= fewest]
    if not len(possible):
        raise _piled(year, population[-1], grid)
    share = marked / possible[:, np.newaxis]
    log_likelihood = (xlogy(recaptured, share) + xlog1py(examined - recaptured, -share)).sum(axis=1)
    height = np.exp(log_likelihood - log_likelihood.max())
    if height[-1] > EDGE:
        raise _piled(year, possible[-1], grid)
    if height[0] > EDGE and population[0] > np.ceil(fewest):
        raise _piled(year, possible[0], grid)
    return PopulationPosterior(possible, height / height.sum())


def _grid(grid: tuple[float, float, float] | None, fewest: float, petersen: float) -> Array:
    end = REACH * max(petersen, fewest)
    first, last, step = grid or (np.ceil(fewest), end, np.ceil(end / MOST_POINTS))
    if grid and not 10 <= (last - first) / step <= MOST_POINTS:
        raise InputError(
            Message(
                "grid under [mark_recapture] must be [first, last, step], with 10 to {most:,} steps.", most=MOST_POINTS
            )
        )
    return np.arange(first, last + step / 2, step)


def _piled(year: int, edge: float, grid: tuple[float, float, float] | None) -> NotEnoughData:
    if grid is None:
        return NotEnoughData(
            Message("In {year} there are too few recaptures to put an upper limit on the population.", year=year)
        )
    return NotEnoughData(
        Message(
            "The posterior for {year} is piled at the edge of its grid ({edge:,.0f} fish), so the grid would decide "
            "the answer. Widen grid under [mark_recapture], or remove it.",
            year=year,
            edge=edge,
        )
    )
