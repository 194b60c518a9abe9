"""Which of a fishery's measures to recommend: the first whose condition holds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from forecasts.core.target import meets
from forecasts.harvest.waiting import Update

# A judgement, checked in docs/validation.md: once a measure is recommended, it stays so until its chance is this far
# short. Where a low chance is enough, the margin is half of that.
MARGIN = 0.1


@dataclass(frozen=True)
class Condition:
    """One measure's condition, on one day.

    is_open  its first day has come, and the recent seasons' record allows it
    chance   of reaching its level; 1 where it names none
    needed   the chance at which it is recommended
    """

    measure: str
    is_open: bool = True
    chance: float = 1.0
    needed: float = 0.0

    @property
    def holds(self) -> bool:
        return self.is_open and meets(self.chance, self.needed)

    @property
    def kept_down_to(self) -> float:
        return self.needed - min(MARGIN, self.needed / 2)

    @property
    def is_within_margin(self) -> bool:
        return self.is_open and meets(self.chance, self.kept_down_to)

    def updated(self, update: Update) -> "Condition":
        return replace(self, chance=update.chance(self.chance))


def recommend_measure(conditions: Sequence[Condition], last_recommended: str | None) -> str | None:
    """None where no condition holds."""
    for condition in conditions:
        if condition.holds or (condition.is_within_margin and condition.measure == last_recommended):
            return condition.measure
    return None


def depends_on_the_last(conditions: Sequence[Condition]) -> bool:
    """Whether it matters what was last recommended."""
    afresh = recommend_measure(conditions, None)
    return any(recommend_measure(conditions, condition.measure) != afresh for condition in conditions)


def measure_change_next_week(today: str | None, conditions: Sequence[Condition], update: Update) -> int:
    """How many places up the list the recommendation would move under one of next week's forecasts."""
    places = [*(condition.measure for condition in conditions), None]
    then = recommend_measure([condition.updated(update) for condition in conditions], today)
    return places.index(today) - places.index(then)
