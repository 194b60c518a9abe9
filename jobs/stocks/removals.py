"""A season's removals: those recorded so far, and those still expected."""

from collections.abc import Iterable
from datetime import date, timedelta

from forecasts.core.evidence import ALL
from forecasts.core.result import Forecast
from forecasts.harvest.removals import BelowCensus, Removals
from forecasts.phase import has_ended
from jobs.stocks.assessed import saved_spawners
from jobs.stocks.catches import class_share, deaths_by_fishery, recorded
from jobs.stocks.freshness import overdue_catches
from jobs.stocks.in_force import InForce, fisheries_on
from jobs.stocks.state import StockState, once_per_state

RECENT_SEASONS = 5  # a judgement: the seasons whose removal rates stand in for this one's
LAST_REPORT = timedelta(days=14)  # a judgement: removals reported this close to the season's end are complete


@once_per_state
def season_removals(state: StockState, size_class: str, as_of: date) -> Removals:
    """Work out a size class's removals for the season, from `expected_removals` or else from recent seasons' rates.

    Both are assumed to include the fisheries' pre-season plans, so that no death is counted twice:

        removals = the fisheries' deaths, so far and to come + max(other deaths so far, whole season - planned)

    If the run is defined as the fish that reach the census, the fisheries below the census are kept separate.
    """
    forecast = state.forecast(size_class, as_of)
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

    fisheries = fisheries_on(state, as_of)
    unfilled, beyond = _planned(
        state, forecast, [in_force for in_force in fisheries if in_force.fishery.id not in below]
    )
    unfilled_below, beyond_below = _planned(
        state, forecast, [in_force for in_force in fisheries if in_force.fishery.id in below]
    )
    unlisted = (late for name, late in overdue_catches(state, as_of).items() if name not in state.stock.fisheries)
    unfilled += sum(class_share(state, forecast, late.presumed) for late in unlisted)
    if forecast.catch_below_estimated:  # this catch is in the run, and uses up part of those fisheries' plans
        in_reach = _planned(state, forecast, [in_force for in_force in fisheries if in_force.fishery.is_below])[0]
        unfilled += max(forecast.catch_below_estimated - in_reach, 0)
    below_census = BelowCensus(taken_below, unfilled_below, _passed(forecast) if below else 0.0)
    if (declared := declared_removals(state, forecast)) is not None:
        above_census = declared + beyond + beyond_below - taken_below - unfilled_below
        return Removals(to_date, max(unfilled, above_census - to_date), below=below_census)
    return Removals(to_date, unfilled, recent_rates(state, forecast), beyond, below_census)


def fisheries_below(state: StockState) -> set[str]:
    return {fishery.id for fishery in state.stock.fisheries.values() if fishery.is_below}


def declared_removals(state: StockState, forecast: Forecast) -> float | None:
    """The `expected_removals` for the forecast's size class, or None if the setting does not cover that class."""
    declared = state.stock.expected_removals
    if declared and (forecast.size_class == ALL or {forecast.size_class, ALL} & declared.keys()):
        return class_share(state, forecast, declared)
    return None


def _planned(state: StockState, forecast: Forecast, fisheries: Iterable[InForce]) -> tuple[float, float]:
    """The deaths that these fisheries have yet to cause or report, and their deaths beyond the pre-season plans."""
    to_come = beyond = 0.0
    for in_force in fisheries:
        to_come += class_share(state, forecast, in_force.plan.deaths_to_come()) + class_share(
            state, forecast, in_force.unreported
        )
        beyond += class_share(state, forecast, in_force.beyond_preseason())
    return to_come, beyond


def _passed(forecast: Forecast) -> float:
    """The fish that have passed the census. Annual returns are assumed to have the same timing as the counts."""
    if forecast.is_census_run or forecast.catch_below is not None:
        return forecast.count_to_date + forecast.estimated_to_date
    return forecast.distribution.median * forecast.timing.share_passed[1] if forecast.timing else 0.0


def out_of_reach_below(state: StockState, forecast: Forecast) -> float:
    """The fish that a further harvest below the census cannot take, because they have passed it or are allocated."""
    below = [in_force for in_force in fisheries_on(state, forecast.as_of) if in_force.fishery.is_below]
    return _passed(forecast) + _planned(state, forecast, below)[0]


def _all_reported(state: StockState, forecast: Forecast) -> bool:
    """Whether the season is over, and removals were reported up to its end or to the end of a finished count."""
    if not has_ended(state.phase(forecast.as_of)):
        return False
    end = state.window.end(forecast.season)
    needed = (forecast.closed and forecast.data_through) or end
    reports = recorded(state, forecast.season, max(forecast.as_of, end))
    return any(report.day >= needed - LAST_REPORT for report in reports)


def recent_rates(state: StockState, forecast: Forecast) -> tuple[float, ...]:
    """The share of the returns that did not spawn, in each of the latest earlier seasons that give both."""
    spawners = state.saved("spawners", forecast.size_class)
    both = [(spawners[year], fish) for year, fish in sorted(forecast.past_returns.items()) if year in spawners]
    recent = tuple(max(0.0, 1 - spawned / fish) for spawned, fish in both if fish > 0)[-RECENT_SEASONS:]
    return recent if any(recent) else ()
