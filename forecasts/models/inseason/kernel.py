"""The returns of the past seasons most like this one, by a conditional kernel density."""

import numpy as np
from scipy.special import ndtr, ndtri

from forecasts.core.arrays import Array, Mask
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, require_seasons
from forecasts.models.contract.model import Model
from forecasts.stats.expanding import count_before, sum_before
from forecasts.stats.student_t import StudentT

# Judgements.
FEWEST_PAIRS = 5
GRID_POINTS, GRID_BANDWIDTHS = 48, 4  # the distribution is worked out at these points, this far beyond past returns


def predict(inputs: ModelInput, preseason: StudentT) -> Array:
    """f(R) = sum over earlier seasons i of w[i] x Normal(R[i], h), with w[i] in proportion to exp(-d[i]^2 / 2).

    d[i] is the distance in bandwidths from season i's predictors to this season's. They are the parent stock (else
    last season's siblings) and, once fish are counted, the count so far. Each bandwidth is SD x n^(-1/(4 + variables)),
    by Scott's rule. The model cannot follow a run outside its past range.

    Parameters
    ----------
    inputs
        Needs a predictor or a count, with returns in five earlier seasons.
    preseason
        Not used.

    References
    ----------
    After Noakes (1989), as used in DFO Res. Doc. 94/3, section 4.9. The report gives no kernel or bandwidth.
    """
    returns, predictors = inputs.table.returns, _predictors(inputs)
    weights, bandwidth, known = mixture(predictors, returns)
    has_forecast = require_seasons(known, FEWEST_PAIRS) & ~np.isnan(sum(predictors))
    past = np.where(known, returns, returns[known][0])
    previous = np.r_[past[0], past[:-1]]
    low = np.minimum.accumulate(previous) - GRID_BANDWIDTHS * bandwidth
    high = np.maximum.accumulate(previous) + GRID_BANDWIDTHS * bandwidth
    fish = np.linspace(low, high, GRID_POINTS, axis=-1)
    cdf = weights.transpose(1, 0, 2) @ ndtr((fish[:, None, :] - past[:, None]) / bandwidth[:, None, None])
    quantiles = _invert(ndtri(cdf.clip(1e-12, 1 - 1e-12)), fish, inputs.z).transpose(1, 0, 2)
    return np.where(has_forecast[..., None], np.log1p(quantiles.clip(0)), np.nan)


def mixture(predictors: list[Array], returns: Array) -> tuple[Array, Array, Mask]:
    """Weights (day, season, earlier season) on normal kernels about past returns, their bandwidth, and the pairs used.

    Each predictor has the axes (day, season).
    """
    known = ~np.isnan((returns + sum(predictors)).sum(axis=0))
    variables = len(predictors) + 1
    distance = np.zeros((1, 1, 1))
    for x in predictors:
        distance = distance + ((x[:, :, None] - x[:, None, :]) / _bandwidths(x, known, variables)[..., None]) ** 2
    earlier = np.tri(len(returns), k=-1, dtype=bool)
    distance = np.where(earlier & known & ~np.isnan(distance), distance, 1e300)
    weights = np.exp((distance.min(axis=-1, keepdims=True) - distance).clip(-200) / 2)
    return weights / weights.sum(axis=-1, keepdims=True), _bandwidths(returns, known, variables).clip(0.5), known


def _bandwidths(values: Array, known: Mask, variables: int) -> Array:
    """For each season, from the known seasons before it."""
    n, values = count_before(known).clip(2), np.where(known, values, 0)
    variance = (sum_before(values**2) - sum_before(values) ** 2 / n) / (n - 1)
    return np.sqrt(variance.clip(1e-12)) * n ** (-1 / (4 + variables))


def _predictors(inputs: ModelInput) -> list[Array]:
    found: list[Array] = []
    for values in map(inputs.predictor, ("parent_stock", "sibling")):
        if not found and values[-1] >= 0 and (~np.isnan(values + inputs.table.returns)).sum() >= FEWEST_PAIRS:
            found.append(values[None])
    for site in inputs.table.sites:
        counts = np.where(site.usable, site.to_date(inputs.days_at(site)), np.nan)
        if np.nansum(counts[:, :-1]) > 0:
            return [*found, counts]
    if not found:
        raise NotEnoughData(Message("It needs lagged eggs or spawners, last season's siblings, or a count."))
    return found


def _invert(reached: Array, fish: Array, z: Array) -> Array:
    """The fish at which each row of normal scores (season, day, point) reaches each wanted score."""
    shift = 20.0 * np.arange(reached[..., 0].size).reshape(*reached.shape[:-1], 1)  # rows end to end, for one search
    wanted = z.clip(reached[..., :1], reached[..., -1:])
    return np.interp(wanted + shift, (reached + shift).ravel(), np.broadcast_to(fish[:, None], reached.shape).ravel())


MODEL = Model(
    name="kernel",
    label=Bilingual("Similar seasons (kernel)", "Saisons semblables (noyau)"),
    stage="inseason",
    prior_weight=0.002,  # a judgement
    predict=predict,
)
