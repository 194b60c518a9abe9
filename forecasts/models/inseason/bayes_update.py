"""What each site's count says of returns, and several such readings taken together with a prior.

A site reads log returns as log(count so far) + a wandering log(returns per fish counted by this date), and a little
more if fish are still coming fast. Readings and prior are combined by generalised least squares, with the correlation
of their past errors.
"""

import numpy as np

from forecasts.core.arrays import Array
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models.contract.inputs import COVARIATE_SLOPE_ERROR, ModelInput
from forecasts.models.inseason.run_progress import progress
from forecasts.seasons.counts import DailyCounts
from forecasts.seasons.table import FEWEST_SEASONS
from forecasts.stats.regression import RegressionPrior, StudentT, oddness, regress, sum_before

TOO_EARLY = 0.005  # of the site's fish usually past
CENSUS_ERROR, INDEX_ERROR, TIMING_ERROR = 0.02, 0.3, 0.9  # log errors to expect, until the site's own record is known
PACE_SLOPE, SLOPE_ERROR = 0.6, 0.08
SITE_CORRELATION, WORTH_SEASONS = 0.4, 10


def reading(question: ModelInput, tally: DailyCounts) -> StudentT | None:
    history, days = question.history, question.days_at(tally)
    begun = (days >= 0) & (tally.usual_share[days] >= TOO_EARLY)
    pairs = sum_before((tally.usable & ~np.isnan(history.returns)).astype(float))
    if pairs[-1] < FEWEST_SEASONS or not begun.any():
        return None
    run = question.once(progress, tally)
    to_come = 1 - run.share
    count = np.where(tally.usable, run.log_count, np.nan)
    x = np.stack([count, np.mean(run.log_paces, axis=0) - count, *question.covariates(tally)], axis=-1)
    slopes = np.zeros_like(x)
    slopes[..., 0], slopes[..., 1] = 1, PACE_SLOPE * to_come
    error = np.hypot(
        CENSUS_ERROR if tally is history.census and history.expansion is None else INDEX_ERROR,
        TIMING_ERROR * to_come**1.5,
    )
    prior = RegressionPrior(
        error, slopes=slopes, slope_errors=[SLOPE_ERROR] * 2 + [COVARIATE_SLOPE_ERROR] * (x.shape[-1] - 2)
    )
    doubt = history.doubt + tally.doubt + oddness(np.log1p(tally.totals) - history.log_returns)
    fit = regress(history.years, history.log_returns + np.zeros_like(run.share), x, prior, doubt, tally.breaks)
    centre = np.where(begun[:, None] & (pairs >= FEWEST_SEASONS), fit.centre, np.nan)
    chance = 0 if tally is history.census else 1 / (run.count + 1)  # a catch of a few fish is mostly luck
    return StudentT(centre, np.sqrt(fit.scale**2 + tally.doubt + chance), fit.df)


def readings(question: ModelInput, tallies: tuple[DailyCounts, ...]) -> list[StudentT]:
    found = [question.once(reading, tally) for tally in tallies]
    if not any(found):
        raise NotEnoughData(
            Message(
                "It needs this season's count, once the run has begun, from a site with {needed} earlier seasons "
                "of counts and returns.",
                needed=FEWEST_SEASONS,
            )
        )
    return [site for site in found if site]


def update(question: ModelInput, prior: StudentT, sites: list[StudentT]) -> Array:
    """Log quantiles of returns given the prior and whichever sites have a reading."""
    sources = [prior, *sites]
    centre, scale, df = (
        np.stack(np.broadcast_arrays(*(getattr(source, name) for source in sources)), axis=-1)
        for name in ("centre", "scale", "df")
    )
    present = ~np.isnan(centre + scale)
    centre, scale = np.where(present, centre, 0), np.where(present, scale, 1).clip(1e-6)
    errors = np.nan_to_num(present * (question.history.log_returns[:, None] - centre) / scale).clip(-3, 3)
    eye = np.eye(len(sources))
    assumed = np.where(eye, 1, SITE_CORRELATION)
    assumed[0, 1:] = assumed[1:, 0] = 0
    products = sum_before(errors[..., None] * errors[..., None, :], axis=1) + WORTH_SEASONS * assumed
    spread = np.sqrt(np.diagonal(products, axis1=-2, axis2=-1))
    both = present[..., None] & present[..., None, :]
    correlation = np.where(both, products / spread[..., None] / spread[..., None, :], eye)
    weights = (np.linalg.solve(correlation, (present / scale)[..., None])[..., 0] / scale).clip(0)
    weights /= weights.sum(axis=-1, keepdims=True).clip(1e-12)
    parts = weights * scale
    variance = np.einsum("...i,...ij,...j", parts, correlation, parts)
    # How weight is split among sites is itself an estimate, and one that flatters the past.
    variance *= 1 + weights[..., 1:].sum(axis=-1) ** 2 - (weights[..., 1:] ** 2).sum(axis=-1)
    combined = np.where(present[..., 0] & present[..., 1:].any(axis=-1), (weights * centre).sum(axis=-1), np.nan)
    return StudentT(combined, np.sqrt(variance), (weights * df).sum(axis=-1)).quantiles(question.scores)
