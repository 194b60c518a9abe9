"""A stock's targets, reference points and removal cap: today's, and those of `[[earlier]]` seasons."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Annotated, Any, Self

from pydantic import model_validator

from forecasts.core.bounds import AMOUNT, SHARE, YEAR
from forecasts.core.evidence import ALL
from forecasts.core.keys import REQUIRED, BadKey, TomlTable, key
from forecasts.harvest.targets import Unit
from forecasts.harvest.zones import POINTS

ByClass = Mapping[str, Annotated[int | float, AMOUNT]]
RemovalRate = Annotated[int | float, SHARE]


@dataclass(frozen=True)
class Targets(TomlTable):
    on: Unit = key("returns", "The unit of the targets.")
    by_class: ByClass = key({}, "The target for that size class, or for `all`.", name="CLASS")

    @model_validator(mode="before")
    @classmethod
    def _gather_classes(cls, written: Any) -> Any:
        if not isinstance(written, dict):
            return written
        unit = {"on": written["on"]} if "on" in written else {}
        return unit | {"CLASS": {name: value for name, value in written.items() if name != "on"}}


@dataclass(frozen=True)
class ReferencePoints(TomlTable):
    on: Unit | None = key(None, "The unit of the points.", unset="that of the targets")
    limit: ByClass = key({}, "By class: the limit reference point. Below it is the critical zone.")
    upper: ByClass = key({}, "By class: the upper stock reference. At or above it is the healthy zone.")
    ceiling: ByClass = key({}, "By class: the top of an escapement goal range, whose bottom is the target.")

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for lower, higher in combinations(POINTS, 2):
            _refuse_if_below(higher, getattr(self, higher), lower, getattr(self, lower))
        return self


def _refuse_if_below(name: str, figures: ByClass, lower_name: str, lower: ByClass) -> None:
    """A figure for `all` is also compared with the sum of the other's classes."""
    for size_class, figure in figures.items():
        least = lower.get(size_class, sum(lower.values()) if size_class == ALL else 0)
        if figure < least:
            raise BadKey(f"{name}.{size_class}", f"must not be below the {lower_name}, which is {least:,}.")


@dataclass(frozen=True)
class EarlierTargets(Targets):
    on: Unit = key(None, "The unit of these targets.", unset="that of the targets that followed")


@dataclass(frozen=True)
class Earlier(TomlTable):
    until: Annotated[int, YEAR] = key(REQUIRED, "The last season in which these applied.")
    targets: EarlierTargets | None = key(None, "The targets of those seasons.", unset="those that followed")
    reference_points: ReferencePoints | None = key(
        None, "Their [reference points](#reference-points); `{}` if there were none.", unset="those that followed"
    )
    max_removal_rate: RemovalRate | None = key(None, "Their cap; 1 if there was none.", unset="the one that followed")


@dataclass(frozen=True)
class Rules:
    """What a season is judged by. Each of the `POINTS` is held like a target, and has no class if it is not set."""

    targets: Targets
    points: Mapping[str, Targets]
    max_removal_rate: float | None

    @classmethod
    def of(cls, targets: Targets, points: ReferencePoints, max_removal_rate: float | None) -> Self:
        unit = points.on or targets.on
        return cls(targets, {name: Targets(unit, getattr(points, name)) for name in POINTS}, max_removal_rate)

    def preceded_by(self, earlier: Earlier, points_unit: Unit | None) -> "Rules":
        """Each table that `earlier` gives replaces the one here, whole."""
        targets, points = self.targets, self.points
        if earlier.targets is not None:
            targets = Targets(earlier.targets.on or targets.on, earlier.targets.by_class)
        if (written := earlier.reference_points) is not None:
            points = self.of(targets, replace(written, on=points_unit), None).points
        rate = self.max_removal_rate if earlier.max_removal_rate is None else earlier.max_removal_rate
        return Rules(targets, points, rate)

    def level(self, name: str) -> Targets:
        """The "target", or one of the `POINTS`."""
        return self.targets if name == "target" else self.points[name]

    @property
    def protected(self) -> Targets:
        """What the harvest advice protects: the targets, or with none the limit reference point."""
        return self.targets if self.targets.by_class else self.points["limit"]

    def tables(self) -> Iterator[tuple[str, Targets]]:
        """Those that are set, each with the name of its key."""
        named = {"targets": self.targets} | {f"reference_points.{name}": point for name, point in self.points.items()}
        return ((name, table) for name, table in named.items() if table.by_class)

    @property
    def size_classes(self) -> tuple[str, ...]:
        """Those that have a target or a point of their own."""
        return tuple(dict.fromkeys(name for _, table in self.tables() for name in table.by_class))

    def check_goal_range(self, prefix: str) -> None:
        if (ceiling := self.points["ceiling"]).on == self.targets.on:
            _refuse_if_below(f"{prefix}reference_points.ceiling", ceiling.by_class, "target", self.targets.by_class)
