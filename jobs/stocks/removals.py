"""A season's removals: those recorded so far, and those still expected."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date, timedelta

import pandas as pd

from forecasts.core.evidence import ALL
from forecasts.core.result import Forecast
from forecasts.harvest.advice import PlannedRemovals, Quota
from forecasts.harvest.targets import Removals
from jobs.stocks.state import StockState

RECENT_SEASONS = 5  # a judgement: the seasons whose removal rates stand in for this one's
LAST_REPORT = timedelta(days=14)  # a judgement: removals reported this close to the season's end are complete


def known_through(state: StockState, as_of: date) -> date:
    """In the current season the last day with a count stands for the present: later decisions count."""
    present = as_of == state.last_count and state.window.season_of(as_of) == state.window.season_of(state.today)
    return state.today if present else as_of


def recorded(state: StockState, season: int, as_of: date) -> pd.DataFrame:
    """The season's removal rows up to a day, with `deaths`: the fish kept, and the released fish that die."""
    rows = state.removals
    days = [day.date() for day in rows["date"]]
    rows = rows.loc[[day <= as_of and state.window.season_of(day) == season for day in days]]
    return rows.assign(deaths=rows["kept"].fillna(0) + state.stock.release_mortality * rows["released"].fillna(0))


def deaths_by_fishery(state: StockState, as_of: date) -> dict[str, dict[str, float]]:
    """The season's deaths so far, by fishery and size class. A fishery in the settings goes by its id.

    The last day with a count stands for the present, so it also sees the catches reported since.
    """
    found: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    if len(state.removals):
        through = state.today if as_of == state.last_count else as_of
        ids = state.stock.fishery_ids()
        rows = recorded(state, state.window.season_of(as_of), through)
        for name, size_class, deaths in zip(
            *(rows[c].tolist() for c in ("fishery", "size_class", "deaths")), strict=True
        ):
            found[ids.get(name.strip().casefold(), name)][size_class] += deaths
    return found


def season_quotas(state: StockState, as_of: date) -> list[Quota]:
    """Each fishery's harvest targets as they stood on that day, with what it had taken."""
    if not state.stock.fisheries:
        return []
    season, through = state.window.season_of(as_of), known_through(state, as_of)
    decided = {(d.fishery, d.size_class): d.target for d in state.decisions if d.season == season and d.day <= through}
    deaths = deaths_by_fishery(state, as_of)
    return [
        Quota(
            fishery.id,
            size_class,
            preseason,
            fishery.steps_for(size_class),
            decided.get((fishery.id, size_class), preseason),
            _taken(state, size_class, as_of, deaths[fishery.id]),
        )
        for fishery in state.stock.fisheries.values()
        for size_class, preseason in fishery.targets.items()
    ]


def _taken(state: StockState, size_class: str, as_of: date, deaths: dict[str, float]) -> float:
    if size_class == ALL:
        return float(sum(deaths.values()))
    if deaths.get(ALL) and size_class in state.classes:
        return class_share(state, state.forecast(size_class, as_of), deaths)
    return deaths.get(size_class, 0.0)


def season_removals(state: StockState, forecast: Forecast) -> Removals:
    """The whole season's removals are `expected_removals`, or else a share of the run like that of recent seasons.

    Either is taken to include the fisheries' pre-season targets, so that none is counted twice and the rest stays:

        removals = sum of max(target, taken) + max(other removals so far, whole season - pre-season targets)
    """
    by_fishery = deaths_by_fishery(state, forecast.as_of).values()
    to_date = sum(class_share(state, forecast, deaths) for deaths in by_fishery)
    if by_fishery and _all_reported(state, forecast):
        return Removals(to_date)
    unfilled = beyond = 0.0
    for quota in season_quotas(state, forecast.as_of):
        share = class_share(state, forecast, {quota.size_class: 1})
        unfilled += share * quota.unfilled
        beyond += share * (quota.committed - quota.preseason)
    declared = state.stock.expected_removals
    if declared and (forecast.size_class == ALL or {forecast.size_class, ALL} & declared.keys()):
        return Removals(to_date, max(unfilled, class_share(state, forecast, declared) + beyond - to_date))
    return PlannedRemovals(to_date, unfilled, _recent_rates(state, forecast), beyond)


def _all_reported(state: StockState, forecast: Forecast) -> bool:
    """The season is over, and removals were reported up to its end, or to the end of a finished count."""
    end = state.window.end(forecast.season)
    if forecast.as_of < end:
        return False
    needed = (forecast.closed and forecast.data_through) or end
    return bool((recorded(state, forecast.season, forecast.as_of)["date"] >= pd.Timestamp(needed - LAST_REPORT)).any())


def class_share(state: StockState, forecast: Forecast, fish: Mapping[str, float]) -> float:
    """The fish that fall to the forecast's class. Those with no class are shared in proportion to the returns."""
    if forecast.size_class == ALL:
        return float(sum(fish.values()))
    unsized = fish.get(ALL, 0.0)
    if unsized and len(state.classes) > 1:
        whole = state.forecast(ALL, forecast.as_of).distribution.median
        unsized *= min(1.0, forecast.distribution.median / whole) if whole > 0 else 1.0
    return float(fish.get(forecast.size_class, 0.0) + unsized)


def _recent_rates(state: StockState, forecast: Forecast) -> tuple[float, ...]:
    """The share of the returns that did not spawn, in each of the latest earlier seasons that give both."""
    annual = state.evidence.annual
    columns = (annual[name].tolist() for name in ("year", "size_class", "quantity", "value"))
    spawners = {
        (year, size): value for year, size, quantity, value in zip(*columns, strict=True) if quantity == "spawners"
    }
    shares = []
    for year, returns in sorted(forecast.past_returns.items()):
        classes = (
            [forecast.size_class]
            if (year, forecast.size_class) in spawners or forecast.size_class != ALL
            else state.classes
        )
        if returns > 0 and classes and all((year, size) in spawners for size in classes):
            shares.append(max(0.0, 1 - sum(spawners[year, size] for size in classes) / returns))
    recent = tuple(shares[-RECENT_SEASONS:])
    return recent if any(recent) else ()
