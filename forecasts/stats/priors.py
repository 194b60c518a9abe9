"""The tuning constants that are fitted across rivers, by `python -m benchmarks.accuracy.fit_constants`.

Every other constant stands beside the code that uses it, marked as from a report or as a judgement.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """The defaults are round figures, from which the fit starts. A `_gain` is the change over the whole run."""

    # `recent_level`: its middle level process.
    recent_signal_to_noise: float = 5.0
    recent_timescale: float = 4.0

    # `updated`: how fast an earlier season's weight falls with the share that its count missed,
    missed_penalty: float = 5.0
    # with the share that came in its last days, and with its log distance from this season's expected total;
    ending_penalty: float = 4.0
    size_penalty: float = 1.0
    # the share of the pace that is the last day's;
    pace_day_share: float = 0.4
    # the prior SD of the timing, its rise at the run's ends and with unevenness, and its worth in seasons;
    timing_sd: float = 0.8
    timing_sd_at_ends: float = 2.0
    timing_unevenness_power: float = 1.5
    timing_seasons: float = 20.0
    # the same for the pace, and its prior slope on the timing;
    pace_sd: float = 0.3
    pace_unevenness_power: float = 1.0
    pace_seasons: float = 5.0
    pace_slope: float = 0.5
    pace_slope_gain: float = 0.0
    # the unevenness that is hidden by each further day between reports;
    hidden_unevenness: float = 0.03
    # factors on the pre-season scale, below its median and above it;
    below_scale: float = 1.0
    above_scale: float = 0.8
    # and how much further a small run may fall below its median.
    small_run_stretch: float = 0.0

    # `remaining_run`: the slopes at mid-run on the rate of the last day or two, and of the last week or so,
    day_slope: float = 0.2
    day_slope_gain: float = 0.2
    week_slope: float = 0.1
    # how far a river's own slopes may differ, and the log error of a forecast,
    slope_sd: float = 0.1
    error_sd: float = 0.35
    # its level process, and how the error shrinks when more fish than usual are due.
    remaining_signal_to_noise: float = 0.5
    narrowing: float = 0.3

    # `curve_match`: its scale, over the standard deviation of the curves.
    match_scale: float = 0.7

    # The ensemble: the power of the river's past errors, over those expected, by which its range is stretched.
    record_power: float = 0.3


# Fitted to the 63 runs of the accuracy benchmark. The score is nearly flat here, so each new fit moves them a little.
FITTED = Constants(
    recent_signal_to_noise=5.33,
    recent_timescale=2.76,
    missed_penalty=6.89,
    ending_penalty=5.16,
    size_penalty=1.32,
    pace_day_share=0.524,
    timing_sd=0.719,
    timing_sd_at_ends=1.97,
    timing_unevenness_power=1.74,
    timing_seasons=24.1,
    pace_sd=0.351,
    pace_unevenness_power=1.03,
    pace_seasons=3.71,
    pace_slope=0.354,
    pace_slope_gain=-0.227,
    hidden_unevenness=0.0516,
    below_scale=0.982,
    above_scale=0.778,
    small_run_stretch=0.255,
    day_slope=0.062,
    day_slope_gain=0.207,
    week_slope=0.207,
    slope_sd=0.126,
    error_sd=0.326,
    remaining_signal_to_noise=0.501,
    narrowing=0.413,
    match_scale=0.629,
    record_power=0.328,
)
