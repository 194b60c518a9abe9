"""Past seasons' cumulative curves, shifted earlier and later and scaled to this season's count."""

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.expansion import to_returns
from forecasts.models.contract.inputs import ModelInput, require_seasons
from forecasts.models.contract.model import Model
from forecasts.models.inseason.steps.run_progress import expected_total, progress
from forecasts.seasons.daily import DailyCounts
from forecasts.stats.student_t import StudentT

# Judgements. The fitted constant is in `forecasts.stats.priors`.
FEWEST_CURVES, MOST_CURVES = 4, 12
DISCOUNT = 0.93  # the weight of a curve against the next season's
SHIFTS = np.linspace(-2, 2, 5)  # in standard deviations
SHIFT_SD = 0.28  # as a share of the days that the middle half of the run takes
BANDWIDTHS = (0.3, 0.15)  # log differences that still count as alike, over the shorter and the longer look back
TOO_EARLY = 0.01  # of the run usually past
TAIL_DF = 8


def predict(inputs: ModelInput, preseason: StudentT) -> Array:
    """An analogue forecast: each shifted curve implies total = count so far / the curve's share by this date.

    A curve has more weight if it is recent, if it is shifted little, if its last few days resemble this season's, and
    if its implied total is plausible under the pre-season forecast. log(fish to come) is Student t, with the curves'
    weighted mean and a multiple of their standard deviation.

    Parameters
    ----------
    inputs
        Needs a census with fish in four earlier seasons.
    preseason
        Weights each implied total by its plausibility.

    References
    ----------
    runcast's own. docs/methods/forecast.md gives an outline.
    """
    census = inputs.census()
    has_history, days = require_seasons(census.totals > 0, FEWEST_CURVES), inputs.days_at(census)
    run, expected = inputs.cached(progress, census), inputs.cached(expected_total, preseason, census)
    begun = (run.usual_share >= TOO_EARLY) & (run.count > 0) & census.usable
    if not begun[:, -1].any():
        message = Message("Too little of the run has passed by this date.")
        raise NotEnoughData(message.coded("too_early", "minor"))
    shifted_days = days[:, None] + np.round(SHIFTS * SHIFT_SD * census.middle_days).astype(int)
    look_back = max(census.middle_days // 4, 2)
    count, *recent_shares = _count_and_recent_shares(census, days, look_back)
    curve_count, *curve_recent_shares = _count_and_recent_shares(census, shifted_days, look_back)

    # From here the axes are day, shift, season and curve. A season's curves are the latest before it that had fish.
    with_fish = np.flatnonzero(census.totals > 0)
    place = np.searchsorted(with_fish, np.arange(len(has_history)))[:, None] - 1 - np.arange(MOST_CURVES)
    curve = with_fish[place.clip(0)]
    curve_share = ((curve_count + 1) / (census.totals + 1)).clip(1e-4, 1)[..., curve]
    total = (count[:, None, :, None] + 1) / curve_share
    weights = np.exp(-(SHIFTS**2) / 2)[:, None, None] * DISCOUNT ** np.arange(MOST_CURVES) * (place >= 0) + 1e-300
    weights = weights * _similarity_kernel(np.log(total) - expected.loc.T, expected.scale.T)
    for current, past, bandwidth in zip(recent_shares, curve_recent_shares, BANDWIDTHS, strict=True):
        weights *= _similarity_kernel(current[:, None, :, None] - past[..., curve], bandwidth)
    weights /= weights.sum(axis=(1, 3), keepdims=True)

    log_remaining = np.log(total - (count + 1 - run.log_offset)[:, None, :, None])
    mean = (weights * log_remaining).sum(axis=(1, 3))
    variance = ((weights * log_remaining**2).sum(axis=(1, 3)) - mean**2).clip(0)
    poisson_var = np.exp(-mean)
    fit = StudentT(mean, np.sqrt(variance + poisson_var) * inputs.constants.match_scale, np.array([TAIL_DF]))
    return to_returns(inputs, run.log_total(fit.only(begun & has_history).quantiles(inputs.z)))


def _count_and_recent_shares(site: DailyCounts, days: Ints, look_back: int) -> list[Array]:
    """The count, and the log share of it that came in one look back and in three. The axes are `days`', then season."""
    count, *earlier = (
        site.to_date(days.ravel() - back).reshape(*days.shape, -1) for back in (0, look_back, 3 * look_back)
    )
    return [count, *(np.log((count - then).clip(0) / (count + 1) + 0.01 + 1 / (count + 1)) for then in earlier)]


def _similarity_kernel(difference: Array, bandwidth: Array | float) -> Array:
    """The shape of Student's t with three degrees of freedom."""
    return 1 / (1 + (difference / bandwidth) ** 2 / 3) ** 2


MODEL = Model(
    name="curve_match",
    label=Bilingual("Match to past run curves", "Courbes passées ajustées"),
    stage="inseason",
    prior_weight=0.07,  # a judgement
    predict=predict,
)
