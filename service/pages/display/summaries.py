"""Summaries of a stock's forecasts, kept in the cache, and the choice of which to show."""

from datetime import date

from forecasts.core.evidence import ALL
from forecasts.core.messages import RuncastError
from jobs.settings import Stock
from jobs.stocks.document import forecast_summary
from jobs.stocks.reporting import make_report
from jobs.stocks.state import StockState
from jobs.tasks.overview import judged_classes, worst_first
from jobs.text.summary import ForecastSummary
from service.web.context import project, service


def adds_targets(stock: Stock, forecast: ForecastSummary) -> bool:
    """Whether the forecast's target is the sum of the classes' targets, so that a surplus can hide a shortfall."""
    targets = stock.rules_in(forecast.season).targets.by_class
    return forecast.size_class == ALL and ALL not in targets and len(targets) > 1


def summary_on(state: StockState, size_class: str, day: date) -> ForecastSummary | None:
    """The forecast summary for one day, or None if that day's data support no forecast.

    To save time, it leaves out the week in which counts start to improve the forecast.
    """

    def make() -> ForecastSummary | None:
        try:
            return forecast_summary(make_report(state.for_past_days, size_class, day))
        except RuncastError:
            return None

    return service().cache.get(project(), state.stock, ("summary", state.revision, size_class, day), make)


def leading_class(state: StockState, day: date) -> str:
    """The class that a river's page opens on: the one least likely to meet its target."""
    classes = judged_classes(state.stock, state.served_classes)
    ranked = worst_first([summary_on(state, name, day) for name in classes]) if len(classes) > 1 else []
    return ranked[0].size_class if ranked else classes[0]
