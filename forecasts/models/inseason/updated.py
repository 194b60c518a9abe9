"""The pre-season forecast, updated by the census count."""

from dataclasses import replace

import numpy as np

from forecasts.core.arrays import Array, Mask
from forecasts.core.messages import Bilingual
from forecasts.models.contract.expansion import median_of, to_returns
from forecasts.models.contract.inputs import ModelInput, require_seasons, seasons_needed, too_early
from forecasts.models.contract.model import Model
from forecasts.models.inseason.steps.run_progress import expected_total, progress
from forecasts.models.inseason.steps.timing_and_pace import timing_and_pace
from forecasts.stats.grid import quantiles_from_density
from forecasts.stats.student_t import StudentT, log_t_density

# Judgements. The fitted constants are in `forecasts.stats.priors`.
TOO_EARLY = 0.002  # of the run usually past
PRIOR_DF = 5
# For each day between reports after the first, chosen so that the ranges hold on weekly counts as on daily ones:
SPAN_STRETCH, SPAN_SHIFT, UNSHIFTED_SHARE = 0.012, 0.45, 0.3
SMALL_RUN, LARGE_RUN = 2_000, 100_000  # fish: between these, the extra chance of a failed run fades out
# The candidates for log(fish to come + offset) run from this far below the log offset, which stands for no more fish,
# to this many times the expected total and the count together.
CANDIDATES, BELOW_OFFSET, LARGEST_MULTIPLE = 44, 1.5, 50


def predict(inputs: ModelInput, preseason: StudentT) -> Array:
    """Bayes's rule: posterior = pre-season forecast of the total x likelihood of the count's timing and pace.

    A small count may mean a small run or a late run. Each candidate for the fish to come implies a total, a timing and
    a pace, and its probability is the joint probability of the three. So a low count is read as a late run on a river
    whose totals are steady, and as a small run on a river whose timing is steady. Covariates such as flow shift the
    expected timing and pace.

    Parameters
    ----------
    inputs
        Needs a census with fish in one earlier season.
    preseason
        The prior.

    References
    ----------
    runcast's own. docs/methods/forecast.md gives an outline.
    """
    return to_returns(inputs, inputs.cached(_season_total, preseason))


def is_ready(inputs: ModelInput) -> Mask:
    """By day and season, whether the census has enough history and the run has begun.

    Raises `NotEnoughData` if that is not so this season.
    """
    census = inputs.census()
    has_history = require_seasons(census.totals > 0, seasons_needed(census.totals > 0))
    begun = (inputs.cached(progress, census).usual_share >= TOO_EARLY) & census.usable
    if not begun[:, -1].any():
        raise too_early()
    return begun & has_history


def _season_total(inputs: ModelInput, preseason: StudentT) -> Array:
    ready, census, constants = inputs.cached(is_ready), inputs.census(), inputs.constants
    run, expected = inputs.cached(progress, census), inputs.cached(expected_total, preseason, census)
    loc, scale = np.nan_to_num(expected.loc)[..., None], np.nan_to_num(expected.scale, nan=1)[..., None]
    counts, count = inputs.cached(timing_and_pace, preseason, census), run.count[..., None]

    lowest, highest = np.log(counts.log_offset) - BELOW_OFFSET, np.log(LARGEST_MULTIPLE * (np.exp(loc) + count))
    log_remaining = lowest + (highest - lowest) * np.linspace(0, 1, CANDIDATES)
    miss = np.log1p(count + (np.exp(log_remaining) - counts.log_offset).clip(0)) - loc
    scale = scale * np.where(miss < 0, constants.below_scale, constants.above_scale)
    log_posterior = log_t_density(miss / scale, PRIOR_DF) + counts.log_likelihood(log_remaining)

    quantiles = _calibrated(inputs, quantiles_from_density(log_remaining, log_posterior, inputs.z), loc)
    log_total = replace(run, log_offset=counts.log_offset[..., 0]).log_total(quantiles)
    return np.where(ready[..., None], log_total, np.nan)


def _calibrated(inputs: ModelInput, log_remaining: Array, log_expected: Array) -> Array:
    """Calibrate the quantiles for the run's size and the reporting interval.

    Small runs fail more often than large runs, and a long interval hides how fast a run is tailing off.
    """
    census, median = inputs.census(), median_of(log_remaining)
    smallness = np.interp(log_expected, np.log([SMALL_RUN, LARGE_RUN]), [1, 0])
    hidden_days, usual_share = census.report_days - 1, inputs.cached(progress, census).usual_share[..., None]
    stretch = 1 + SPAN_STRETCH * hidden_days + inputs.constants.small_run_stretch * smallness * (inputs.z < 0)
    shift = SPAN_SHIFT * (UNSHIFTED_SHARE - usual_share) * hidden_days / max(census.middle_days, 7)
    return median + shift + stretch * (log_remaining - median)


MODEL = Model(
    name="updated",
    label=Bilingual("Pre-season, updated by counts", "Présaison, révisée en saison"),
    stage="inseason",
    prior_weight=0.65,  # a judgement, near the best weight on the rivers of the accuracy benchmark
    predict=predict,
)
