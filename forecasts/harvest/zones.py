"""The three zones of the precautionary approach, and an escapement goal range.

    critical   result < limit          cautious   limit <= result < upper          healthy   upper <= result

A result that equals a point meets it. Reference: DFO, A fishery decision-making framework incorporating the
precautionary approach.
"""

from collections.abc import Sequence

POINTS = ("limit", "upper", "ceiling")  # the reference points, in rising order
ZONES = ("critical", "cautious", "healthy")
GOAL_RANGE = ("below", "within", "above")


def zone_chances(meets_limit: float | None, meets_upper: float | None) -> dict[str, float]:
    """The chance of ending in each zone, from the chances of meeting each reference point.

    A point that is not set leaves its zone empty. With no limit reference point nothing is critical, and with no upper
    stock reference nothing is shown to be healthy.
    """
    return _three_ways(ZONES, 1.0 if meets_limit is None else meets_limit, meets_upper or 0.0)


def goal_range_chances(meets_floor: float | None, passes_ceiling: float) -> dict[str, float]:
    """The chances of ending below, within and above a goal range, which includes both its ends."""
    return _three_ways(GOAL_RANGE, 1.0 if meets_floor is None else meets_floor, passes_ceiling)


def zone_of(meets_limit: bool | None, meets_upper: bool | None) -> str:
    """The zone of a known result."""
    chances = zone_chances(meets_limit, meets_upper)
    return max(chances, key=chances.__getitem__)


def _three_ways(names: Sequence[str], past_lower: float, past_higher: float) -> dict[str, float]:
    past_higher = min(past_higher, past_lower)  # levels in different units may cross
    return dict(zip(names, (1 - past_lower, past_lower - past_higher, past_higher), strict=True))
