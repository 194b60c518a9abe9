"""A regression for the fish still to come."""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual
from forecasts.models.contract.expansion import to_returns
from forecasts.models.contract.inputs import COVARIATE_SLOPE_SD, ModelInput, require_seasons, seasons_needed
from forecasts.models.contract.model import Model
from forecasts.models.inseason.steps.run_progress import expected_total, progress
from forecasts.models.preseason import recent_level
from forecasts.seasons.daily import DailyCounts
from forecasts.seasons.table import FEWEST_SEASONS
from forecasts.stats.expanding import outlier_var
from forecasts.stats.level import LevelProcess
from forecasts.stats.regression import RegressionPrior, regress
from forecasts.stats.student_t import StudentT

# Judgements. The fitted constants are in `forecasts.stats.priors`.
TAIL_DF = 6
SIGNAL_TO_NOISE_FACTORS = (0.25, 2)  # times the fitted constant
LEVEL_YEARS = 15  # the timescale of the moving level
STRENGTH_LIMIT = 2  # the log ratio of fish due to those usually due, beyond which the spread changes no further


def predict(inputs: ModelInput, preseason: StudentT) -> Array:
    """log(fish to come) = moving level + slopes . log(expected total, count so far, day's rate, week's rate) + noise.

    The expected total is the pre-season forecast, and the rates are exponentially weighted means of the daily counts.
    The slopes' priors sum to one, and move from the expected total to the rates as the run passes. Each covariate is
    one more predictor. The errors are Student t.

    Parameters
    ----------
    inputs
        Needs a census with one earlier season.
    preseason
        Gives the expected total.

    References
    ----------
    runcast's own, fitted by `regress`. docs/methods/forecast.md gives an outline.
    """
    return to_returns(inputs, inputs.cached(season_total, preseason, inputs.census()))


def season_total(inputs: ModelInput, preseason: StudentT, site: DailyCounts) -> Array:
    """Log quantiles (day, season, z) of a site's own total."""
    known = ~np.isnan(site.totals)
    has_history = require_seasons(known, seasons_needed(site.totals > 0) if (site.totals > 0).any() else FEWEST_SEASONS)
    constants = inputs.constants
    run, fit = inputs.cached(progress, site), _log_remaining(inputs, preseason, site)
    usually_remaining = np.log(run.usual_total * (1 - run.usual_share) + run.log_offset)
    strength = (fit.loc - usually_remaining).clip(-STRENGTH_LIMIT, STRENGTH_LIMIT)
    variance = fit.scale**2 * fit.df / (fit.df - 1)  # a short history leaves the spread itself uncertain
    poisson_var = np.exp(-fit.loc.clip(0)) / 2  # halved, since past errors hold some of it
    scale = np.sqrt(variance + poisson_var)
    scale *= np.exp(-constants.narrowing * strength)
    errors = StudentT(np.zeros_like(scale), scale, np.array([TAIL_DF])).only(site.usable & has_history)
    return run.log_total(fit.loc[..., None] + errors.quantiles(inputs.z))


def _log_remaining(inputs: ModelInput, preseason: StudentT, site: DailyCounts) -> StudentT:
    constants, run, covariates = inputs.constants, inputs.cached(progress, site), inputs.covariates(site)
    past_midway, zero = run.usual_share - 0.5, np.zeros_like(run.usual_share)
    day_slope = constants.day_slope + constants.day_slope_gain * past_midway
    week_slope = constants.week_slope + zero
    slopes = [1 - day_slope - week_slope, zero, day_slope, week_slope]
    prior = RegressionPrior(
        scale=constants.error_sd,
        slopes=np.stack(slopes + [zero] * len(covariates), axis=-1),
        slope_sd=[constants.slope_sd] * len(slopes) + [COVARIATE_SLOPE_SD] * len(covariates),
        levels=tuple(
            LevelProcess(constants.remaining_signal_to_noise * factor, LEVEL_YEARS)
            for factor in SIGNAL_TO_NOISE_FACTORS
        ),
    )

    def predictors(log_total: Array) -> Array:
        return np.stack([zero + log_total, run.log_count, *run.log_ewma_rates, *covariates], axis=-1)

    expected, realised = np.nan_to_num(inputs.cached(expected_total, preseason, site).loc), np.log1p(site.totals)
    log_remaining = np.log((site.totals - run.count).clip(0) + run.log_offset)
    obs_var = site.obs_var + outlier_var(realised) + (recent_level.SHORTFALL_CV * np.log1p(-site.share_missed)) ** 2
    return regress(
        inputs.table.years, log_remaining, predictors(expected), prior, obs_var, x_realised=predictors(realised)
    )


MODEL = Model(
    name="remaining_run",
    label=Bilingual("Fish still to come", "Poissons à venir"),
    stage="inseason",
    prior_weight=0.25,  # a judgement
    predict=predict,
)
