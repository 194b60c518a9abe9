"""Past seasons' curves, each shifted earlier and later, scaled to this season's count.

A curve is weighted by how like this season's its last days were, and by how plausible the pre-season forecast finds
the total that it implies. log(fish to come) is Student t with the weighted mean and variance.
"""

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.core.messages import Message, NotEnoughData
from forecasts.models.contract.expansion import to_returns
from forecasts.models.contract.inputs import ModelInput, supported
from forecasts.models.inseason.run_progress import expected_total, progress
from forecasts.seasons.counts import DailyCounts
from forecasts.stats.regression import StudentT

SHIFTS = np.linspace(-2, 2, 5)  # in standard deviations
SHIFT_SIZE = 0.28  # that standard deviation, as a share of the days that the middle half of the run takes
CURVES, FADING = 12, 0.93
LIKENESS = (0.3, 0.15)  # log differences that still count as alike, over the shorter and the longer look back
TOO_EARLY = 0.01


def _shape(tally: DailyCounts, days: Ints, look_back: int) -> list[Array]:
    """The count, and the log share of it that came in each look back, with the axes of `days` and then season."""
    count, *earlier = (
        tally.to_date(days.ravel() - back).reshape(*days.shape, -1) for back in (0, look_back, 3 * look_back)
    )
    return [count, *(np.log((count - then).clip(0) / (count + 1) + 0.01 + 1 / (count + 1)) for then in earlier)]


def _alike(difference: Array, scale: Array | float) -> Array:
    return 1 / (1 + (difference / scale) ** 2 / 3) ** 2


def predict(question: ModelInput) -> Array:
    census = question.census()
    enough, days = supported(census.totals > 0, 4), question.days_at(census)
    run, expected = question.once(progress, census), question.once(expected_total, census)
    begun = (run.share >= TOO_EARLY) & (run.count > 0) & census.usable
    if not begun[:, -1].any():
        raise NotEnoughData(Message("Too little of the run has passed by this date."))
    middle = int(np.ptp(np.searchsorted(census.usual_share, [0.25, 0.75])))
    shifted = days[:, None] + np.round(SHIFTS * SHIFT_SIZE * middle).astype(int)
    count, *now = _shape(census, days, max(middle // 4, 2))
    counts, *then = _shape(census, shifted, max(middle // 4, 2))

    # From here the axes are day, shift, season and curve.
    known = np.flatnonzero(census.totals > 0)
    place = np.searchsorted(known, np.arange(len(enough)))[:, None] - 1 - np.arange(CURVES)
    curve = known[place.clip(0)]
    total = (count[:, None, :, None] + 1) / ((counts + 1) / (census.totals + 1)).clip(1e-4, 1)[..., curve]
    weights = np.exp(-(SHIFTS**2) / 2)[:, None, None] * FADING ** np.arange(CURVES) * (place >= 0) + 1e-300
    weights = weights * _alike(np.log(total) - expected.centre.T, expected.scale.T)
    for own, past, likeness in zip(now, then, LIKENESS, strict=True):
        weights *= _alike(own[:, None, :, None] - past[..., curve], likeness)
    weights /= weights.sum(axis=(1, 3), keepdims=True)
    remaining = np.log(total - (count + 1 - run.cushion)[:, None, :, None])
    centre = (weights * remaining).sum(axis=(1, 3))
    scale = np.sqrt(((weights * remaining**2).sum(axis=(1, 3)) - centre**2).clip(0) + np.exp(-centre))
    fit = StudentT(np.where(begun, centre, np.nan) + enough, scale * question.constants.match_spread, np.array([8]))
    return to_returns(question, run.log_total(fit.quantiles(question.scores)))
