"""The likelihood of a site's counts given the fish still to come, with no assumption about the run's size.

    timing = log(count so far / fish to come), the log odds of the share that has passed
    pace   = log(recent fish a day / fish to come)

Neither depends on the size of a run, so the earlier seasons show what is usual for both on this date.
"""

from dataclasses import dataclass

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.inseason.steps.candidates import FISH_OFFSET, Candidates
from forecasts.models.inseason.steps.run_progress import DISCOUNT, discount_weights, expected_total, progress
from forecasts.seasons.daily import DailyCounts
from forecasts.stats.expanding import count_before
from forecasts.stats.moments import Moments
from forecasts.stats.student_t import StudentT, log_t_density

# Judgements, made with the rivers of the accuracy benchmark in view.
# Each earlier season also stands for itself some days earlier and later, with the weights of a normal curve.
SHIFT_SD, MOST_SHIFT = 0.2, 2  # its SD as a share of the days that the middle half of the run takes; its end, in SDs
LONGER_RATE_DAYS = 10  # the recent rate blends that of the last report with that of these days
RATE_OFFSET = 0.2  # the share of the usual rate that is added before taking logs
SLOPE_SEASONS = 9  # what the prior slope of the pace on the timing is worth
COVARIATE_SLOPE_SD = 0.3  # in residual SDs for each SD of a covariate
TAIL_DF, LIGHT_TAIL_DF = 4, 10
# The least density of a count that is behind the usual, and the days between reports that double it: a long report
# hides a run that has just begun to come.
HELD_BACK, DOUBLING_DAYS = 0.008, 6
ENOUGH_SEASONS = 10  # a shorter record may not have shown how late the run can be, so that density is raised
TIMING, PACE = 0, 1  # their positions on the axis of variables


@dataclass(frozen=True, eq=False)
class Rates:
    """Fish a day over the last report and over `LONGER_RATE_DAYS`. The arrays are (day, season, 1)."""

    weights: tuple[float, float]
    fish: tuple[Array, ...]
    usual_shares: tuple[Array, ...]

    def log(self, totals: Array) -> Array:
        """The weighted mean of the two log rates, in runs of these totals."""
        rates = zip(self.weights, self.fish, self.usual_shares, strict=True)
        return np.asarray(
            sum(weight * np.log(fish + RATE_OFFSET * share * totals + 0.1) for weight, fish, share in rates)
        )


@dataclass(frozen=True, eq=False)
class TimingAndPace:
    """This season's counts against the usual timing and pace. The arrays are (day, season, 1)."""

    log_count: Array
    log_rate: Array
    rates: Rates
    log_offset: Array  # added to the fish to come before taking logs
    usual_timing: Array
    timing_scale: Array
    usual_pace: Array
    pace_slope: Array  # on the timing: a run that is ahead of its usual date empties faster
    pace_scale: Array
    held_back: Array

    def log_likelihood(self, log_remaining: Array) -> Array:
        """The log likelihood of the counts, for candidates (day, season, candidate) of log(fish to come + offset)."""
        return self._log_density(self.log_count - log_remaining, self.log_rate - log_remaining, TAIL_DF)

    def log_likelihood_of(self, run: Candidates, added: Array) -> Array:
        """As `log_likelihood`, but with offsets that scale with each candidate, so that it suits any size of run.

        Low or cold water can hold back nearly a whole run, so a count behind the usual is never less likely than
        `held_back`. The t then needs less of a tail. `added` is the size of a run of usual timing whose fish have been
        added to the candidates' count.
        """
        log_rate, (_, remaining) = self.rates.log(run.total + added / RATE_OFFSET), run.with_offsets
        log_density = self._log_density(run.timing, log_rate - np.log(remaining), LIGHT_TAIL_DF) + run.log_jacobian
        log_density -= np.log(2 * np.pi * self.timing_scale * self.pace_scale)
        return np.where(run.timing < self.usual_timing, np.logaddexp(log_density, np.log(self.held_back)), log_density)

    def _log_density(self, timing: Array, pace: Array, df: float) -> Array:
        timing = timing - self.usual_timing
        pace = pace - self.usual_pace - self.pace_slope * timing
        return log_t_density(timing / self.timing_scale, df) + log_t_density(pace / self.pace_scale, df)


