"""A stock's `[fisheries.ID]` tables: harvest targets and their steps, and measures."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, StrictBool, ValidateAs, model_validator

from forecasts.core.bounds import AMOUNT, Bounds
from forecasts.core.calendar import MonthDay, parse_month_day
from forecasts.core.evidence import ALL
from forecasts.core.keys import REQUIRED, BadKey, Many, TomlTable, key
from forecasts.harvest.plan import Step
from jobs.settings.rules import Rules

Fish = Annotated[int, Bounds("a whole number of fish")]
Chance = Annotated[float, Bounds("a number from 0.001 to 0.999", 0.001, 0.999)]
Seasons = Annotated[int, Bounds("a whole number of seasons from 1 to 30", 1, 30)]
DayOfYear = Annotated[MonthDay, ValidateAs(str, parse_month_day)]
DayCount = Annotated[int, Bounds("a whole number of days from 1 to 366", 1, 366)]

CATCH_OVERDUE_AFTER = 14  # a judgement, in days


@dataclass(frozen=True)
class StepSettings(TomlTable):
    target: Fish = key(REQUIRED, "The raised harvest target. It must be above the pre-season harvest target.")
    chance: Chance = key(
        REQUIRED, "The chance of meeting the stock's target, with that harvest taken, that the step needs."
    )
    size_class: str = key(
        None,
        "The size class whose harvest target is raised.",
        unset="the size class of the fishery's only harvest target",
    )


@dataclass(frozen=True)
class Measure(TomlTable):
    name: str = key(REQUIRED, 'The measure\'s name as it is announced, such as "Keep one small salmon".')
    above: Literal["limit", "target", "upper", "ceiling"] | None = key(
        None,
        "The level that the run must be likely to reach for this measure to apply.",
        unset="no level, so only `from` matters",
    )
    chance: Chance | None = key(
        None, "The chance of reaching that level that is needed.", unset="1 minus the stock's `risk`"
    )
    size_class: str | None = key(
        None, "The size class that must reach the level.", unset="every size class that has that level"
    )
    first_day: DayOfYear | None = key(
        None,
        'The first day on which the measure can apply, such as `"07-15"`.',
        name="from",
        unset="the first day of the season",
    )
    years_met: Seasons | None = key(None, "How many recent seasons must have reached the same level.", unset="none")
    of_last: Seasons = key(5, "How many seasons count as recent, for `years_met`.")
    deaths: Mapping[str, Annotated[int | float, AMOUNT]] = key(
        {},
        "The fish that die under this measure in a whole season, by size class. The advice judges the part "
        "that is still to come.",
        unset="not known",
    )
    closed: StrictBool = key(False, "Whether the fishery is closed under this measure, so that it kills no fish.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.name.strip():
            raise BadKey("name", "is empty. Name the measure as it should be announced.")
        for name in ("chance", "size_class", "years_met") if self.above is None else ():
            if getattr(self, name) is not None:
                raise BadKey(
                    "above",
                    f"is missing, but `{name}` needs it. Set it to the level that the run must reach, or remove "
                    f"`{name}`.",
                )
        if (self.years_met or 0) > self.of_last:
            raise BadKey(
                "years_met", f"cannot be more than `of_last`, which is {self.of_last}. Lower it, or raise `of_last`."
            )
        if self.closed and any(self.deaths.values()):
            raise BadKey(
                "deaths", "cannot be given for a closed measure, which kills no fish. Remove `deaths` or `closed`."
            )
        if ALL in self.deaths and len(self.deaths) > 1:
            raise BadKey("deaths", "must be given either for `all` or by size class, but not both.")
        return replace(self, name=self.name.strip())

    @property
    def always_holds(self) -> bool:
        return self.above is None and self.first_day is None


@dataclass(frozen=True)
class WarmWater(TomlTable):
    measure: str = key(
        REQUIRED, "The name of the measure to recommend while the water is warm. It overrides the other measures."
    )
    above: Annotated[int | float, Bounds("a number from -100 to 1,000,000", -100, 1e6)] = key(
        REQUIRED, "A day is warm when its lowest reading is above this value."
    )
    reading: str = key("temperature", "The name of the covariate that holds the readings.")
    days: DayCount = key(
        2,
        "How many warm days in a row begin a warm spell, and how many cooler days end it. A day with no reading "
        "never ends it.",
    )


@dataclass(frozen=True)
class Fishery(TomlTable):
    id: str = ""
    name: str = key(None, "The fishery's name. A file's `fishery` column may hold this name or the id.", unset="the id")
    targets: Mapping[str, Fish] = key(
        {}, "The pre-season harvest targets, counted in deaths, by size class or for `all`."
    )
    steps: Many[StepSettings] = key((), "The agreed steps: higher harvest targets that were agreed before the season.")
    location: Literal["above", "below"] = key(
        "above", "Whether the fishery is upstream (`above`) or downstream (`below`) of the census site."
    )
    measures: Many[Measure] = key(
        (), "The fishery's [measures](#a-measure). The first one whose conditions are met is recommended."
    )
    also_called: Many[str] = key((), "Other names that files may use for this fishery.")
    warm_water: WarmWater | None = key(None, "The fishery's [warm-water rule](#warm-water).")
    silent_after: DayCount = key(
        CATCH_OVERDUE_AFTER, "How many days an open fishery may go without a catch report before the report is overdue."
    )

    @model_validator(mode="after")
    def _check_steps(self) -> Self:
        if ALL in self.targets and len(self.targets) > 1:
            raise BadKey("targets", "must be given either for `all` or by size class, but not both.")
        only_class = next(iter(self.targets)) if len(self.targets) == 1 else None
        steps = [replace(step, size_class=only_class) if step.size_class is None else step for step in self.steps]
        if steps and not self.targets:
            raise BadKey("steps", "needs a pre-season harvest target to raise. Add `targets` to the fishery.")
        for number, step in enumerate(steps, 1):
            if step.size_class not in self.targets:
                classes = ", ".join(self.targets)
                raise BadKey(
                    f"steps[{number}].size_class",
                    f"must be a size class for which the fishery has a harvest target ({classes}).",
                )
            if step.target <= (start := self.targets[step.size_class]):
                raise BadKey(f"steps[{number}].target", f"must be above the pre-season harvest target of {start}.")
        for number, measure in enumerate(self.measures, 1):
            if ALL in measure.deaths and self.targets.keys() - {ALL}:
                raise BadKey(
                    f"measures[{number}].deaths",
                    "must be given by size class, because the fishery's harvest targets are.",
                )
        return replace(self, steps=tuple(steps), warm_water=self._checked_warm_water())

    def _checked_warm_water(self) -> WarmWater | None:
        if self.warm_water is None:
            return None
        names = {measure.name.casefold(): measure.name for measure in self.measures}
        if (name := names.get(self.warm_water.measure.strip().casefold())) is None:
            known = "; ".join(names.values()) or "it has none"
            raise BadKey("warm_water.measure", f"must be the name of one of the fishery's measures ({known}).")
        return replace(self.warm_water, measure=name)

    @property
    def opening_measure(self) -> str | None:
        """The name of the measure in force when a season starts: the first that has no conditions, if any."""
        return next((measure.name for measure in self.measures if measure.always_holds), None)

    @property
    def is_below(self) -> bool:
        return self.location == "below"

    def check_measures(self, rules: Rules) -> None:
        for number, measure in enumerate(self.measures, 1):
            here, before = f"fisheries.{self.id}.measures[{number}]", self.measures[: number - 1]
            if measure.name.casefold() in (other.name.casefold() for other in before):
                raise BadKey(f"{here}.name", f"repeats '{measure.name}'. Give each measure its own name.")
            is_for_emergencies = measure.closed or (self.warm_water and self.warm_water.measure == measure.name)
            if (fallback := next((other for other in before if other.always_holds), None)) and not is_for_emergencies:
                raise BadKey(
                    here,
                    f"would never apply, because '{fallback.name}' comes before it and has no conditions. Move "
                    f"'{fallback.name}' to the end of the list.",
                )
            if measure.above is None:
                continue
            if not (classes := rules.level(measure.above).by_class):
                needed = "targets" if measure.above == "target" else f"reference_points.{measure.above}"
                raise BadKey(
                    f"{here}.above",
                    f"is '{measure.above}', but the stock has no such level. Set the stock's `{needed}`.",
                )
            if measure.size_class not in (None, *classes):
                known = ", ".join(classes)
                raise BadKey(f"{here}.size_class", f"must be a size class for which that level is set ({known}).")

    def steps_for(self, size_class: str) -> tuple[Step, ...]:
        return tuple(Step(step.target, step.chance) for step in self.steps if step.size_class == size_class)


def _with_ids(fisheries: Mapping[str, Fishery]) -> dict[str, Fishery]:
    return {
        id_: replace(fishery, id=id_, name=id_ if fishery.name is None else fishery.name)
        for id_, fishery in fisheries.items()
    }


Fisheries = Annotated[Mapping[str, Fishery], AfterValidator(_with_ids)]
