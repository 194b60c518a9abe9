"""What rivers have in common: the priors that `python -m benchmarks.fit_constants` fits across them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """The defaults are round guesses, from which the fit starts. A `_gain` is the change over the whole run."""

    # The recent level: the variance of its wandering over that of the noise, and its memory in years.
    level_wander: float = 3.0
    level_memory: float = 5.0
    # The remaining run: slopes at mid-run on the pace of the last day or two and of the last week or so,
    day_slope: float = 0.3
    day_slope_gain: float = 0.0
    week_slope: float = 0.2
    week_slope_gain: float = 0.0
    # how far a river's own slopes may differ, and the log error of a forecast,
    slope_error: float = 0.15
    error: float = 0.4
    error_gain: float = 0.0
    # the wandering of its level,
    wander: float = 0.5
    memory: float = 10.0
    # and how the error shrinks when more fish than usual are due, and leans to the low side.
    narrowing: float = 0.0
    skew: float = 0.0
    # Curve matching: its spread, over that of the curves.
    match_spread: float = 1.0


FITTED = Constants(
    level_wander=4.35,
    level_memory=3.67,
    day_slope=0.281,
    day_slope_gain=0.236,
    week_slope=0.0314,
    week_slope_gain=0.15,
    slope_error=0.097,
    error=0.335,
    error_gain=0.179,
    wander=0.479,
    memory=12.3,
    narrowing=0.256,
    skew=-0.0174,
    match_spread=0.711,
)
