"""The one definition of "met": a result that reaches its target exactly has met it.

Last year's run and the five-year mean are not targets. They must be exceeded, as in `Distribution.exceeds`.
"""

from typing import Any

from forecasts.core.distribution import Distribution

TOLERANCE = 1e-6  # numerical: far less than one fish or egg, and more than the rounding error of their sums


def meets(result: Any, target: float) -> Any:
    """Whether a result, or each of an array of results, meets the target."""
    return result >= target - TOLERANCE


def just_above(ceiling: float) -> float:
    """The lowest level that exceeds a ceiling. A result exactly at the ceiling is still within the goal range."""
    return ceiling + 2 * TOLERANCE


def chance_of_meeting(result: Distribution, target: float) -> float:
    """P(result >= target)."""
    return result.exceeds(target - TOLERANCE)
