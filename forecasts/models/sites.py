"""What each site's count says of returns, and several such readings taken together with a prior.

A site reads log returns as log(count so far) + a wandering log(returns per fish counted by this date). Readings and
prior are combined by generalised least squares, with the correlation of their past errors.
"""

import numpy as np

from forecasts.distribution import Array
from forecasts.messages import Message, NotEnoughData
from forecasts.models.question import FEWEST_SEASONS, Question
from forecasts.regression import Prior, Student, above, regress
from forecasts.tally import Tally

TOO_EARLY = 0.005  # of the site's fish usually past
SITE_CORRELATION, WORTH_SEASONS = 0.4, 10


def reading(question: Question, tally: Tally) -> Student | None:
    history, days = question.history, question.days_at(tally)
    share = np.where(days >= 0, tally.usual_share[days], 0)[:, None]
    pairs = above((tally.usable & ~np.isnan(history.returns)).astype(float))
    if pairs[-1] < FEWEST_SEASONS or share.max() < TOO_EARLY:
        return None
    counts = np.where(tally.usable, tally.to_date(days), np.nan)
    counts = np.log(counts + 0.02 * np.nanmean(counts[:, :-1], axis=1, keepdims=True) + 0.5)
    scale = np.hypot(0.02 if tally is history.census else 0.25, 0.8 * (1 - share) ** 1.5)
    fit = regress(
        history.years, history.log_returns - counts, None, Prior(scale), history.doubt + tally.doubt, tally.breaks
    )
    centre = np.where((share >= TOO_EARLY) & (pairs >= FEWEST_SEASONS), fit.centre + counts, np.nan)
    return Student(centre, np.sqrt(fit.scale**2 + tally.doubt), fit.df)


def readings(question: Question, tallies: tuple[Tally, ...]) -> list[Student]:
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


def update(question: Question, prior: Student, sites: list[Student]) -> Array:
    """Log quantiles of returns given the prior and whichever sites have a reading."""
    sources = [prior, *sites]
    centre, scale, df = (
        np.stack(np.broadcast_arrays(*(getattr(source, name) for source in sources)), axis=-1)
        for name in ("centre", "scale", "df")
    )
    present = ~np.isnan(centre + scale)
    centre, scale = np.where(present, centre, 0), np.where(present, scale, 1).clip(1e-3)
    errors = np.nan_to_num(present * (question.history.log_returns[:, None] - centre) / scale).clip(-3, 3)
    eye = np.eye(len(sources))
    assumed = np.where(eye, 1, SITE_CORRELATION)
    assumed[0, 1:] = assumed[1:, 0] = 0
    products = above(errors[..., None] * errors[..., None, :], axis=1) + WORTH_SEASONS * assumed
    spread = np.sqrt(np.diagonal(products, axis1=-2, axis2=-1))
    both = present[..., None] & present[..., None, :]
    correlation = np.where(both, products / spread[..., None] / spread[..., None, :], eye)
    weights = (np.linalg.solve(correlation, (present / scale)[..., None])[..., 0] / scale).clip(0)
    weights /= weights.sum(axis=-1, keepdims=True).clip(1e-12)
    parts = weights * scale
    variance = np.einsum("...i,...ij,...j", parts, correlation, parts)
    combined = np.where(present[..., 0] & present[..., 1:].any(axis=-1), (weights * centre).sum(axis=-1), np.nan)
    return Student(combined, np.sqrt(variance), (weights * df).sum(axis=-1)).quantiles(question.scores)
