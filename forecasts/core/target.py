"""The one definition of "met": a result that reaches its target exactly has met it.

Last year's run and the five-year mean are no targets. They must be beaten, which is `Distribution.exceeds`.
"""

from typing import Any

from forecasts.core.distribution import Distribution

TOLERANCE = 1e-6  # numerical: far less than one fish or egg, and more than the rounding error of their sums


def meets(result: Any, target: float) -> Any:
    """Whether a result, or each of an array of results, meets the target."""
    return result >= target - TOLERANCE


def just_above(ceiling: float) -> float:
    """The target that is met by passing a ceiling. To reach a ceiling exactly is to stay within it."""
    return ceiling + 2 * TOLERANCE


def chance_of_meeting(result: Distribution, target: float) -> float:
    """P(result >= target)."""
    return result.exceeds(target - TOLERANCE)
