"""Total the reported catches by season and fishery, and per rod day at angling camps."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from datetime import date

from forecasts.core.annual import ByYear
from forecasts.core.evidence import ALL
from forecasts.core.result import Forecast
from jobs.stocks.state import Deaths, StockState


def recorded(state: StockState, season: int, as_of: date) -> list[Deaths]:
    return [report for report in state.deaths.get(season, ()) if report.day <= as_of]


def deaths_by_fishery(state: StockState, as_of: date) -> dict[str, dict[str, float]]:
    """The season's deaths so far, by fishery and size class. A fishery in the settings goes by its id."""
    deaths: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    if state.deaths:
        for report in recorded(state, state.window.season_of(as_of), state.reported_through(as_of)):
            deaths[report.fishery][report.size_class] += report.fish
    return deaths


def class_share(state: StockState, forecast: Forecast, fish: Mapping[str, float]) -> float:
    """The part of these fish that is in the forecast's size class. Unsorted fish are shared as the returns are."""
    if forecast.size_class == ALL:
        return float(sum(fish.values()))
    unsized = fish.get(ALL, 0.0)
    if unsized and len(state.classes) > 1:
        whole = state.forecast(ALL, forecast.as_of).distribution.median
        unsized *= min(1.0, forecast.distribution.median / whole) if whole > 0 else 1.0
    return float(fish.get(forecast.size_class, 0.0) + unsized)


def catches(state: StockState, fate: str) -> dict[tuple[str, str], ByYear]:
    """The fish "kept" or "released", by fishery and size class. A fishery in the settings goes by its id."""
    rows, ids = state.removals.dropna(subset=fate), state.stock.fishery_ids()
    by_fishery: dict[tuple[str, str], ByYear] = defaultdict(lambda: defaultdict(float))
    for day, name, size_class, fish in rows[["date", "fishery", "size_class", fate]].itertuples(index=False):
        by_fishery[ids.get(name.strip().casefold(), name), size_class][state.window.season_of(day.date())] += fish
    return {key: dict(by_year) for key, by_year in by_fishery.items() if any(by_year.values())}


def catch_per_rod_day(state: StockState, camps: Collection[str], size_class: str) -> ByYear:
    """These camps' catch divided by their rod days. A report with no rod days is left out, with its catch.

    Each size class of a report repeats the report's rod days. A camp's season with no row of the class is left out.
    """
    rows = state.counted[state.counted["site"].isin(camps)]
    rows = rows.assign(
        season=[state.window.season_of(day) for day in rows["end"].dt.date],
        own=rows["count"].where(rows["size_class"] == size_class),
    )
    reports = rows.groupby(["season", "site", "start", "end"]).agg(
        rod_days=("effort", "max"), every_class=("count", "sum"), own=("own", "max")
    )
    reports["fish"] = reports["own"].fillna(reports["every_class"]) if size_class == ALL else reports["own"]
    by_camp = reports[reports["rod_days"] > 0].groupby(["season", "site"])[["fish", "rod_days"]].sum(min_count=1)
    by_season = by_camp.dropna().groupby("season").sum()
    return (by_season["fish"] / by_season["rod_days"]).to_dict()
