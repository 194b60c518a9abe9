"""The mean of the last five seasons."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual
from forecasts.models.contract.inputs import ModelInput, require_seasons
from forecasts.models.contract.model import Model
from forecasts.seasons.table import SeasonTable
from forecasts.stats.expanding import error_variance
from forecasts.stats.student_t import StudentT

SEASONS = 5  # from a report: DFO Res. Doc. 95/122
PRIOR_SD, PRIOR_DF = 0.55, 2  # judgements: the log error to expect, and how many seasons that is worth


def predict(inputs: ModelInput) -> Array:
    """log R = log(mean of the last five known returns) + error.

    The error is Student t, with the mean square of the model's own past errors, shrunk to `PRIOR_SD`.

    Parameters
    ----------
    inputs
        Needs the returns of three earlier seasons.

    References
    ----------
    DFO Res. Doc. 95/122 uses the mean. The spread is runcast's own.
    """
    table = inputs.table
    has_history = require_seasons(~np.isnan(table.returns))
    loc = np.log1p(means(table))
    variance, df = error_variance(table.log_returns - loc, PRIOR_SD, PRIOR_DF)
    return StudentT(loc, np.sqrt(variance), df).only(has_history).quantiles(inputs.z)[None]


def means(table: SeasonTable) -> Array:
    """For each season, the mean of the latest five earlier seasons whose returns are known."""
    earlier = (table.years < table.years[:, None]) & ~np.isnan(table.returns)
    latest = earlier & (earlier[:, ::-1].cumsum(axis=1)[:, ::-1] <= SEASONS)
    seasons = latest.sum(axis=1)
    return latest @ np.nan_to_num(table.returns) / np.where(seasons > 0, seasons, np.nan)


MODEL = Model(
    name="five_year_mean",
    label=Bilingual("Five-year mean", "Moy. sur 5 ans"),
    stage="preseason",
    prior_weight=0.1,  # a judgement
    predict=predict,
)
