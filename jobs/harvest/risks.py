"""Find the targets and caps that a harvest affects, and build its `HarvestRisk`."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date

from forecasts.core.distribution import Distribution
from forecasts.core.evidence import ALL
from forecasts.core.messages import RuncastError
from forecasts.harvest.cap import CautiousZone, RemovalCap
from forecasts.harvest.removals import Removals
from forecasts.harvest.risk import HarvestRisk
from forecasts.harvest.targets import ClassContribution, TargetForecast
from jobs.settings.rules import Rules
from jobs.stocks.levels import Level, classes_add_up, level_for, level_forecast, point_forecasts
from jobs.stocks.removals import fisheries_below, out_of_reach_below, season_removals
from jobs.stocks.state import StockState, once_per_state


@once_per_state
def harvest_risk_for(state: StockState, size_class: str, as_of: date) -> HarvestRisk | None:
    """The risk of a further harvest of one size class, or None if no target applies to it.

    A harvest of `all` is unsorted, so it has the same mix of classes as the run.
    """
    size_class, rules = forecast_class(state, size_class), state.rules_on(as_of)
    targets = {
        name: level_forecast(state, level, as_of, after_removals=True)  # a target on returns is the fish to leave
        for name in _bearing_on(state, size_class, rules.protected.by_class)
        if (level := level_for(state, rules.protected, name))
    }
    if not targets:
        return None
    left = _fish_left(state, size_class, as_of)
    caps = _caps(state, rules, size_class, as_of)
    classes = {*caps, *(name for target in targets.values() for name in target.parts)}
    return HarvestRisk(
        targets,
        _run_mix(state, as_of) if size_class == ALL and classes != {ALL} else {size_class: 1.0},
        left.distribution(),
        caps,
        _arriving(state, left) if fisheries_below(state) else None,
    )


def _fish_left(state: StockState, size_class: str, as_of: date) -> TargetForecast:
    return level_forecast(state, Level("spawners", 0, {forecast_class(state, size_class): 1.0}), as_of)


def taken_as_exact(state: StockState, harvest_risk: HarvestRisk, size_class: str, as_of: date) -> HarvestRisk:
    """Return the harvest risk as it would be if the annual figures had no error."""
    return replace(
        harvest_risk,
        targets={name: target.taken_as_exact() for name, target in harvest_risk.targets.items()},
        left=_fish_left(state, size_class, as_of).taken_as_exact().distribution(),
        caps={name: cap.taken_as_exact() for name, cap in harvest_risk.caps.items()},
    )


def _bearing_on(state: StockState, size_class: str, with_a_rule: Iterable[str]) -> list[str]:
    """The size classes, among those with a rule, that a harvest of this class takes fish from."""
    names = list(with_a_rule)
    if size_class != ALL:
        return [name for name in (size_class, ALL) if name in names]
    return names if state.classes or not names else [ALL]


def _caps(state: StockState, rules: Rules, size_class: str, as_of: date) -> dict[str, RemovalCap]:
    """The caps on a harvest: one for the class harvested, and one for each affected class with a target or a point."""
    if rules.max_removal_rate is None:
        return {}
    names = [size_class]
    if classes_add_up(state, as_of):
        names += _bearing_on(state, size_class, (name for name in rules.size_classes if name in state.served_classes))
    elif len(state.classes) > 1:  # the removals can only be set against the whole run
        names = [ALL]
    caps = {}
    for name in dict.fromkeys(names):
        forecast = state.forecast(name, as_of)
        scopes = [name, ALL] if ALL in (*rules.points["limit"].by_class, *rules.points["upper"].by_class) else [name]
        zones = (_cautious_zone(state, scope, as_of) for scope in dict.fromkeys(scopes))
        fish = ClassContribution(forecast, season_removals(state, name, as_of))
        caps[name] = RemovalCap(rules.max_removal_rate, fish, tuple(filter(None, zones)))
    return caps


def _cautious_zone(state: StockState, size_class: str, as_of: date) -> CautiousZone | None:
    points = point_forecasts(state, size_class, as_of)
    if not {"limit", "upper"} <= points.keys():
        return None
    limit = level_for(state, state.rules_on(as_of).points["limit"], size_class)
    assert limit
    run = level_forecast(state, limit, as_of, after_removals=True).before_fishing()
    return CautiousZone(run, points["upper"].level)


def _arriving(state: StockState, left: TargetForecast) -> Distribution:
    parts = {
        name: replace(part, removals=Removals(out_of_reach_below(state, part.forecast)))
        for name, part in left.parts.items()
    }
    return replace(left, parts=parts).distribution()


def forecast_class(state: StockState, size_class: str) -> str:
    """The size class whose forecast is used for this class: the class itself if it has data, or else the whole run."""
    return size_class if size_class in state.classes else state.served_classes[-1]


def risks_by_class(state: StockState, size_classes: Iterable[str], as_of: date) -> dict[str, HarvestRisk]:
    """The harvest risk of each size class that has data, a target and a forecast."""
    risks = {}
    for name in dict.fromkeys(size_classes):
        with suppress(RuncastError):
            if name in (ALL, *state.classes) and (harvest_risk := harvest_risk_for(state, name, as_of)):
                risks[name] = harvest_risk
    return risks


def run_mix(state: StockState, as_of: date) -> dict[str, float] | None:
    """Each size class's share of the median run. None where the run is not sorted, or a class has no forecast."""
    with suppress(RuncastError):
        return _run_mix(state, as_of) or None
    return None


def _run_mix(state: StockState, as_of: date) -> dict[str, float]:
    medians = {name: max(state.forecast(name, as_of).distribution.median, 1) for name in state.classes}
    return {name: median / sum(medians.values()) for name, median in medians.items()}
