"""A kernel density of past (predictors, returns), sliced at this season's predictors (after Noakes 1989).

Predictors are lagged eggs (else last season's siblings) and, once fish are counted, the count so far (DFO Res. Doc.
94/3, section 4.9). Kernels are normal, each with bandwidth SD x n^(-1/(4 + variables)). It cannot follow a run outside
its past range.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from forecasts.core.arrays import Array, Mask
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, supported
from forecasts.stats.regression import sum_before

FEWEST_PAIRS = 5
POINTS = 48


def bandwidths(values: Array, known: Mask, variables: int) -> Array:
    """For each season, from the known seasons above it."""
    n, values = sum_before(known.astype(float)).clip(2), np.where(known, values, 0)
    variance = (sum_before(values**2) - sum_before(values) ** 2 / n) / (n - 1)
    return np.sqrt(variance.clip(1e-12)) * n ** (-1 / (4 + variables))


def mixture(predictors: list[Array], returns: Array) -> tuple[Array, Array, Mask]:
    """Weights (day, season, earlier season) on normal kernels about past returns, their width, and the pairs used."""
    known = ~np.isnan((returns + sum(predictors)).sum(axis=0))
    variables = len(predictors) + 1
    distance = np.zeros((1, 1, 1))
    for x in predictors:
        distance = distance + ((x[:, :, None] - x[:, None, :]) / bandwidths(x, known, variables)[..., None]) ** 2
    distance = np.where(np.tri(len(returns), k=-1, dtype=bool) & known & ~np.isnan(distance), distance, 1e300)
    weights = np.exp((distance.min(axis=-1, keepdims=True) - distance).clip(-200) / 2)
    return weights / weights.sum(axis=-1, keepdims=True), bandwidths(returns, known, variables).clip(0.5), known


def _predictors(question: ModelInput) -> list[Array]:
    history = question.history
    found: list[Array] = []
    for values in map(question.predictor, ("brood", "sibling")):
        if not found and values[-1] >= 0 and (~np.isnan(values + history.returns)).sum() >= FEWEST_PAIRS:
            found.append(values[None])
    for tally in history.tallies:
        counts = np.where(tally.usable, tally.to_date(question.days_at(tally)), np.nan)
        if np.nansum(counts[:, :-1]) > 0:
            return [*found, counts]
    if not found:
        raise NotEnoughData(Message("It needs lagged eggs or spawners, last season's siblings, or a count."))
    return found


def predict(question: ModelInput) -> Array:
    returns, predictors = question.history.returns, _predictors(question)
    weights, width, known = mixture(predictors, returns)
    enough = supported(known, FEWEST_PAIRS) + 0 * sum(predictors)
    past = np.where(known, returns, returns[known][0])
    low, high = np.minimum.accumulate(np.r_[past[0], past[:-1]]), np.maximum.accumulate(np.r_[past[0], past[:-1]])
    fish = np.linspace(low - 4 * width, high + 4 * width, POINTS, axis=-1)
    below = weights.transpose(1, 0, 2) @ ndtr((fish[:, None, :] - past[:, None]) / width[:, None, None])
    quantiles = _invert(ndtri(below.clip(1e-12, 1 - 1e-12)), fish, question.scores).transpose(1, 0, 2)
    return np.log1p(quantiles.clip(0)) + enough[..., None]


def _invert(reached: Array, fish: Array, scores: Array) -> Array:
    """The fish at which each row of normal scores (season, day, point) reaches each wanted score."""
    shift = 20.0 * np.arange(reached[..., 0].size).reshape(*reached.shape[:-1], 1)  # rows end to end, for one search
    wanted = scores.clip(reached[..., :1], reached[..., -1:])
    return np.interp(wanted + shift, (reached + shift).ravel(), np.broadcast_to(fish[:, None], reached.shape).ravel())
