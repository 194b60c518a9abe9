"""The spawners of a closed season, from the figures that were saved for it, and the error of such figures."""

from collections.abc import Mapping
from dataclasses import replace

from forecasts.core.annual import AnnualTable
from forecasts.core.evidence import ALL, ANNUAL_ERRORS
from forecasts.core.result import Forecast
from forecasts.harvest.targets import ClassContribution, Unit
from jobs.stocks.state import StockState


def saved_spawners(state: StockState, forecast: Forecast) -> float | None:
    """The spawners saved for a size class, or its share of those saved for all sizes. None until it is assessed."""
    if not forecast.closed or state.season_on(forecast.as_of).assessed_from is None:
        return None
    saved = _own_spawners(state, forecast.size_class, forecast.season)
    if saved is not None or len(state.classes) < 2:
        return saved
    by_class = _spawners_by_class(state, forecast)
    if forecast.size_class != ALL:
        return by_class.get(forecast.size_class)
    return sum(by_class.values()) if len(by_class) == len(state.classes) else None


def with_saved_error(state: StockState, part: ClassContribution, unit: Unit) -> ClassContribution:
    """Add the error of the annual spawners or eggs to a contribution, if a result in this unit depends on them.

    A closed season takes the error of its own figure. In an open season, the error that all years share is used only if
    the returns have none. The spawners' error is then used only if past spawners give the removal rates.
    """
    if not any(error in state.evidence.annual for error in ANNUAL_ERRORS):
        return part
    forecast, annual = part.forecast, AnnualTable.of(state.evidence.annual)
    about = forecast.size_class, forecast.season
    if part.removals.spawners is not None:
        spawners, eggs = annual.whole_sd("spawners", *about), annual.whole_sd("eggs", *about)
        eggs *= unit == "eggs" or forecast.season not in state.saved("spawners", forecast.size_class)
    elif forecast.assessment_sd:
        return part
    else:
        spawners = annual.common_sd("spawners", *about) if part.removals.recent_rates else 0.0
        eggs = annual.common_sd("eggs", *about) if unit == "eggs" else 0.0
    return replace(part, survivors_sd=eggs or spawners)


def is_apportioned(state: StockState, forecast: Forecast) -> bool:
    return forecast.size_class != ALL and _own_spawners(state, forecast.size_class, forecast.season) is None


def _own_spawners(state: StockState, size_class: str, season: int) -> float | None:
    spawners, eggs = (state.saved(unit, size_class).get(season) for unit in ("spawners", "eggs"))
    per_fish = state.stock.eggs_per_fish.get(size_class)
    return eggs / per_fish if spawners is None and eggs is not None and per_fish else spawners


def _spawners_by_class(state: StockState, forecast: Forecast) -> dict[str, float]:
    """Each size class's spawners. Classes with no figure share the rest of the total in proportion to their runs."""
    saved = {name: _own_spawners(state, name, forecast.season) for name in state.classes}
    known = {name: fish for name, fish in saved.items() if fish is not None}
    units: dict[str, Mapping[str, float]] = {"spawners": dict.fromkeys(saved, 1), "eggs": state.stock.eggs_per_fish}
    for unit, per_fish in units.items():
        whole = state.saved(unit, ALL).get(forecast.season)
        if whole is not None and saved.keys() <= per_fish.keys():
            runs = {
                name: state.forecast(name, forecast.as_of).distribution.median for name in saved if name not in known
            }
            rest = max(whole - sum(fish * per_fish[name] for name, fish in known.items()), 0)
            survival = rest / (sum(fish * per_fish[name] for name, fish in runs.items()) or 1)
            return known | {name: survival * fish for name, fish in runs.items()}
    return known
