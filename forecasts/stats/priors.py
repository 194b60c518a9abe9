"""The tuning constants that are fitted across rivers, by `python -m benchmarks.fit_constants`.

Every other constant stands beside the code that uses it, marked as from a report or as a judgement.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """The defaults are judgements, from which the fit starts. A `_gain` is the change over the whole run."""

    # `recent_level`: its middle level process.
    recent_signal_to_noise: float = 3.0
    recent_timescale: float = 5.0
    # `remaining_run`: the slopes at mid-run on the rate of the last day or two, and of the last week or so,
    day_slope: float = 0.3
    day_slope_gain: float = 0.0
    week_slope: float = 0.2
    week_slope_gain: float = 0.0
    # how far a river's own slopes may differ, and the log error of a forecast,
    slope_sd: float = 0.15
    error_sd: float = 0.4
    error_gain: float = 0.0
    # its level process,
    remaining_signal_to_noise: float = 0.5
    remaining_timescale: float = 10.0
    # and how the error shrinks when more fish than usual are due, and leans to the low side.
    narrowing: float = 0.0
    skew: float = 0.0
    # `curve_match`: its scale, over the standard deviation of the curves.
    match_scale: float = 1.0


# Fitted to the 16 runs of the accuracy benchmark.
FITTED = Constants(
    recent_signal_to_noise=4.35,
    recent_timescale=3.67,
    day_slope=0.281,
    day_slope_gain=0.236,
    week_slope=0.0314,
    week_slope_gain=0.15,
    slope_sd=0.097,
    error_sd=0.335,
    error_gain=0.179,
    remaining_signal_to_noise=0.479,
    remaining_timescale=12.3,
    narrowing=0.256,
    skew=-0.0174,
    match_scale=0.711,
)
