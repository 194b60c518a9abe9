"""The forecast for a census in its first season, from a run timing that is borrowed or given."""

import numpy as np
from scipy.special import expit, logit

from forecasts.core.arrays import Array
from forecasts.core.messages import Bilingual, Message, NotEnoughData
from forecasts.models.contract.inputs import ModelInput, too_early
from forecasts.models.contract.model import Model
from forecasts.models.inseason.steps.candidates import Candidates
from forecasts.seasons.daily import DailyCounts
from forecasts.stats.student_t import StudentT, log_t_density

# Judgements.
TOO_EARLY = 0.02  # of the run usually past
TAILED_OFF = 0.25  # of the best week's fish: with no timing, the model waits until a week has had fewer
FEWEST_WEEKS, FEWEST_FISH = 3, 30  # and until it has this much to go on
TIMING_SD = 0.9  # the error in the log odds of the share passed
GIVEN_DAYS, BORROWED_DAYS = 5, 15  # and that in the dates themselves
PACE_SD, PACE_OFFSET = 0.6, 0.1  # the log error in the last week's fish, and the share of a peak week added to them
TAIL_DF = 4
WEEK = 7


def predict(inputs: ModelInput, preseason: StudentT) -> Array:
    """Bayes's rule: posterior = pre-season forecast x likelihood of the share passed and of the last week's fish.

    Each candidate total implies a share passed. A candidate is likely if the usual dates predict that share today, and
    if a logistic run curve at that share would bring about as many fish as the last week did. With no dates, only the
    second test is used, once the counts have tailed off. With no pre-season forecast, the prior on log run size is
    flat.

    Parameters
    ----------
    inputs
        Needs a census that has no earlier season.
    preseason
        The prior, where there is one.

    References
    ----------
    runcast's own. docs/methods/forecast.md gives an outline.
    """
    census, loc, scale = inputs.census(), preseason.loc[0, -1], preseason.scale[0, -1]
    if (census.totals > 0).any():
        message = Message("This model is only for a census site that has no earlier season.")
        raise NotEnoughData(message.coded("not_first_season", "minor"))
    days, has_dates = inputs.days_at(census), inputs.table.usual_timing is not None
    count, span = census.to_date(days)[:, -1:], max(WEEK, census.report_days)
    latest = (count - census.to_date(days - span)[:, -1:]).clip(0)
    usual_share = census.mean_cumulative_proportion[days, None]
    ready = (usual_share >= TOO_EARLY) & ((count > 0) | (loc >= 0)) if has_dates else _tailed_off(census, days, span)
    if not ready.any():
        if has_dates:
            raise too_early()
        message = Message("This model needs the usual dates of the run, or a neighbouring stock to borrow them from.")
        raise NotEnoughData(message.coded("needs_run_timing", "minor"))

    run = Candidates.above(count, np.expm1(np.nan_to_num(loc)))
    days_per_logit = max(census.middle_days if has_dates else _middle_days_so_far(census), 2) / (2 * np.log(3))
    share = (count / run.total).clip(1e-6, 1 - 1e-6)
    offset = PACE_OFFSET * np.tanh(span / days_per_logit / 4) * run.total + 0.5
    expected = run.total * (share - expit(logit(share) - span / days_per_logit))
    pace = np.log((latest + offset) / (expected + offset))
    log_posterior = (
        log_t_density(pace / PACE_SD, TAIL_DF) - np.log(latest + offset) + run.log_jacobian + run.log_spacing
    )
    if dates := inputs.table.usual_timing:
        shift_days = BORROWED_DAYS if dates.source else GIVEN_DAYS
        timing = run.timing - Candidates.timing_at(usual_share)
        log_posterior += log_t_density(timing / np.hypot(TIMING_SD, shift_days / days_per_logit), TAIL_DF)
    if loc >= 0:
        log_posterior += log_t_density((run.log_total - loc) / scale, TAIL_DF)

    answer = np.full((len(days), len(census.totals), len(inputs.z)), np.nan)
    answer[:, -1] = np.where(ready, run.quantiles(log_posterior, inputs.z), np.nan)
    return answer


def _tailed_off(census: DailyCounts, days: np.ndarray, span: int) -> np.ndarray:
    """By day, with one more axis: whether the latest counts are well below the season's best."""
    columns = np.arange(census.fish.shape[1])
    count = census.to_date(columns)[:, -1]
    weekly = count - census.to_date(columns - span)[:, -1]
    long_enough = (count > 0).cumsum() >= FEWEST_WEEKS * WEEK
    tailed_off = (weekly < TAILED_OFF * np.maximum.accumulate(weekly)) & (count >= FEWEST_FISH) & long_enough
    return (tailed_off[days] & (days >= 0))[:, None]


def _middle_days_so_far(census: DailyCounts) -> int:
    count = np.maximum.accumulate(census.fish[-1].cumsum())
    return int(np.ptp(np.searchsorted(count, count[-1] * np.array([0.25, 0.75]))))


MODEL = Model(
    name="first_season",
    label=Bilingual("First season of counts", "Première saison de dénombrement"),
    stage="inseason",
    prior_weight=1.0,  # a judgement
    predict=predict,
)
