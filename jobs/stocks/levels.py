"""Find the level (a target or a reference point) that applies to a size class, and forecast in its unit."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from forecasts.core.distribution import REPORTED_LEVELS
from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message, RuncastError
from forecasts.core.target import just_above
from forecasts.harvest.removals import Removals
from forecasts.harvest.targets import ClassContribution, TargetForecast, Unit
from forecasts.harvest.zones import POINTS
from forecasts.phase import has_ended
from jobs.settings.rules import Rules, Targets
from jobs.stocks.assessed import with_saved_error
from jobs.stocks.removals import season_removals
from jobs.stocks.state import StockState


@dataclass(frozen=True)
class Level:
    """A number of returns, spawners or eggs to reach, with what one fish of each size class adds toward it."""

    unit: Unit
    figure: float
    per_fish: Mapping[str, float]

    @property
    def size_class(self) -> str:
        return next(iter(self.per_fish)) if len(self.per_fish) == 1 else ALL


def level_for(state: StockState, table: Targets, size_class: str) -> Level | None:
    """The level in a table that applies to a size class. An egg level for `all` applies to every class together."""
    unit, figures = table.on, table.by_class
    if size_class == ALL and len(state.classes) == 1 and ALL not in figures:
        size_class = state.classes[0]
    if size_class in figures and (unit != "eggs" or size_class != ALL):
        figure, classes = figures[size_class], [size_class]
    elif unit == "eggs" and ALL in figures:
        figure, classes = figures[ALL], _spawning_classes(state)
    elif size_class == ALL and figures and set(state.classes or figures) == set(figures):
        figure, classes = sum(figures.values()), list(figures) if unit == "eggs" else [ALL]
    elif ALL in figures and state.classes == (size_class,):
        figure, classes = figures[ALL], [size_class]
    else:
        return None
    return Level(unit, figure, {name: state.stock.eggs_per_fish[name] if unit == "eggs" else 1.0 for name in classes})


def _spawning_classes(state: StockState) -> list[str]:
    rates = state.stock.eggs_per_fish
    sized = [name for name in rates if name != ALL]
    if ALL in rates and not (sized and set(state.classes) == set(sized)):
        return [ALL]
    if missing := set(state.classes) - set(sized):
        raise InputError(Message("Set eggs_per_fish for the size class '{name}'.", name=min(missing)))
    return sized


def named_level(state: StockState, rules: Rules, name: str, size_class: str) -> Level | None:
    """The level named "target", or one of the `POINTS`. A result must exceed a ceiling, and not just equal it."""
    level = level_for(state, rules.level(name), size_class)
    return Level(level.unit, just_above(level.figure), level.per_fish) if level and name == "ceiling" else level


def level_forecast(state: StockState, level: Level, as_of: date, after_removals: bool = False) -> TargetForecast:
    """Forecast the result in a level's unit. Removals are deducted from returns only if `after_removals` is set."""
    target = _of_every_origin(state, level, as_of, after_removals)
    return target.wild_only() if state.stock.origin == "wild" else target


def _of_every_origin(state: StockState, level: Level, as_of: date, after_removals: bool) -> TargetForecast:
    if level.unit == "returns" and not after_removals:
        parts = {name: ClassContribution(state.forecast(name, as_of)) for name in level.per_fish}
        return TargetForecast(level.unit, level.figure, parts)
    parts = {
        name: with_saved_error(state, ClassContribution(state.forecast(name, as_of), removals, per_fish), level.unit)
        for size_class, per_fish in level.per_fish.items()
        for name, removals in _removals_by_class(state, size_class, as_of).items()
    }
    forecast = next(iter(parts.values())).forecast
    is_assessed = level.unit == "eggs" and forecast.closed and state.season_on(as_of).assessed_from
    assessed = state.saved("eggs", level.size_class).get(forecast.season) if is_assessed else None
    return TargetForecast(level.unit, level.figure, parts, assessed)


def _removals_by_class(state: StockState, size_class: str, as_of: date) -> dict[str, Removals]:
    """A size class's removals.

    The whole run is split into its classes if one of them may lose more fish than it has, or has been assessed alone.
    """
    removals = season_removals(state, size_class, as_of)
    may_differ = removals.spawners is None and (removals.to_date + removals.expected or has_ended(state.phase(as_of)))
    if size_class == ALL and may_differ and classes_add_up(state, as_of):
        by_class = {name: season_removals(state, name, as_of) for name in state.classes}
        for name, of_class in by_class.items():
            low_run = state.forecast(name, as_of).distribution.quantile(REPORTED_LEVELS[0])
            if of_class.spawners is not None or of_class.to_date + of_class.expected > low_run:
                return by_class
    return {size_class: removals}


def classes_add_up(state: StockState, as_of: date) -> bool:
    """Whether there are several size classes, all forecast on the same basis as the whole run, so that they add up."""
    if len(state.classes) < 2:
        return False
    try:
        return len({state.forecast(name, as_of).is_census_run for name in state.served_classes}) == 1
    except RuncastError:
        return False


def target_forecast(state: StockState, size_class: str, as_of: date) -> TargetForecast | None:
    level = level_for(state, state.rules_on(as_of).targets, size_class)
    return level_forecast(state, level, as_of) if level else None


def point_forecasts(state: StockState, size_class: str, as_of: date) -> dict[str, TargetForecast]:
    """The reference points for a size class. If the class has any of its own, the whole run's are left out."""
    rules = state.rules_on(as_of)
    levels = {name: level for name in POINTS if (level := named_level(state, rules, name, size_class))}
    of_class = {name: level for name, level in levels.items() if level.size_class == size_class}
    return {name: level_forecast(state, level, as_of) for name, level in (of_class or levels).items()}
