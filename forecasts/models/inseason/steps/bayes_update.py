"""Each site's own estimate of the returns, and several such estimates combined with a prior."""

import numpy as np

from forecasts.core.arrays import Array, Mask
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models.contract.inputs import COVARIATE_SLOPE_SD, ModelInput, seasons_needed
from forecasts.models.inseason.steps.run_progress import progress
from forecasts.seasons.daily import DailyCounts
from forecasts.stats.expanding import count_before, outlier_var, sum_before
from forecasts.stats.level import LevelProcess
from forecasts.stats.regression import RegressionPrior, regress
from forecasts.stats.student_t import StudentT

# Judgements.
TOO_EARLY = 0.005  # of the site's fish usually past
CENSUS_SD, INDEX_SD = 0.02, 0.3  # the log error to expect of the returns, once the site's own total is known
CATCHABILITY_LEVELS = (LevelProcess(0.3, 10), LevelProcess(3, 10), LevelProcess(20, 20))
TIMING_SD, TIMING_POWER = 0.9, 1.5  # the log error of that total at first, which falls with this power of what is left
TIMING_LEVELS = (LevelProcess(0.1, 10),)
RATE_SLOPE, SLOPE_SD = 0.4, 0.04
SITE_CORRELATION, PRIOR_SEASONS = 0.4, 10  # of two sites' errors, and how many seasons that is worth
ERROR_LIMIT = 3  # standard deviations: no past error counts for more in a correlation
DIFFUSE_SD = 1e6  # of a prior that says nothing


def site_estimates(inputs: ModelInput, sites: tuple[DailyCounts, ...]) -> list[StudentT]:
    """The estimate from each site that can give one. Raises `NotEnoughData` if no site can."""
    estimates = [inputs.cached(site_estimate, site) for site in sites]
    if not any(estimates):
        raise NotEnoughData(
            Message(
                "This model needs counts from after the start of this season's run, at a site that has earlier "
                "seasons of counts and returns."
            ).coded("needs_site_history", "minor")
        )
    return [estimate for estimate in estimates if estimate]


def site_estimate(inputs: ModelInput, site: DailyCounts) -> StudentT | None:
    """log R = log(the site's season total) + log(returns per fish at the site), each forecast apart.

    Run timing changes little over the years, while catchability drifts and jumps. So each has its own moving level.
    """
    table, days = inputs.table, inputs.days_at(site)
    begun = (days >= 0) & (site.mean_cumulative_proportion[days] >= TOO_EARLY)
    paired = site.usable & ~np.isnan(table.returns)
    has_history = count_before(paired) >= seasons_needed(paired)
    if not has_history[-1] or not begun.any():
        return None
    total, per_fish = _site_total(inputs, site), _returns_per_fish(inputs, site)
    count = inputs.cached(progress, site).count
    poisson_var = 0 if site is table.census else 1 / (count + 1)  # a catch of a few fish is mostly luck
    scale = np.sqrt(total.scale**2 + per_fish.scale**2 + site.obs_var + poisson_var)
    return StudentT(total.loc + per_fish.loc, scale, per_fish.df).only(begun[:, None] & has_history)


def _site_total(inputs: ModelInput, site: DailyCounts) -> StudentT:
    """log total = level + b1 log(count so far) + b2 log(recent rate / count so far) + noise.

    b1 is near 1, and b2 adds a little where fish are still coming fast. Each covariate is one more predictor.
    """
    run, covariates = inputs.cached(progress, site), inputs.covariates(site)
    to_come, zero = 1 - run.usual_share, np.zeros_like(run.usual_share)
    log_count = np.where(site.usable, run.log_count, np.nan)
    x = np.stack([log_count, np.mean(run.log_ewma_rates, axis=0) - log_count, *covariates], axis=-1)
    prior = RegressionPrior(
        scale=np.hypot(CENSUS_SD, TIMING_SD * to_come**TIMING_POWER),
        slopes=np.stack([zero + 1, RATE_SLOPE * to_come] + [zero] * len(covariates), axis=-1),
        slope_sd=[SLOPE_SD, SLOPE_SD] + [COVARIATE_SLOPE_SD] * len(covariates),
        levels=TIMING_LEVELS,
    )
    return regress(inputs.table.years, zero + np.log1p(site.totals), x, prior, site.obs_var)


