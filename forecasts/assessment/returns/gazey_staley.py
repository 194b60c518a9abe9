"""The Bayesian mark-recapture estimate of Gazey and Staley, as used in DFO Res. Doc. 95/122."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlog1py, xlogy

from forecasts.core.arrays import Array
from forecasts.core.messages import InputError, NotEnoughData

# Judgements: the largest posterior density allowed at the grid's edge, as a share of the peak; the default grid's size.
EDGE_SHARE, TIMES_PETERSEN, MOST_POINTS = 0.01, 50, 200_000

Grid = tuple[float, float, float] | None


@dataclass(frozen=True, eq=False)
class PopulationPosterior:
    population: Array
    probability: Array

    @property
    def mode(self) -> float:
        return float(self.population[self.probability.argmax()])

    def quantile(self, level: float) -> float:
        return float(self.population[np.searchsorted(self.probability.cumsum(), level)])


def gazey_staley(
    marked: ArrayLike, examined: ArrayLike, recaptured: ArrayLike, grid: Grid = None, label: str = "this experiment"
) -> PopulationPosterior:
    """The posterior of a closed population's size N, from one or more samples of marked and unmarked fish.

    Under a uniform prior on a grid of N, each sample of C fish with R of the M marks among them multiplies the
    posterior by (M / N)^R (1 - M / N)^(C - R). Too few recaptures to bound N raise `NotEnoughData`.

    Parameters
    ----------
    marked, examined, recaptured
        M, C and R: each a number, or a list with one for each sample.
    grid
        The first N, the last N and the step. By default, from the smallest possible N to 50 times the Petersen
        estimate.
    label
        What messages call the experiment, such as its year.

    References
    ----------
    Gazey, W. J., and Staley, M. J. 1986. Population estimation from mark-recapture experiments using a sequential
    Bayes algorithm. Ecology 67: 941-951.

    Examples
    --------
    >>> posterior = gazey_staley(marked=500, examined=400, recaptured=20, grid=(1000, 50_000, 100))
    >>> posterior.mode, posterior.quantile(0.025), posterior.quantile(0.975)
    (10000.0, 7100.0, 17300.0)
    """
    counts = [np.array(values, dtype=float, ndmin=1) for values in (marked, examined, recaptured)]
    if len({values.shape for values in counts}) > 1 or not (np.isfinite(counts) & np.greater_equal(counts, 0)).all():
        raise InputError("Give marked, examined and recaptured for each sample, as numbers that are zero or more.")
    marked, examined, recaptured = counts
    if (recaptured > np.minimum(marked, examined)).any():
        raise InputError(
            f"In {label}, recaptures exceed the fish examined or the marks at large. Check mark_recapture.csv."
        )
    if not recaptured.any():
        raise NotEnoughData(f"No marked fish was recaptured in {label}, so the population cannot be estimated.")
    fewest = (marked + examined - recaptured).max()
    population = _grid(grid, fewest, marked @ examined / recaptured.sum())
    possible = population[population >= fewest]
    if not len(possible):
        raise _cut_off(label, population[-1], grid)
    share = marked / possible[:, np.newaxis]
    log_likelihood = (xlogy(recaptured, share) + xlog1py(examined - recaptured, -share)).sum(axis=1)
    relative = np.exp(log_likelihood - log_likelihood.max())
    if relative[-1] > EDGE_SHARE:
        raise _cut_off(label, possible[-1], grid)
    if relative[0] > EDGE_SHARE and population[0] > np.ceil(fewest):
        raise _cut_off(label, possible[0], grid)
    return PopulationPosterior(possible, relative / relative.sum())


def _grid(grid: Grid, fewest: float, petersen: float) -> Array:
    end = TIMES_PETERSEN * max(petersen, fewest)
    first, last, step = grid or (np.ceil(fewest), end, np.ceil(end / MOST_POINTS))
    if grid and not 0 < 10 * step <= last - first <= MOST_POINTS * step:
        raise InputError(f"grid under [mark_recapture] must be [first, last, step], with 10 to {MOST_POINTS:,} steps.")
    return np.arange(first, last + step / 2, step)


def _cut_off(label: str, edge: float, grid: Grid) -> NotEnoughData:
    if grid is None:
        return NotEnoughData(f"In {label} there are too few recaptures to put an upper limit on the population.")
    return NotEnoughData(
        f"The posterior for {label} is cut off at the edge of its grid ({edge:,.0f} fish), so the estimate would "
        "depend on the grid. Widen grid under [mark_recapture], or remove that setting."
    )
