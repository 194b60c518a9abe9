"""A season's removals: those recorded so far, and those still expected."""

from collections.abc import Mapping
from datetime import date

import pandas as pd

from forecasts.evidence import ALL
from forecasts.result import Forecast
from forecasts.targets import Removals
from jobs.state import StockState

USUAL_SEASONS = 5


def recorded(state: StockState, season: int, as_of: date) -> pd.DataFrame:
    """The season's removal rows up to a day, with `deaths`: the fish kept, and the released fish that die."""
    rows = state.removals
    days = [day.date() for day in rows["date"]]
    rows = rows.loc[[day <= as_of and state.window.season_of(day) == season for day in days]]
    return rows.assign(deaths=rows["kept"].fillna(0) + state.stock.release_mortality * rows["released"].fillna(0))


def season_removals(state: StockState, forecast: Forecast) -> Removals:
    """The settings' `expected_removals` say what is still to come; without them, recent seasons stand in."""
    by_class: dict[str, float] = {}
    if len(state.removals):
        by_class = recorded(state, forecast.season, forecast.as_of).groupby("size_class")["deaths"].sum().to_dict()
    to_date = class_share(state, forecast, by_class)
    if by_class and forecast.as_of >= state.window.end(forecast.season):
        return Removals(to_date)
    declared = state.stock.expected_removals
    if declared and (forecast.size_class == ALL or {forecast.size_class, ALL} & declared.keys()):
        return Removals(to_date, max(0.0, class_share(state, forecast, declared) - to_date))
    return Removals(to_date, usual_shares=_usual_shares(state, forecast))


def class_share(state: StockState, forecast: Forecast, fish: Mapping[str, float]) -> float:
    """The fish that fall to the forecast's class. Those with no class are shared in proportion to the returns."""
    if forecast.size_class == ALL:
        return float(sum(fish.values()))
    unsized = fish.get(ALL, 0.0)
    if unsized and len(state.classes) > 1:
        whole = state.forecast(ALL, forecast.as_of).distribution.median
        unsized *= min(1.0, forecast.distribution.median / whole) if whole > 0 else 1.0
    return float(fish.get(forecast.size_class, 0.0) + unsized)


def _usual_shares(state: StockState, forecast: Forecast) -> tuple[float, ...]:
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
    recent = tuple(shares[-USUAL_SEASONS:])
    return recent if any(recent) else ()
