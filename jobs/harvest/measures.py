"""The conditions of a fishery's measures on one day, and the measure that was last recommended."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from forecasts.core.calendar import in_year
from forecasts.core.evidence import ALL
from forecasts.core.messages import RuncastError
from forecasts.core.target import meets
from forecasts.harvest.plan import MeasureRule
from forecasts.harvest.risk import Deaths
from forecasts.harvest.targets import TargetForecast
from jobs.settings.fisheries import Fishery, Measure
from jobs.stocks.history import History
from jobs.stocks.levels import level_forecast, named_level
from jobs.stocks.standing import Standing
from jobs.stocks.state import StockState


@dataclass(frozen=True)
class JudgedMeasure:
    """One measure's conditions on one day, for its worst size class and the worst answer to the open questions.

    needed            the chance of reaching its level that the measure needs
    years_met         the number of recent seasons that reached that level
    level             the forecast in the unit of that level. None if there is no level, or it cannot be judged
    chance            the chance of reaching the level, after the measure's own deaths
    deaths            the deaths that the measure would cause from now on, or None if they are not known
    chance_of_target  the chance of meeting the stock's target under the measure
    """

    measure: Measure
    day: date
    first_day: date | None
    needed: float
    years_met: int = 0
    level: TargetForecast | None = None
    chance: float = 1.0
    deaths: Deaths | None = None
    chance_of_target: float | None = None

    @property
    def has_begun(self) -> bool:
        return self.first_day is None or self.day >= self.first_day

    @property
    def has_record(self) -> bool:
        return self.years_met >= (self.measure.years_met or 0)

    @property
    def holds(self) -> bool:
        return self.has_begun and self.has_record and meets(self.chance, self.needed)

    def completed(self, rule: MeasureRule) -> MeasureRule:
        """Add this measure's conditions to its rule in the plan."""
        return replace(rule, is_open=self.has_begun and self.has_record, needed=self.needed)


def conditions_of(standing: Standing, measure: Measure, risk: float) -> JudgedMeasure:
    """Judge the conditions of a measure that do not depend on the forecast."""
    state = standing.state

    def years_met(reading: StockState, day: date) -> int:
        assert measure.above
        history = History(reading, day)
        records = (history.last(measure.above, name, measure.of_last) for name in level_classes(reading, measure, day))
        return min(sum(season.met for season in record) for record in records)

    return JudgedMeasure(
        measure,
        state.known_through(standing.day),
        first_day(state, measure, standing.season),
        needed=0.0 if measure.above is None else measure.chance or 1 - risk,
        years_met=min(met or 0 for met in standing.by_each_reading(years_met)) if measure.years_met else 0,
    )


def levels_needed(state: StockState, measure: Measure, as_of: date) -> list[TargetForecast]:
    """The levels that a measure needs, or none if any of them cannot be judged.

    They are judged after removals, as the risk is, even where they are set on returns.
    """
    if measure.above is not None:
        with suppress(RuncastError):
            rules, classes = state.rules_on(as_of), level_classes(state, measure, as_of)
            levels = [level for name in classes if (level := named_level(state, rules, measure.above, name))]
            if len(levels) == len(classes):
                return [level_forecast(state, level, as_of, after_removals=True) for level in levels]
    return []


def level_classes(state: StockState, measure: Measure, as_of: date) -> list[str]:
    """The size classes that must each reach the measure's level: the one that it names, and any other that it kills."""
    if measure.above is None:
        return []
    with_level = list(state.rules_on(as_of).level(measure.above).by_class) if state.classes else []
    if measure.size_class:
        killed = [name for name in with_level if measure.deaths.get(name)]
        return list(dict.fromkeys([measure.size_class, *killed]))
    return with_level or [ALL]


def first_day(state: StockState, measure: Measure, season: int) -> date | None:
    if measure.first_day is None:
        return None
    day = in_year(season, measure.first_day)
    return day if state.window.season_of(day) == season else in_year(season + 1, measure.first_day)


def rules_digest(state: StockState, fishery: Fishery, as_of: date, risk: float) -> str:
    """A digest of the settings behind a recommended measure, so that the measure is forgotten when they change."""
    return hashlib.sha256(repr((fishery.id, fishery.measures, state.rules_on(as_of), risk)).encode()).hexdigest()[:16]