def _returns_per_fish(inputs: ModelInput, site: DailyCounts) -> StudentT:
    """log(R / the site's total) = moving level + noise, which is minus the log of its catchability.

    Each covariate is a predictor here too, since low water can spoil a whole season's angling.
    """
    table, covariates = inputs.table, inputs.covariates(site)
    log_ratio = table.log_returns - np.log1p(site.totals)
    prior = RegressionPrior(
        scale=CENSUS_SD if table.counts_whole_run(site) else INDEX_SD,
        slopes=[0] * len(covariates),
        slope_sd=[COVARIATE_SLOPE_SD] * len(covariates),
        levels=CATCHABILITY_LEVELS,
    )
    poisson_var = 0 if site is table.census else 1 / (np.nan_to_num(site.totals) + 1)
    obs_var = table.obs_var + site.obs_var + outlier_var(log_ratio) + poisson_var
    x = np.stack(covariates, axis=-1) if covariates else None
    y = np.tile(log_ratio, (1 if x is None else len(x), 1))
    return regress(table.years, y, x, prior, obs_var, site.breaks)


def update(inputs: ModelInput, prior: StudentT, estimates: list[StudentT]) -> Array:
    """Log quantiles of returns, from a prior and the sites' estimates, by generalised least squares.

    The weights are in proportion to C^-1 1, where C is the covariance of the errors (Bates and Granger 1969), and none
    is below zero. For independent normal errors this is Bayes's rule.
    """
    return _posterior(inputs, prior, estimates).quantiles(inputs.z)


def without_prior(inputs: ModelInput, estimates: list[StudentT]) -> StudentT:
    """The sites' joint estimate of the log returns."""
    shape = estimates[0].loc.shape
    return _posterior(inputs, StudentT(np.zeros(shape), np.full(shape, DIFFUSE_SD), np.ones(shape)), estimates)


def _posterior(inputs: ModelInput, prior: StudentT, estimates: list[StudentT]) -> StudentT:
    sources = [prior, *estimates]  # the last axis from here
    loc = np.stack(np.broadcast_arrays(*(source.loc for source in sources)), axis=-1)
    scale = np.stack(np.broadcast_arrays(*(source.scale for source in sources)), axis=-1)
    df = np.stack(np.broadcast_arrays(*(source.df for source in sources)), axis=-1)
    present = ~np.isnan(loc + scale)
    loc, scale = np.where(present, loc, 0), np.where(present, scale, 1).clip(1e-6)
    correlation = _error_correlation(present * (inputs.table.log_returns[:, None] - loc) / scale, present)

    weights = (np.linalg.solve(correlation, (present / scale)[..., None])[..., 0] / scale).clip(0)
    weights /= weights.sum(axis=-1, keepdims=True).clip(1e-12)
    variance = np.einsum("...i,...ij,...j", weights * scale, correlation, weights * scale)
    # How weight is split among sites is itself an estimate, and one that flatters the past.
    site_weights = weights[..., 1:]
    variance *= 1 + site_weights.sum(axis=-1) ** 2 - (site_weights**2).sum(axis=-1)
    posterior = StudentT((weights * loc).sum(axis=-1), np.sqrt(variance), (weights * df).sum(axis=-1))
    has_prior, has_a_site = present[..., 0], present[..., 1:].any(axis=-1)
    return posterior.only(has_prior & has_a_site)


def _error_correlation(standardised_errors: Array, present: Mask) -> Array:
    """The correlation of the sources' errors, from the earlier seasons' errors (day, season, source).

    It is shrunk towards `SITE_CORRELATION` between two sites, and towards 0 between a site and the prior.
    """
    errors = np.nan_to_num(standardised_errors).clip(-ERROR_LIMIT, ERROR_LIMIT)
    identity = np.eye(errors.shape[-1])
    assumed = np.where(identity, 1, SITE_CORRELATION)
    assumed[0, 1:] = assumed[1:, 0] = 0
    products = sum_before(errors[..., None] * errors[..., None, :], axis=1) + PRIOR_SEASONS * assumed
    sd = np.sqrt(np.diagonal(products, axis1=-2, axis2=-1))
    both_present = present[..., None] & present[..., None, :]
    return np.where(both_present, products / sd[..., None] / sd[..., None, :], identity)