def timing_and_pace(inputs: ModelInput, preseason: StudentT, site: DailyCounts) -> TimingAndPace:
    """The usual timing and pace: the earlier seasons' means, with variances shrunk to priors fitted across rivers."""
    log_expected = np.nan_to_num(inputs.cached(expected_total, preseason, site).loc).ravel()
    constants, days, expected = inputs.constants, inputs.days_at(site), np.exp(log_expected)
    usual = _usual(inputs, site, log_expected)
    seasons, sums = usual.seasons, usual.covariance * usual.seasons[:, None, None]
    timing_squares, products, pace_squares = sums[..., TIMING, TIMING], sums[..., TIMING, PACE], sums[..., PACE, PACE]

    past_midway = inputs.cached(progress, site).usual_share - 0.5
    prior_slope = constants.pace_slope + constants.pace_slope_gain * past_midway
    slope = (products + SLOPE_SEASONS * prior_slope) / (timing_squares + SLOPE_SEASONS)
    pace_squares = pace_squares - 2 * slope * products + slope**2 * timing_squares

    unevenness = (site.unevenness @ discount_weights(site.totals > 0)).clip(0.2)
    unevenness *= 1 + constants.hidden_unevenness * (site.report_days - 1)
    timing_sd = constants.timing_sd * unevenness**constants.timing_unevenness_power
    timing_sd = timing_sd * np.exp(constants.timing_sd_at_ends * past_midway**2)
    pace_sd = constants.pace_sd * unevenness**constants.pace_unevenness_power

    def scale(squares: Array, prior_sd: Array, prior_seasons: float) -> Array:
        """The t's scale, shrunk to the prior but never narrower than the spread of the river's own seasons."""
        variance = (squares.clip(0) + prior_seasons * prior_sd**2) / (seasons - 1 + prior_seasons)
        variance = np.maximum(variance, squares / seasons * (TAIL_DF - 2) / TAIL_DF)
        return np.sqrt(variance * (1 + 1 / seasons))

    rates, unseen = _rates(inputs, site, days), (ENOUGH_SEASONS / count_before(site.totals > 0).clip(1)).clip(1)
    return TimingAndPace(
        log_count=_log_fish(site.to_date(days), expected)[..., None],
        log_rate=rates.log(expected[:, None]),
        rates=rates,
        log_offset=_offset(expected)[None, :, None],
        usual_timing=usual.mean[..., [TIMING]],
        timing_scale=scale(timing_squares, timing_sd, constants.timing_seasons)[..., None],
        usual_pace=usual.mean[..., [PACE]],
        pace_slope=slope[..., None],
        pace_scale=scale(pace_squares, pace_sd, constants.pace_seasons)[..., None],
        held_back=HELD_BACK * (1 + (site.report_days - 1) / DOUBLING_DAYS) * np.sqrt(unseen)[:, None],
    )


def _usual(inputs: ModelInput, site: DailyCounts, log_expected: Array) -> Moments:
    """The moments of the earlier seasons' timing and pace, as they would have been with this season's covariates."""
    shift_sd = SHIFT_SD * max(site.middle_days, 2)
    shifts = np.arange(-round(MOST_SHIFT * shift_sd), round(MOST_SHIFT * shift_sd) + 1)
    shift_weights = np.exp(-((shifts / shift_sd) ** 2) / 2)
    days = (inputs.days_at(site)[:, None] + shifts).ravel()
    count, totals = site.to_date(days), site.totals
    log_remaining = _log_fish((totals - count).clip(0), totals)
    log_rate = _rates(inputs, site, days).log(totals[:, None])[..., 0]
    variables = [_log_fish(count, totals) - log_remaining, log_rate - log_remaining]
    covariates = inputs.covariates(site)
    variables += [np.repeat(covariate, len(shifts), axis=0) for covariate in covariates]
    values = np.stack(variables, axis=-1).reshape(-1, len(shifts), len(totals), len(variables))

    earlier = np.tri(len(totals), k=-1) * (totals > 0)
    usual = Moments.of(values, shift_weights, earlier * _relevance(inputs, site, log_expected))
    if not covariates:
        return usual
    slopes = Moments.of(values, shift_weights, earlier).ridge_slopes(2, COVARIATE_SLOPE_SD)  # all seasons alike
    return usual.given(np.stack(covariates, axis=-1), slopes)


def _relevance(inputs: ModelInput, site: DailyCounts, log_expected: Array) -> Array:
    """Weights (season, earlier season): more for a recent season, counted to its end, of about the expected size."""
    constants, rank = inputs.constants, (site.totals > 0).cumsum()
    stopped_early = constants.missed_penalty * site.share_missed + constants.ending_penalty * site.ending_share
    other_size = constants.size_penalty * np.abs(np.log1p(np.nan_to_num(site.totals)) - log_expected[:, None])
    return DISCOUNT ** (rank[:, None] - rank).clip(0) * np.exp(-stopped_early - other_size)


def _offset(totals: Array) -> Array:
    return FISH_OFFSET * totals + 0.5


def _log_fish(fish: Array, totals: Array) -> Array:
    return np.log(fish + _offset(totals))


def _rates(inputs: ModelInput, site: DailyCounts, days: Ints) -> Rates:
    usual, count = np.r_[0, site.mean_cumulative_proportion], site.to_date(days)
    spans, day_share = (site.report_days, max(site.report_days, LONGER_RATE_DAYS)), inputs.constants.pace_day_share
    shares = [usual.take(days + 1, mode="clip") - usual.take(days + 1 - span, mode="clip") for span in spans]
    return Rates(
        weights=(day_share, 1 - day_share),
        fish=tuple((count - site.to_date(days - span)).clip(0)[..., None] / span for span in spans),
        usual_shares=tuple(share[:, None, None] / span for share, span in zip(shares, spans, strict=True)),
    )
