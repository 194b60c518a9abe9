"""A stock's `[fisheries.ID]` tables: harvest targets and their steps."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Self

from pydantic import AfterValidator, model_validator

from forecasts.core.bounds import Bounds
from forecasts.core.evidence import ALL
from forecasts.core.keys import REQUIRED, BadKey, Many, TomlTable, key
from forecasts.harvest.advice import Step

Fish = Annotated[int, Bounds("a whole number of fish")]
Chance = Annotated[float, Bounds("a number from 0.001 to 0.999", 0.001, 0.999)]


@dataclass(frozen=True)
class StepSettings(TomlTable):
    target: Fish = key(REQUIRED, "The harvest target to raise to. It must be above the pre-season one.")
    chance: Chance = key(REQUIRED, "Raise once the chance of meeting the stock's target, with that harvest, is this.")
    size_class: str = key(None, "The class whose harvest target is raised.", unset="the fishery's only one")


@dataclass(frozen=True)
class Fishery(TomlTable):
    id: str = ""
    name: str = key(None, "A removal is this fishery's if its `fishery` column has this or the id.", unset="the id")
    targets: Mapping[str, Fish] = key({}, "Pre-season harvest targets in deaths, by size class or for `all`.")
    steps: Many[StepSettings] = key((), "Raises that were agreed before the season.")

    @model_validator(mode="after")
    def _check_steps(self) -> Self:
        if ALL in self.targets and len(self.targets) > 1:
            raise BadKey("targets", "must be for `all` or for size classes, not for both.")
        only_class = next(iter(self.targets)) if len(self.targets) == 1 else None
        steps = [replace(step, size_class=only_class) if step.size_class is None else step for step in self.steps]
        for number, step in enumerate(steps, 1):
            if step.size_class not in self.targets:
                classes = ", ".join(self.targets) or "none"
                raise BadKey(f"steps[{number}].size_class", f"must be one of those in the targets ({classes}).")
            if step.target <= (start := self.targets[step.size_class]):
                raise BadKey(f"steps[{number}].target", f"must be above the pre-season target of {start}.")
        return replace(self, steps=tuple(steps))

    def steps_for(self, size_class: str) -> tuple[Step, ...]:
        return tuple(Step(step.target, step.chance) for step in self.steps if step.size_class == size_class)


def _with_ids(fisheries: Mapping[str, Fishery]) -> dict[str, Fishery]:
    return {id_: replace(one, id=id_, name=id_ if one.name is None else one.name) for id_, one in fisheries.items()}


Fisheries = Annotated[Mapping[str, Fishery], AfterValidator(_with_ids)]
