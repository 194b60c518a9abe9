"""log(fish to come) = level + slopes . (log count so far, log count of the last few days)."""

import numpy as np

from forecasts.distribution import Array
from forecasts.models.expansion import to_returns
from forecasts.models.question import Question, supported
from forecasts.regression import Prior, regress
from forecasts.tally import Tally


def season_total(question: Question, tally: Tally) -> Array:
    """Log quantiles of the tally's own total."""
    enough, days = supported(~np.isnan(tally.totals)), question.days_at(tally)
    counts = tally.to_date(days)
    recent = (counts - tally.to_date(days - 5)).clip(0)
    size = np.nanmedian(tally.totals) + 1
    offset = 0.02 * counts + 0.5
    y = np.log((tally.totals - counts).clip(0) + offset)
    x = np.stack([np.log(counts + 0.01 * size), np.log(recent + 0.005 * size)], axis=-1)
    prior = Prior(0.45, 5, [0.15, 0.35], [0.2, 0.2])
    fit = regress(question.history.years, y, x, prior, tally.doubt)
    remaining = (np.exp(fit.quantiles(question.scores)) - offset[..., None]).clip(0)
    return np.log1p(counts[..., None] + remaining) + np.where(tally.usable, enough, np.nan)[:, None]


def predict(question: Question) -> Array:
    return to_returns(question, question.once(season_total, question.census()))
