"""A season's removals: those recorded so far, and those still expected."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta

from forecasts.core.evidence import ALL
from forecasts.core.result import Forecast
from forecasts.harvest.advice import Quota
from forecasts.harvest.removals import BelowCensus, Removals
from jobs.stocks.assessed import saved_spawners
from jobs.stocks.state import Deaths, StockState

RECENT_SEASONS = 5  # a judgement: the seasons whose removal rates stand in for this one's
LAST_REPORT = timedelta(days=14)  # a judgement: removals reported this close to the season's end are complete


def known_through(state: StockState, as_of: date) -> date:
    """In the current season the last day with a count stands for the present: later decisions count."""
    present = as_of == state.last_count and state.window.season_of(as_of) == state.window.season_of(state.today)
    return state.today if present else as_of


def recorded(state: StockState, season: int, as_of: date) -> list[Deaths]:
    return [one for one in state.deaths.get(season, ()) if one.day <= as_of]


def deaths_by_fishery(state: StockState, as_of: date) -> dict[str, dict[str, float]]:
    """The season's deaths so far, by fishery and size class. A fishery in the settings goes by its id.

    The last day with a count stands for the present, so it also sees the catches reported since.
    """
    found: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    if len(state.removals):
        through = state.today if state.last_count and as_of in (state.last_count, state.default_day) else as_of
        for one in recorded(state, state.window.season_of(as_of), through):
            found[one.fishery][one.size_class] += one.fish
    return found


def season_quotas(state: StockState, as_of: date) -> list[Quota]:
    """Each fishery's harvest targets as they stood on that day, with what it had taken."""
    if not state.stock.fisheries:
        return []
    season, through = state.window.season_of(as_of), known_through(state, as_of)
    decided = {
        (one.fishery, one.size_class): one.target
        for one in state.decisions
        if one.target is not None and one.season == season and one.day <= through
    }
    deaths = deaths_by_fishery(state, as_of)
    return [
        Quota(
            fishery.id,
            size_class,
            preseason,
            fishery.steps_for(size_class),
            decided.get((fishery.id, size_class), preseason),
            _taken(state, size_class, as_of, deaths[fishery.id]),
            fishery.is_below,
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

    Where the run is what the census sees, the fisheries below it are kept apart.
    """
    below = fisheries_below(state) if forecast.is_census_run else set()
    taken = {
        name: class_share(state, forecast, fish) for name, fish in deaths_by_fishery(state, forecast.as_of).items()
    }
    taken_below = sum(fish for name, fish in taken.items() if name in below)
    to_date = sum(fish for name, fish in taken.items() if name not in below)
    if (spawners := saved_spawners(state, forecast)) is not None:
        lost = max(forecast.distribution.median - spawners, 0)
        return Removals(lost, below=BelowCensus(taken_below), spawners=spawners)
    if taken and _all_reported(state, forecast):
        return Removals(to_date, below=BelowCensus(taken_below))

    quotas = season_quotas(state, forecast.as_of)
    unfilled, beyond = _planned(state, forecast, [quota for quota in quotas if quota.fishery not in below])
    unfilled_below, beyond_below = _planned(state, forecast, [quota for quota in quotas if quota.fishery in below])
    below_census = BelowCensus(taken_below, unfilled_below, _passed(forecast) if below else 0.0)
    if (declared := declared_removals(state, forecast)) is not None:
        above_census = declared + beyond + beyond_below - taken_below - unfilled_below
        return Removals(to_date, max(unfilled, above_census - to_date), below=below_census)
    return Removals(to_date, unfilled, recent_rates(state, forecast), beyond, below_census)


def fisheries_below(state: StockState) -> set[str]:
    return {fishery.id for fishery in state.stock.fisheries.values() if fishery.is_below}


def declared_removals(state: StockState, forecast: Forecast) -> float | None:
    """The class's `expected_removals`, if they say anything of it."""
    declared = state.stock.expected_removals
    if declared and (forecast.size_class == ALL or {forecast.size_class, ALL} & declared.keys()):
        return class_share(state, forecast, declared)
    return None


def _planned(state: StockState, forecast: Forecast, quotas: Iterable[Quota]) -> tuple[float, float]:
    """The class's fish that these quotas have yet to take, and those beyond their pre-season figures."""
    unfilled = beyond = 0.0
    for quota in quotas:
        share = class_share(state, forecast, {quota.size_class: 1})
        unfilled += share * quota.unfilled
        beyond += share * (quota.committed - quota.preseason)
    return unfilled, beyond


def _passed(forecast: Forecast) -> float:
    """The fish of the run that are past the census. Annual returns are taken to pass as the counts do."""
    if forecast.is_census_run:
        return forecast.count_to_date + forecast.estimated_to_date
    return forecast.distribution.median * forecast.timing.share_passed[1] if forecast.timing else 0.0


def out_of_reach_below(state: StockState, forecast: Forecast) -> float:
    """The fish that no further harvest below the census can take: those past it, and those already promised."""
    quotas = [quota for quota in season_quotas(state, forecast.as_of) if quota.is_below]
    return _passed(forecast) + _planned(state, forecast, quotas)[0]


def _all_reported(state: StockState, forecast: Forecast) -> bool:
    """The season is over, and removals were reported up to its end, or to the end of a finished count."""
    if not state.is_over(forecast.as_of):
        return False
    end = state.window.end(forecast.season)
    needed = (forecast.closed and forecast.data_through) or end
    return any(one.day >= needed - LAST_REPORT for one in recorded(state, forecast.season, max(forecast.as_of, end)))


def class_share(state: StockState, forecast: Forecast, fish: Mapping[str, float]) -> float:
    """The fish that fall to the forecast's class. Those with no class are shared in proportion to the returns."""
    if forecast.size_class == ALL:
        return float(sum(fish.values()))
    unsized = fish.get(ALL, 0.0)
    if unsized and len(state.classes) > 1:
        whole = state.forecast(ALL, forecast.as_of).distribution.median
        unsized *= min(1.0, forecast.distribution.median / whole) if whole > 0 else 1.0
    return float(fish.get(forecast.size_class, 0.0) + unsized)


def recent_rates(state: StockState, forecast: Forecast) -> tuple[float, ...]:
    """The share of the returns that did not spawn, in each of the latest earlier seasons that give both."""
    spawners = state.saved("spawners", forecast.size_class)
    both = [(spawners[year], fish) for year, fish in sorted(forecast.past_returns.items()) if year in spawners]
    recent = tuple(max(0.0, 1 - spawned / fish) for spawned, fish in both if fish > 0)[-RECENT_SEASONS:]
    return recent if any(recent) else ()
