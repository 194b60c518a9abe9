"""A stock's targets, reference points and cap on the removal rate, both now and in `[[earlier]]` seasons."""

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
LEVEL_NAMES = {"target": "target", "limit": "limit reference point", "upper": "upper stock reference"}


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
    on: Unit | None = key(None, "The unit of the reference points.", unset="the unit of the targets")
    limit: ByClass = key({}, "The limit reference point, by size class. A run below it is in the critical zone.")
    upper: ByClass = key({}, "The upper stock reference, by size class. A run at or above it is in the healthy zone.")
    ceiling: ByClass = key(
        {}, "The top of an escapement goal range, by size class. The target is the bottom of the range."
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for lower, higher in combinations(POINTS, 2):
            _refuse_if_below(higher, getattr(self, higher), lower, getattr(self, lower))
        return self


def _refuse_if_below(name: str, figures: ByClass, lower_name: str, lower: ByClass) -> None:
    """Refuse a level that is below a lower level. A figure for `all` is also compared with the lower level's sum."""
    for size_class, figure in figures.items():
        least = lower.get(size_class, sum(lower.values()) if size_class == ALL else 0)
        if figure < least:
            raise BadKey(
                f"{name}.{size_class}", f"must not be below the {LEVEL_NAMES[lower_name]}, which is {least:,}."
            )


@dataclass(frozen=True)
class EarlierTargets(Targets):
    on: Unit = key(None, "The unit of these targets.", unset="the unit of the later targets")


@dataclass(frozen=True)
class Earlier(TomlTable):
    until: Annotated[int, YEAR] = key(REQUIRED, "The last season in which these rules applied.")
    targets: EarlierTargets | None = key(None, "The targets of those seasons.", unset="the same as in later seasons")
    reference_points: ReferencePoints | None = key(
        None,
        "The [reference points](#reference-points) of those seasons, or `{}` if there were none.",
        unset="the same as in later seasons",
    )
    max_removal_rate: RemovalRate | None = key(
        None,
        "The cap on the removal rate in those seasons, or 1 if there was no cap.",
        unset="the same as in later seasons",
    )


@dataclass(frozen=True)
class Rules:
    """The targets, reference points and cap by which a season is judged.

    Each of the `POINTS` is held as a `Targets`, which has no size classes if that point is not set.
    """

    targets: Targets
    points: Mapping[str, Targets]
    max_removal_rate: float | None

    @classmethod
    def of(cls, targets: Targets, points: ReferencePoints, max_removal_rate: float | None) -> Self:
        unit = points.on or targets.on
        return cls(targets, {name: Targets(unit, getattr(points, name)) for name in POINTS}, max_removal_rate)

    def preceded_by(self, earlier: Earlier, points_unit: Unit | None) -> "Rules":
        """Return an earlier season's rules. Each table in `earlier` replaces the whole of the later table."""
        targets, points = self.targets, self.points
        if earlier.targets is not None:
            targets = Targets(earlier.targets.on or targets.on, earlier.targets.by_class)
        if (written := earlier.reference_points) is not None:
            points = self.of(targets, replace(written, on=points_unit), None).points
        rate = self.max_removal_rate if earlier.max_removal_rate is None else earlier.max_removal_rate
        return Rules(targets, points, rate)

    def level(self, name: str) -> Targets:
        """Return a level by its name, which is "target" or one of the `POINTS`."""
        return self.targets if name == "target" else self.points[name]

    @property
    def protected(self) -> Targets:
        """The level that the harvest advice protects: the targets or, without any, the limit reference point."""
        return self.targets if self.targets.by_class else self.points["limit"]

    def tables(self) -> Iterator[tuple[str, Targets]]:
        """Yield each level that is set, with the name of its key."""
        named = {"targets": self.targets} | {f"reference_points.{name}": point for name, point in self.points.items()}
        return ((name, table) for name, table in named.items() if table.by_class)

    @property
    def size_classes(self) -> tuple[str, ...]:
        """The size classes that have a target or a reference point."""
        return tuple(dict.fromkeys(name for _, table in self.tables() for name in table.by_class))

    def check_goal_range(self, prefix: str) -> None:
        if (ceiling := self.points["ceiling"]).on == self.targets.on:
            _refuse_if_below(f"{prefix}reference_points.ceiling", ceiling.by_class, "target", self.targets.by_class)
