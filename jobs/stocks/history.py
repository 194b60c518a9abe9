"""Finished seasons, each judged by the target or reference point that applied in it."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from statistics import fmean

import numpy as np

from forecasts.core.annual import ByYear
from forecasts.core.evidence import ALL, RESULTS
from forecasts.core.messages import RuncastError
from forecasts.harvest.targets import LAST_SEASONS, JudgedSeason
from forecasts.origin import WILD, Origins
from jobs.stocks.catches import class_share, deaths_by_fishery
from jobs.stocks.levels import Level, classes_add_up, level_forecast, named_level
from jobs.stocks.removals import declared_removals, fisheries_below, recent_rates
from jobs.stocks.state import StockState, once_per_state


@once_per_state
def _origins(state: StockState, size_class: str) -> Origins | None:
    return Origins.of(state.evidence, size_class, state.window, state.today)


@dataclass(frozen=True)
class History:
    """A stock's finished seasons as they were known on `as_of`. That day's season is included once it has closed.

    `with_later` adds every figure saved for that season and later ones. Without `use_counts`, only saved figures are
    used.
    """

    state: StockState
    as_of: date
    with_later: bool = False
    use_counts: bool = True

    @property
    def _this_season(self) -> int:
        return self.state.window.season_of(self.as_of)

    def _saved(self, quantity: str, size_class: str) -> ByYear:
        """The annual table's figures. They cover whole seasons, so a stock that is judged on a period has none."""
        return {} if self.state.stock.options.period else self.state.saved(quantity, size_class)

    def seasons(self, size_class: str) -> list[int]:
        """The seasons that may have a result."""
        years = {year for unit in RESULTS for name in (size_class, ALL) for year in self._saved(unit, name)}
        with suppress(RuncastError):
            if self.use_counts:
                years |= {*self.state.forecast(size_class, self.as_of).past_returns, self._this_season}
        return sorted(years)

    def last(self, level_name: str, size_class: str, count: int = LAST_SEASONS) -> list[JudgedSeason]:
        """Judge the last `count` finished seasons, leaving out any that cannot be judged."""
        now = self._this_season
        this_season = self.judged(level_name, size_class, [now])
        return self.judged(level_name, size_class, range(now - count + len(this_season), now)) + this_season

    def judged(self, level_name: str, size_class: str, seasons: Iterable[int]) -> list[JudgedSeason]:
        """Judge seasons against a level. A season is left out if it had no such level, or has no result in its unit."""
        state, outcomes = self.state, []
        for season in seasons:
            with suppress(RuncastError):
                level = named_level(state, state.stock.rules_in(season), level_name, size_class)
                if level and (result := self.result(level, season)) is not None:
                    is_derived = level.unit != "returns" and season not in self._saved(level.unit, level.size_class)
                    outcomes.append(JudgedSeason(season, level.unit, result, level.figure, is_derived))
        return outcomes

    def result(self, level: Level, season: int) -> float | None:
        """A season's result in the level's unit: the saved figure, or else one derived from its spawners or returns."""
        saved = self._saved(level.unit, level.size_class).get(season)
        if saved is not None and (season < self._this_season or self.with_later):
            return self._that_counts(saved, level, season)
        if not self.use_counts:
            return None
        with suppress(RuncastError):
            if season < self._this_season:
                return self._that_counts(self._derived(level, season), level, season)
            if season == self._this_season and self.state.forecast(level.size_class, self.as_of).closed:
                closed = level_forecast(self.state, level, self.as_of).taken_as_exact().distribution()
                return closed.median if closed.is_certain else None
        return None

    def _that_counts(self, result: float | None, level: Level, season: int) -> float | None:
        """The part of a result that counts toward the level.

        If only wild fish count, this is their part, which is None for a season with no recorded origins.
        """
        if result is None or self.state.stock.origin != "wild":
            return result
        by_origin = np.zeros(2)
        for name, per_fish in level.per_fish.items():
            if origins := _origins(self.state, name):
                by_origin += per_fish * origins.fish[origins.seasons == season].sum(axis=(0, 1))
        return float(result * by_origin[WILD] / by_origin.sum()) if by_origin.any() else None

    def _derived(self, level: Level, season: int) -> float | None:
        total = 0.0
        for name, per_fish in level.per_fish.items():
            fish = self._returns(name, season) if level.unit == "returns" else self._spawners(name, season)
            if fish is None:
                return None
            total += per_fish * fish
        return total

    def _returns(self, size_class: str, season: int) -> float | None:
        saved = self._saved("returns", size_class).get(season)
        return self.state.forecast(size_class, self.as_of).past_returns.get(season) if saved is None else saved

    def _spawners(self, size_class: str, season: int) -> float | None:
        """A season's spawners. They are derived only for seasons after the last saved figure, so a gap stays a gap."""
        saved = self._saved("spawners", size_class)
        if any(season <= year < self._this_season for year in saved):
            return saved.get(season)
        if (returns := self._returns(size_class, season)) is None:
            return None
        removals = self._removals(size_class, season, returns)
        if size_class == ALL and removals and classes_add_up(self.state, self.as_of):
            by_class = [self._spawners(name, season) for name in self.state.classes]
            if 0 in by_class and None not in by_class:  # a class can lose no more fish than it had
                return sum(filter(None, by_class))
        return max(returns - removals, 0)

    def _removals(self, size_class: str, season: int, returns: float) -> float:
        """A season's recorded removals. If none were recorded, the removals that a forecast would allow for."""
        state, forecast = self.state, self.state.forecast(size_class, self.as_of)
        is_census_run = forecast.is_census_run and season not in self._saved("returns", size_class)
        below = fisheries_below(state) if is_census_run else set()
        if recorded := deaths_by_fishery(state, state.window.end(season)):
            return sum(class_share(state, forecast, fish) for name, fish in recorded.items() if name not in below)
        planned = {
            fishery.id: class_share(state, forecast, fishery.targets) for fishery in state.stock.fisheries.values()
        }
        planned_below = sum(fish for name, fish in planned.items() if name in below)
        declared = declared_removals(state, forecast)
        usual = returns * fmean(recent_rates(state, forecast) or [0]) if declared is None else declared - planned_below
        return max(usual, sum(planned.values()) - planned_below)
