"""The summary sheet: catches by fishery, then returns, spawners and eggs, and the share of the requirement."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping

from forecasts.core.annual import AnnualTable
from forecasts.core.distribution import P10, P90, REPORTED_Z
from forecasts.core.messages import Message
from forecasts.core.result import Forecast
from forecasts.core.rounding import round_fish
from jobs.stocks.catches import catches
from jobs.stocks.state import StockState
from service.pages.display import formats, labels
from service.pages.display.requirement import PastSeasons
from service.pages.report.years import YearRow

FATES = {"kept": Message("Fish kept"), "released": Message("Fish released")}


def catch_rows(state: StockState) -> Iterator[YearRow]:
    """Yield the rows of fish kept and released. Fisheries in the settings come first, in their order there."""
    names = {fishery.id: fishery.name for fishery in state.stock.fisheries.values()}
    for fate, group in FATES.items():
        caught = catches(state, fate)
        for fishery in dict.fromkeys([*names, *sorted(fishery for fishery, _ in caught)]):
            name = names.get(fishery, fishery) or Message("No fishery named")
            for size_class in sorted(size_class for caught_by, size_class in caught if caught_by == fishery):
                label = Message("{first}, {second}", first=name, second=labels.size_choice(size_class))
                yield YearRow(group, label, caught[fishery, size_class])


def counted_returns(forecast: Forecast | None) -> dict[int, float]:
    """Each finished season's returns, which the counts give where the annual table does not."""
    if forecast is None:
        return {}
    is_known = forecast.closed and forecast.distribution.is_certain
    return {**forecast.past_returns, **({forecast.season: forecast.distribution.median} if is_known else {})}


def result_rows(state: StockState, forecasts: Mapping[str, Forecast]) -> Iterator[YearRow]:
    """The rows of returns, spawners and eggs.

    `forecasts`, by size class, supply returns that the annual table lacks.
    """
    annual = AnnualTable.of(state.evidence.annual)
    for unit, group in labels.UNITS.items():
        for name in state.served_classes:
            forecast, label = forecasts.get(name) if unit == "returns" else None, labels.size_choice(name)
            results = counted_returns(forecast) | annual.series(unit, name, state.classes)
            show: Callable[[float], str] = formats.amount
            if unit == "eggs" and max(results.values(), default=0) >= formats.MILLION / 10:
                label, show = Message("{fish} (millions)", fish=label), _millions
            ranges = {
                year: _range(figure, sd, show)
                for year, figure in annual.series(unit, name, state.classes).items()
                if figure and (sd := annual.whole_sd(unit, name, year))
            }
            yield YearRow(group, label, results, show, forecast.past_estimated if forecast else (), ranges)


def _range(figure: float, log_sd: float, show: Callable[[float], str]) -> str:
    """The 80% range of a figure with a lognormal error. It is empty if both ends round to the same number."""
    low, high = (figure * math.exp(log_sd * REPORTED_Z[level]) for level in (P10, P90))
    lowest, highest = (show(round_fish(end, high - low)) for end in (low, high))
    return "" if lowest == highest else Message("{low} to {high}", low=lowest, high=highest)


def _millions(eggs: float) -> str:
    return Message("{n:,.2f}", n=eggs / formats.MILLION)


def requirement_rows(histories: Iterable[PastSeasons], forecasts: Mapping[str, Forecast]) -> Iterator[YearRow]:
    for history in histories:
        forecast = forecasts.get(history.size_class) if history.unit == "returns" else None
        label, estimated = labels.size_choice(history.size_class), forecast.past_estimated if forecast else ()
        yield YearRow(Message("Share of the requirement"), label, history.shares, formats.share, estimated)
