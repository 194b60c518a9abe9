"""The printable stock summary: recent seasons beside the record, and against the requirement."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from statistics import fmean

from flask import Blueprint, render_template

from forecasts.core.annual import AnnualTable
from forecasts.core.messages import Message, RuncastError
from forecasts.core.result import Forecast
from jobs.settings import Stock
from jobs.settings.rules import Rules
from jobs.stocks.document import forecast_summary
from jobs.stocks.history import History
from jobs.stocks.state import StockState
from jobs.store import tables
from jobs.tasks.overview import judged_classes
from service.pages.charts.history import history_chart
from service.pages.display import formats, labels
from service.pages.display.requirement import PastSeasons, past_seasons
from service.pages.views.river import ForecastRequest, asked
from service.web.context import project

blueprint = Blueprint("summary", __name__)

RECENT_SEASONS = 6

ByClassAndYear = Mapping[str, Mapping[int, float]]


@dataclass(frozen=True)
class SummarySeries:
    group: str
    label: str
    by_year: Mapping[int, float]
    show: Callable[[float | None], str] = formats.amount
    estimated: Collection[int] = ()  # the years whose figures are partly estimates

    def cells(self, years: list[int]) -> list[tuple[str, bool]]:
        """Each figure, and whether it rests on estimated fish: the years, then the lowest, highest and mean."""
        extremes = [pick(self.by_year, key=self.by_year.__getitem__) for pick in (min, max)]
        found = [(self.show(self.by_year.get(year)), year in self.estimated) for year in (*years, *extremes)]
        return [*found, (self.show(fmean(self.by_year.values())), bool(self.estimated))]


@blueprint.get("/stocks/<stock_id>/summary")
def page(stock_id: str) -> str:
    ask = asked(stock_id)
    state = ask.state
    forecasts = {name: made for name in state.served_classes if (made := _forecast(ask, name))}
    returns = {name: _counted_returns(forecasts.get(name)) for name in state.served_classes}
    estimated = {name: forecast.past_estimated for name, forecast in forecasts.items() if forecast.past_estimated}
    judged = judged_classes(state.stock, state.served_classes)
    day = ask.report.forecast.as_of if ask.report else state.today
    seasons = History(state, day, with_later=True, use_counts=ask.report is not None)
    histories = [found for name in judged if (found := past_seasons(seasons, name))]
    series = [*_figures(state, returns, estimated), *_shares_met(histories, estimated)]
    years = sorted({year for row in series for year in row.by_year})
    return render_template(
        "summary.html",
        ask=ask,
        stock=state.stock,
        now=ask.report and forecast_summary(ask.report),
        series=series,
        zones=[history for history in histories if history.zones],
        rules=_rules_by_period(state.stock),
        estimated=estimated,
        years=years,
        recent=years[-RECENT_SEASONS:],
        charts=[history_chart(history) for history in histories],
        sources=dict.fromkeys(tables.annual_sources(project().db, stock_id)),
    )


def _rules_by_period(stock: Stock) -> list[tuple[int | None, Rules]]:
    """Today's, then the earlier ones, each with its last season."""
    years = sorted((earlier.until for earlier in stock.earlier), reverse=True)
    return [(None, stock.rules), *((year, stock.rules_in(year)) for year in years)]


def _forecast(ask: ForecastRequest, size_class: str) -> Forecast | None:
    try:
        return ask.state.forecast(size_class, ask.report.forecast.as_of) if ask.report else None
    except RuncastError:
        return None


def _counted_returns(forecast: Forecast | None) -> dict[int, float]:
    """Each finished season's returns, which the counts give where the annual table does not."""
    if forecast is None:
        return {}
    is_known = forecast.closed and forecast.distribution.is_certain
    return {**forecast.past_returns, **({forecast.season: forecast.distribution.median} if is_known else {})}


def _figures(state: StockState, returns: ByClassAndYear, estimated: ByClassAndYear) -> Iterator[SummarySeries]:
    annual = AnnualTable.of(state.evidence.annual)
    for unit, group in labels.UNITS.items():
        for name in state.served_classes:
            found = {**(returns[name] if unit == "returns" else {}), **annual.series(unit, name, state.classes)}
            if found and unit == "eggs" and max(found.values()) >= formats.MILLION / 10:
                yield SummarySeries(
                    group, Message("{fish} (millions)", fish=labels.size_choice(name)), found, _millions
                )
            elif found:
                years = estimated.get(name, {}) if unit == "returns" else {}
                yield SummarySeries(group, labels.size_choice(name), found, estimated=years)


def _millions(eggs: float | None) -> str:
    return formats.NOTHING if eggs is None else Message("{n:,.2f}", n=eggs / formats.MILLION)


def _shares_met(histories: list[PastSeasons], estimated: ByClassAndYear) -> Iterator[SummarySeries]:
    for history in histories:
        if shares := history.shares:
            years = estimated.get(history.size_class, {}) if history.unit == "returns" else {}
            label = labels.size_choice(history.size_class)
            yield SummarySeries(Message("Share of the requirement"), label, shares, formats.share, years)
