"""What the fish already counted at a census do to every model's log quantiles."""

import numpy as np
from scipy.special import log_ndtr

from forecasts.core.arrays import Array
from forecasts.models.contract.expansion import add_errors
from forecasts.models.contract.inputs import ModelInput
from forecasts.seasons.table import SeasonTable
from forecasts.stats.scores import reported_quantiles


def _lowest_expansion(history: SeasonTable) -> float:
    """Where returns have been assessed at less than the count, as after strays or fall-back, they can be again."""
    return 0 if history.expansion is None else min(np.nanmin(history.expansion), 0)


def beyond_the_count(question: ModelInput, quantiles: Array) -> Array:
    """A pre-season forecast, given that the run is at least the count. Exact where log returns are logistic."""
    census = question.history.census
    if census is None:
        return quantiles
    count = census.to_date(question.days_at(census))[..., None]
    seven = reported_quantiles(quantiles, question.scores)
    scale = ((seven[..., [5]] - seven[..., [1]]) / (2 * np.log(9))).clip(1e-3)
    floor = (np.log1p(count) + _lowest_expansion(question.history)) / scale - log_ndtr(-question.scores)
    with np.errstate(invalid="ignore"):  # NaN where the model has no forecast
        return np.where(count > 0, scale * np.logaddexp(quantiles / scale, floor), quantiles)


def given_the_count(question: ModelInput, models: Array) -> Array:
    """No forecast lies below the fish already counted, and fish that are only estimated widen it."""
    history, census = question.history, question.history.census
    if census is None:
        return models
    days = question.days_at(census)
    lowest = _lowest_expansion(history)
    passed = np.log1p(census.to_date(days)) + lowest
    models = np.maximum(models, passed[..., None])
    if question.days is None and census.error[-1] > 0:
        estimated, fish = census.estimated[-1].sum(), census.to_date(days)[0, -1]
        reach = estimated + 0.3 * census.error[-1]  # lognormal, shifted so that a gap can have been empty
        errors = reach * np.expm1(np.minimum(census.error[-1] / reach, 1) * question.scores)
        now = models[:, 0, -1]
        # An error in the count so far carries over, in part, to the fish still to come.
        carried = np.sqrt((fish + 1) / np.exp(now[:, [len(errors) // 2]] - lowest))
        floor = np.log1p(max(fish - estimated, 0)) + lowest
        models[:, 0, -1] = add_errors(now, carried * np.log1p((errors / (fish + 1)).clip(-0.99))).clip(floor)
    return models
