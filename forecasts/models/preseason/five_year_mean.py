"""The mean of the last five seasons, with the spread of its own past log errors (DFO Res. Doc. 95/122)."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.models.contract.inputs import ModelInput, supported
from forecasts.seasons.table import SeasonTable
from forecasts.stats.regression import StudentT, sum_before

USUAL_ERROR, WORTH_SEASONS = 0.55, 2


def means(history: SeasonTable) -> Array:
    """For each season, the mean of the latest five earlier seasons whose returns are known."""
    earlier = (history.years < history.years[:, None]) & ~np.isnan(history.returns)
    latest = earlier & (earlier[:, ::-1].cumsum(axis=1)[:, ::-1] <= 5)
    seasons = latest.sum(axis=1)
    return latest @ np.nan_to_num(history.returns) / np.where(seasons > 0, seasons, np.nan)


def predict(question: ModelInput) -> Array:
    history = question.history
    centre = np.log1p(means(history))
    errors = history.log_returns - centre
    df = sum_before(1.0 - np.isnan(errors)) + WORTH_SEASONS
    scale = np.sqrt((sum_before(np.nan_to_num(errors) ** 2) + WORTH_SEASONS * USUAL_ERROR**2) / df)
    return StudentT(centre + supported(~np.isnan(history.returns)), scale, df).quantiles(question.scores)[None]
