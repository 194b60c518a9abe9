"""Each season's catches by fishery, and its camps' catch per rod day."""

from collections import defaultdict
from collections.abc import Collection

from forecasts.core.annual import ByYear
from forecasts.core.evidence import ALL
from jobs.stocks.state import StockState


def catches(state: StockState, fate: str) -> dict[tuple[str, str], ByYear]:
    """The fish "kept" or "released", by fishery and size class. A fishery in the settings goes by its id."""
    rows, ids = state.removals.dropna(subset=fate), state.stock.fishery_ids()
    found: dict[tuple[str, str], ByYear] = defaultdict(lambda: defaultdict(float))
    for day, name, size_class, fish in rows[["date", "fishery", "size_class", fate]].itertuples(index=False):
        found[ids.get(name.strip().casefold(), name), size_class][state.window.season_of(day.date())] += fish
    return {key: dict(by_year) for key, by_year in found.items() if any(by_year.values())}


def catch_per_rod_day(state: StockState, camps: Collection[str], size_class: str) -> ByYear:
    """These camps' catch over their rod days. A report with no rod days is left out, with its catch.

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
