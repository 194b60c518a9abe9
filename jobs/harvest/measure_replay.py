"""Replay the measures that would have been recommended in a past season, and check them against its result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from forecasts.harvest.advice import Situation, new_plans
from forecasts.harvest.outlook import Outlook
from forecasts.phase import has_ended
from jobs.harvest.measures import conditions_of, first_day, level_classes, levels_needed
from jobs.records.harvest import ReplayMeasureRecord
from jobs.settings.fisheries import Fishery, Measure
from jobs.stocks.history import History
from jobs.stocks.in_force import fisheries_on
from jobs.stocks.standing import standing_on
from jobs.stocks.state import StockState


def replay_measures(state: StockState, days: Sequence[date], risk: float) -> Iterator[ReplayMeasureRecord]:
    """Replay one season's measures, deciding on each of `days` and on each measure's first day."""
    for fishery in state.stock.fisheries.values():
        if fishery.measures:
            yield from _spells(state, fishery, days, risk)


def _spells(state: StockState, fishery: Fishery, days: Sequence[date], risk: float) -> Iterator[ReplayMeasureRecord]:
    season, by_name = state.window.season_of(days[0]), {rule.name: rule for rule in fishery.measures}
    openings = {day for rule in fishery.measures if (day := first_day(state, rule, season)) and day > days[0]}
    spell = None
    for day in sorted(day for day in {*days, *openings} if not has_ended(state.phase(day))):
        levels = {(fishery.id, m.name): levels_needed(state, m, day) for m in fishery.measures if m.above}
        if levels and not any(levels.values()):  # there was no forecast, or no such level yet
            continue
        last = spell.measure if spell else None
        name = _recommended(state, fishery, Outlook({}, levels), day, risk, last)
        if spell is None or name != last:
            met = _level_met(state, by_name[name], season) if name else None
            spell = ReplayMeasureRecord(season=season, fishery=fishery.id, first_day=day, measure=name, level_met=met)
            yield spell


def _recommended(
    state: StockState, fishery: Fishery, outlook: Outlook, day: date, risk: float, last: str | None
) -> str | None:
    """The measure recommended on one day, judged by its own conditions and deaths and not by the harvest targets."""
    plan = next(in_force.plan for in_force in fisheries_on(state, day) if in_force.fishery.id == fishery.id)
    judged = (conditions_of(standing_on(state, day), measure, risk) for measure in fishery.measures)
    rules = tuple(conditions.completed(rule) for conditions, rule in zip(judged, plan.measures, strict=True))
    free = replace(plan, quotas=tuple(quota for quota in plan.quotas if not quota.is_filled), measures=rules)
    return new_plans(Situation([free], [outlook], risk, last_recommended=lambda _: last))[fishery.id].measure


def _level_met(state: StockState, measure: Measure, season: int) -> bool | None:
    if measure.above is None:
        return None
    end = state.window.end(season)
    classes, history = level_classes(state, measure, end), History(state, max(end, state.last_day_with_data))
    judged = [outcome for name in classes for outcome in history.judged(measure.above, name, [season])]
    return all(outcome.met for outcome in judged) if len(judged) == len(classes) else None
