"""The measures that would have been recommended in a past season, and whether the season bore them out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from forecasts.harvest.measures import recommend_measure
from jobs.harvest.measures import first_day, judge_measures, level_classes
from jobs.settings.fisheries import Fishery, Measure
from jobs.stocks.history import History
from jobs.stocks.state import StockState

MEASURE_COLUMNS = ("season", "fishery", "from", "measure", "level_met")


@dataclass(frozen=True)
class MeasureSpell:
    """A measure, from the day on which it was first recommended until the next one or the season's end.

    `level_met` says whether the season reached the measure's level. None where it names none, or that is not known.
    """

    season: int
    fishery: str
    first_day: date
    measure: str | None
    level_met: bool | None

    def document(self) -> dict[str, Any]:
        values = self.season, self.fishery, self.first_day.isoformat(), self.measure, self.level_met
        return dict(zip(MEASURE_COLUMNS, values, strict=True))


def replay_measures(state: StockState, days: Sequence[date], risk: float) -> Iterator[MeasureSpell]:
    """Decided on each of one season's `days`, and on each measure's first day."""
    for fishery in state.stock.fisheries.values():
        if fishery.measures:
            yield from _spells(state, fishery, days, risk)


def _spells(state: StockState, fishery: Fishery, days: Sequence[date], risk: float) -> Iterator[MeasureSpell]:
    season, by_name = state.window.season_of(days[0]), {one.name: one for one in fishery.measures}
    openings = {day for one in fishery.measures if (day := first_day(state, one, season)) and day > days[0]}
    spell = None
    for day in sorted(day for day in {*days, *openings} if not state.is_over(day)):
        judged = judge_measures(state, fishery, day, risk)
        with_a_level = [one for one in judged if one.measure.above]
        if with_a_level and not any(one.level for one in with_a_level):  # there was no forecast, or no such level yet
            continue
        last = spell.measure if spell else None
        name = recommend_measure([one.condition(day) for one in judged], last)
        if spell is None or name != last:
            met = _level_met(state, by_name[name], season) if name else None
            yield (spell := MeasureSpell(season, fishery.id, day, name, met))


def _level_met(state: StockState, measure: Measure, season: int) -> bool | None:
    if measure.above is None:
        return None
    end = state.window.end(season)
    classes, history = level_classes(state, measure, end), History(state, max(end, state.default_day))
    found = [one for name in classes for one in history.judged(measure.above, name, [season])]
    return all(one.met for one in found) if len(found) == len(classes) else None
