"""A fishery's plan for the rest of the season: its harvest targets and its measure, and the deaths that they imply."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from forecasts.core.evidence import ALL
from forecasts.harvest.risk import Deaths

FisheryState = Literal["open", "measure", "closed", "over"]
Direction = Literal["loosen", "hold", "tighten"]


@dataclass(frozen=True)
class Step:
    """Raise to `target` once the chance of meeting the stock's target, with that harvest taken, reaches `chance`."""

    target: int
    chance: float


@dataclass(frozen=True)
class Quota:
    """One fishery's harvest target for one size class, in deaths.

    is_below    the fishery is below the census
    unreported  the catch that is assumed since the fishery's reports stopped
    is_closed   a manager has closed the fishery for this class. It stays closed until the harvest target is raised
    """

    fishery: str
    size_class: str
    preseason: int
    steps: tuple[Step, ...]
    target: int
    taken: float
    is_below: bool = False
    unreported: float = 0.0
    is_closed: bool = False

    @property
    def unfilled(self) -> float:
        """The fish that the fishery may still take, according to its reported catch."""
        return 0.0 if self.is_closed else max(self.target - self.taken, 0.0)

    @property
    def left(self) -> float:
        """The unfilled fish less any presumed unreported catch, which is what a cut could still spare."""
        return max(self.unfilled - self.unreported, 0.0)

    @property
    def spent(self) -> float:
        return self.taken + self.unreported

    @property
    def committed(self) -> float:
        return self.spent + self.left

    @property
    def overrun(self) -> int:
        return max(math.floor(self.taken - self.target), 0)

    @property
    def is_filled(self) -> bool:
        return self.unfilled < 1

    @property
    def is_due_to_close(self) -> bool:
        """Whether the harvest target is filled but not yet closed. A fishery that never opened needs no closing."""
        return self.is_filled and not self.is_closed and max(self.target, self.taken) >= 1

    def set_to(self, target: int) -> Self:
        """This harvest target at a new figure. It is closed if that leaves no whole fish to take."""
        is_closed = target - self.taken < 1 or (self.is_closed and target <= self.target)
        return replace(
            self, target=target, is_closed=is_closed and (self.is_closed or max(self.target, self.taken) >= 1)
        )


@dataclass(frozen=True)
class MeasureRule:
    """One of a fishery's measures, on one day.

    deaths   the deaths by size class over the rest of the season. Only its harvest target limits any other class
    is_open  the measure's first day has come, and enough recent seasons have reached its level
    needed   the chance of reaching its level that the measure needs, or 0 if it names no level
    """

    name: str
    closes: bool = False
    deaths: Deaths = field(default_factory=dict)
    is_open: bool = True
    needed: float = 0.0


@dataclass(frozen=True)
class Plan:
    """A fishery's harvest targets and measures. `measures` are tried in order, and `measure` is the one in force."""

    fishery: str
    quotas: tuple[Quota, ...] = ()
    measures: tuple[MeasureRule, ...] = ()
    measure: str | None = None
    is_below: bool = False

    @property
    def rule(self) -> MeasureRule:
        return next((rule for rule in self.measures if rule.name == self.measure), MeasureRule(""))

    def strictness(self, measure: str | None) -> tuple[bool, int]:
        """A key that sorts measures from generous to strict. Having no measure comes last."""
        for place, rule in enumerate(self.measures):
            if rule.name == measure:
                return rule.closes, place
        return True, len(self.measures)

    @property
    def strictest(self) -> str | None:
        return max((rule.name for rule in self.measures), key=self.strictness, default=None)

    def under(self, measure: str | None) -> Self:
        return replace(self, measure=measure)

    def quota(self, size_class: str) -> Quota:
        return next(quota for quota in self.quotas if quota.size_class == size_class)

    def with_quota(self, new: Quota) -> Self:
        return replace(self, quotas=tuple(new if old.size_class == new.size_class else old for old in self.quotas))

    def most_under_measure(self, size_class: str) -> float:
        """The most of this class that the measure in force would kill from now on, whatever the harvest target."""
        rule = self.rule
        if rule.closes:
            return 0.0
        if size_class == ALL and rule.deaths:
            return sum(rule.deaths.values())
        return rule.deaths.get(size_class, math.inf)

    def deaths_to_come(self) -> dict[str, float]:
        """The deaths still expected by size class: the lesser of the measure's and the unfilled harvest target."""
        deaths = dict(self.rule.deaths)
        for quota in self.quotas:
            most = self.most_under_measure(quota.size_class)
            if quota.size_class == ALL and deaths:
                deaths = {name: fish * min(quota.left / most, 1) if most else 0.0 for name, fish in deaths.items()}
            else:
                deaths[quota.size_class] = min(quota.left, most)
        return deaths

    @property
    def is_spent(self) -> bool:
        """Whether the fishery had fish to take, and has now filled or closed every harvest target."""
        had_fish = any(quota.preseason or quota.target for quota in self.quotas)
        return had_fish and all(quota.is_filled for quota in self.quotas)

    @property
    def is_closed(self) -> bool:
        never_opened = bool(self.quotas) and not self.measures and all(quota.is_filled for quota in self.quotas)
        return self.rule.closes or self.is_spent or never_opened

    @property
    def state(self) -> FisheryState:
        if any(quota.overrun for quota in self.quotas):
            return "over"
        return "closed" if self.is_closed else "measure" if self.measure else "open"

    def direction_to(self, new: "Plan") -> Direction:
        """Return "tighten" if the new plan is stricter in any way, "loosen" if it is only more generous, or "hold"."""
        moves = [
            (after.target < before.target or after.is_closed > before.is_closed) - (after.target > before.target)
            for before, after in zip(self.quotas, new.quotas, strict=True)
        ]
        now, then = self.strictness(self.measure), self.strictness(new.measure)
        moves.append((then > now) - (then < now))
        return "tighten" if max(moves) > 0 else "loosen" if min(moves) < 0 else "hold"


def plans_of(quotas: Sequence[Quota]) -> list[Plan]:
    """Group harvest targets into one plan for each fishery, with no measures."""
    by_fishery: dict[str, list[Quota]] = {}
    for quota in quotas:
        by_fishery.setdefault(quota.fishery, []).append(quota)
    return [
        Plan(name, tuple(fishery_quotas), is_below=fishery_quotas[0].is_below)
        for name, fishery_quotas in by_fishery.items()
    ]


def difference(after: Deaths, before: Deaths) -> Mapping[str, float]:
    return {name: more for name in {**before, **after} if (more := after.get(name, 0) - before.get(name, 0))}
