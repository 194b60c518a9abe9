"""log(fish to come) = level + slopes . log(count so far, pace of the last day, of the last week, expected total).

The expected total is the pre-season forecast. The slopes' priors sum to one, and move from it to the pace as the run
passes. Errors are Student t.
"""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.models.contract.expansion import to_returns
from forecasts.models.contract.inputs import COVARIATE_SLOPE_ERROR, ModelInput, supported
from forecasts.models.inseason.run_progress import expected_total, progress
from forecasts.seasons.counts import DailyCounts
from forecasts.stats.regression import RegressionPrior, StudentT, oddness, regress

TAIL_DF = 6


def season_total(question: ModelInput, tally: DailyCounts) -> Array:
    """Log quantiles of the tally's own total."""
    enough, constants = supported(~np.isnan(tally.totals)), question.constants
    run, fit = question.once(progress, tally), _fit(question, tally)
    stronger = (fit.centre - np.log(run.size * (1 - run.share) + run.cushion)).clip(-2, 2)
    variance = fit.scale**2 * fit.df / (fit.df - 1)  # a short history leaves the spread itself in doubt
    scale = np.sqrt(variance + np.exp(-fit.centre.clip(0)) / 2)  # Poisson noise, of which past errors hold some
    scale *= np.exp(constants.error_gain * (run.share - 0.5) - constants.narrowing * stronger)
    errors = StudentT(np.zeros_like(scale), scale, np.array([TAIL_DF])).quantiles(question.scores)
    total = run.log_total(fit.centre[..., None] + errors * (1 + constants.skew * question.scores))
    return total + np.where(tally.usable, enough, np.nan)[:, None]


def _fit(question: ModelInput, tally: DailyCounts) -> StudentT:
    constants, run = question.constants, question.once(progress, tally)
    late, totals, zero = run.share - 0.5, np.log1p(tally.totals), np.zeros_like(run.share)
    day = constants.day_slope + constants.day_slope_gain * late
    week = constants.week_slope + constants.week_slope_gain * late
    covariates = question.covariates(tally)
    prior = RegressionPrior(
        scale=constants.error,
        slopes=np.stack([1 - day - week, zero, day, week, *(zero for _ in covariates)], axis=-1),
        slope_errors=[constants.slope_error] * 4 + [COVARIATE_SLOPE_ERROR] * len(covariates),
        wander=tuple((constants.wander * times, constants.memory, 1) for times in (0.25, 2)),
    )
    expected = np.nan_to_num(question.once(expected_total, tally).centre)
    x, hindsight = (
        np.stack([zero + v, run.log_count, *run.log_paces, *covariates], axis=-1) for v in (expected, totals)
    )
    remaining = np.log((tally.totals - run.count).clip(0) + run.cushion)
    return regress(question.history.years, remaining, x, prior, tally.doubt + oddness(totals), hindsight=hindsight)


def predict(question: ModelInput) -> Array:
    return to_returns(question, question.once(season_total, question.census()))
