"""Bayesian linear regression about a moving level: `regress`, and its three steps."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from forecasts.core.arrays import Array, Ints, Mask
from forecasts.stats.expanding import count_before, sum_before
from forecasts.stats.level import LevelProcess, LevelProcesses, level_weights, steady_state_variance
from forecasts.stats.student_t import StudentT

# Judgements.
DEFAULT_LEVELS = (LevelProcess(0.1, 10), LevelProcess(1, 10), LevelProcess(4, 10))
NOMINAL_NOISE_SD = 0.3  # turns an observation variance into a multiple of the noise's
MISSING_OBS_VAR = 1e7  # large enough that a missing season says nothing
ROBUST_SCALE = 5.0  # a season missed by this many prior standard deviations has half its weight


@dataclass(frozen=True)
class RegressionPrior:
    """A normal-inverse-gamma prior.

    scale      the standard deviation expected of a forecast's error
    prior_df   how many seasons of data `scale` is worth
    slopes     the slopes' means, which may differ by day and season
    slope_sd   their standard deviations
    levels     the ways in which the level may move, equally likely before the data
    """

    scale: ArrayLike
    prior_df: float = 4
    slopes: ArrayLike = ()
    slope_sd: ArrayLike = ()
    levels: LevelProcesses = DEFAULT_LEVELS


@dataclass(frozen=True, eq=False)
class Innovations:
    """What is left of each variable when its level, predicted from the earlier seasons, is taken away."""

    level: Array  # (process, day, season): the predicted level of y
    values: Array  # (process, day, season, variable): the predictors' innovations, then y's
    variance: Array  # (process, season): of an innovation, over the noise's, without observation error
    obs_var: Array  # (season,): over the noise's
    known: Mask  # (season,): y and every predictor are known


@dataclass(frozen=True, eq=False)
class LevelForecasts:
    """A Student t forecast under each level process. The arrays are (process, day, season), and `df` is (season,)."""

    loc: Array
    squared_scale: Array
    df: Array
    log_marginal_likelihood: Array  # of the earlier seasons, less a constant


def regress(
    years: Ints,
    y: Array,
    x: Array | None,
    prior: RegressionPrior,
    obs_var: Array | None = None,
    breaks: tuple[int, ...] = (),
    x_realised: Array | None = None,
) -> StudentT:
    """Forecast every season's y from its own x and from the earlier seasons alone.

        y[t] = level[t] + slopes . x[t] + noise[t] + observation error[t]

    1. `level_innovations` takes the moving level out of y and x, under each of the prior's level processes.
    2. `conjugate_update` fits the slopes and the noise variance to what is left, which gives a Student t forecast.
    3. `average_over_levels` weights those forecasts by their marginal likelihood (Hoeting et al. 1999).

    Parameters
    ----------
    years : (season,)
    y : (day, season)
        NaN where unknown. Each day of the season is a regression of its own.
    x : (day, season, predictor), or None for the level alone
    prior
        A short history leans on it.
    obs_var : (season,)
        The known error variance of each y.
    breaks
        The years in which the level takes a step.
    x_realised : as x
        The predictors' values at the end of each season, where x holds a forecast of them. The level uses these.

    Returns
    -------
    StudentT : (day, season)
        No forecast where x is unknown, or no earlier season is known.
    """
    x = np.zeros((*y.shape, 0)) if x is None else x
    innovations = level_innovations(years, y, x, prior.levels, obs_var, breaks, x_realised)
    forecast = average_over_levels(conjugate_update(innovations, prior))
    return forecast.only(~np.isnan(x).any(axis=-1) & (count_before(innovations.known) > 0))


def level_innovations(
    years: Ints,
    y: Array,
    x: Array,
    processes: LevelProcesses,
    obs_var: Array | None = None,
    breaks: tuple[int, ...] = (),
    x_realised: Array | None = None,
) -> Innovations:
    """Filter y (day, season) and x (day, season, predictor) alike, so that the seasons become independent."""
    variables = np.concatenate([x, y[..., None]], axis=-1)
    realised = variables if x_realised is None else np.concatenate([x_realised, y[..., None]], axis=-1)
    known = np.asarray(~np.isnan(variables).any(axis=(0, 2)))
    relative_var = np.where(known, 0 if obs_var is None else obs_var / NOMINAL_NOISE_SD**2, MISSING_OBS_VAR)
    weights, variance = level_weights(years, relative_var, processes, breaks)

    origin = realised[:, [known.argmax()]]  # measured from the first known season, the intercept is near its prior
    levels = weights[:, None] @ np.where(known[:, None], realised - origin, 0)
    values = np.nan_to_num(variables - origin) - levels
    return Innovations(origin[..., -1] + levels[..., -1], values, variance, relative_var, known)


def conjugate_update(innovations: Innovations, prior: RegressionPrior) -> LevelForecasts:
    """Update the prior by weighted least squares on the earlier seasons' innovations, and forecast each season.

        precision = X'WX + prior precision
        slopes    = precision^-1 (X'Wy + prior precision x prior slopes)

    W is the inverse of each innovation's variance, times a Cauchy weight that discounts a season far from the prior.
    """
    values, total_var = innovations.values, innovations.variance + innovations.obs_var
    x, y = values[..., :-1], values[..., -1]
    prior_scale = np.broadcast_to(prior.scale, y.shape[1:])
    prior_slopes = np.broadcast_to(prior.slopes, x.shape[1:])
    earlier_seasons = count_before(innovations.known)
    informative = innovations.known & (earlier_seasons > 0)  # the first season only places the level

    weight = (informative / total_var)[:, None]
    miss = (y - (prior_slopes * x).sum(axis=-1)) / (prior_scale * ROBUST_SCALE)
    robust_weight = weight / (1 + miss**2 * weight)
    products = sum_before(robust_weight[..., None, None] * values[..., None] * values[..., None, :], axis=2)
    xwx, xwy, ywy = products[..., :-1, :-1], products[..., :-1, -1], products[..., -1, -1]

    prior_precision = (prior_scale[..., None] / np.asarray(prior.slope_sd)) ** 2
    precision = xwx + prior_precision[..., None] * np.eye(x.shape[-1])
    information_vector = xwy + prior_precision * prior_slopes
    solved = np.linalg.solve(precision, np.stack([information_vector, x], axis=-1))
    slopes, leverage = solved[..., 0], (solved[..., 1] * x).sum(axis=-1)
    residual = ywy + (prior_precision * prior_slopes**2).sum(axis=-1) - (slopes * information_vector).sum(axis=-1)

    # The prior's scale is that of a forecast's error, so the more a level moves, the less is left for the noise.
    steady_state = steady_state_variance(prior.levels)[:, None, None]
    sum_of_squares = prior.prior_df * prior_scale**2 / steady_state + residual.clip(0)
    df = prior.prior_df + (earlier_seasons - 1).clip(0)
    deviance = (
        sum_before(np.log(total_var) * informative)[:, None]
        + prior.prior_df * np.log(steady_state)
        + np.linalg.slogdet(precision).logabsdet
        + df * np.log(sum_of_squares)
    )
    return LevelForecasts(
        loc=innovations.level + (slopes * x).sum(axis=-1),
        squared_scale=sum_of_squares / df * (innovations.variance[:, None] + leverage),
        df=df,
        log_marginal_likelihood=-0.5 * deviance,
    )


def average_over_levels(forecasts: LevelForecasts) -> StudentT:
    """Bayesian model averaging: one t by day and season, whose scale includes the processes' disagreement."""
    posterior_weight = np.exp(forecasts.log_marginal_likelihood - forecasts.log_marginal_likelihood.max(axis=0))
    posterior_weight /= posterior_weight.sum(axis=0)
    loc = (posterior_weight * forecasts.loc).sum(axis=0)
    squared_scale = (posterior_weight * (forecasts.squared_scale + (forecasts.loc - loc) ** 2)).sum(axis=0)
    return StudentT(loc, np.sqrt(squared_scale), forecasts.df[None])
