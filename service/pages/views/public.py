"""A river's public page, with its chart and its counts. They need no sign-in, and exist only with `publish`.

Nothing here takes an argument but the language, so a river is worked out once for each change of its data or of the
day, however many people visit.
"""

import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from importlib.resources import files

import pandas as pd
from flask import Blueprint, Response, abort, render_template

from forecasts.chart_data import RunCurves, curves
from forecasts.core.evidence import ALL
from forecasts.core.messages import Message, RuncastError
from forecasts.core.result import Forecast
from jobs.harvest.sentences import state_clause
from jobs.reading.base.formula_escape import write_csv
from jobs.settings import Stock
from jobs.stocks.document import forecast_summary
from jobs.stocks.in_force import fisheries_on
from jobs.stocks.reporting import make_report
from jobs.stocks.standing import standing_on
from jobs.stocks.state import StockState
from jobs.tasks.overview import judged_classes
from jobs.text.summary import ForecastSummary
from service.pages.charts.plot import Plot
from service.pages.charts.run import count_chart
from service.pages.display import formats, labels
from service.pages.display.table import DisplayTable
from service.web.context import project, service

blueprint = Blueprint("public", __name__, url_prefix="/public/<stock_id>")

EARLIER_SEASONS = 5  # a judgement: how many earlier seasons the table shows
COLUMNS = ["start", "end", "site", "size_class", "count", "effort"]
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Published:
    """All that the public is shown of a river.

    to_date     the fish counted by this day of each season, by site and size class
    fisheries   each fishery's name, its state, and that state in words
    is_checked  whether some figures have an open question
    """

    season: int
    last_count: date | None
    has_ended: bool
    is_past: bool
    is_checked: bool
    to_date: pd.DataFrame
    run: RunCurves | None
    forecast: Forecast | None
    summaries: Sequence[ForecastSummary]
    fisheries: Sequence[tuple[str, str, Message]]
    csv: bytes


@blueprint.get("")
def page(stock_id: str) -> str:
    stock, river = _published(stock_id)
    return render_template(
        "public.html", stock=stock, river=river, plot=_chart(stock, river), table=_table(stock, river.to_date)
    )


@blueprint.get("/chart.svg")
def chart(stock_id: str) -> Response:
    """Serve the chart as an image with its own styles, so that it can be put in another site."""
    stock, river = _published(stock_id)
    styles = files("service.pages").joinpath("static", "charts.css").read_text(encoding="utf-8")
    drawn = render_template("public_chart.svg", stock=stock, river=river, plot=_chart(stock, river), styles=styles)
    return Response(drawn, mimetype="image/svg+xml")


@blueprint.get("/counts.csv")
def counts(stock_id: str) -> Response:
    stock, river = _published(stock_id)
    response = Response(river.csv, mimetype="text/csv")
    response.headers.set("Content-Disposition", "attachment", filename=f"{stock.id}-counts.csv")
    return response


def _published(stock_id: str) -> tuple[Stock, Published]:
    """Return a stock and its public figures. An unpublished river gives the same 404 as an unknown one."""
    stock = project().settings.stocks.get(stock_id)
    if stock is None or not stock.publish or stock.archived:
        abort(404)
    with _one_at_a_time:
        return stock, service().cache.get(project(), stock, "public", lambda: _work_out(stock))


def _work_out(stock: Stock) -> Published:
    state = StockState.load(project(), stock)
    standing, whole_run = standing_on(state), state.served_classes[-1]
    run, forecast, summaries, fisheries = None, None, [], []
    with suppress(RuncastError):
        run = curves(state.evidence, whole_run, standing.day).run if state.last_count else None
    with suppress(RuncastError):
        for size_class in judged_classes(stock, state.served_classes) if stock.publish_forecast else ():
            summaries.append(forecast_summary(make_report(state, size_class)))
            forecast = state.forecast(whole_run, standing.day)
    with suppress(RuncastError):
        for in_force in fisheries_on(state, standing.day):
            words = state_clause(in_force, standing.has_ended, with_decisions=False)
            fisheries.append(
                (in_force.fishery.name, "ended" if standing.has_ended else in_force.announced.state, words)
            )
    rows = state.counted[COLUMNS].assign(site=state.counted["site"].map(lambda site: stock.sites[site].name))
    return Published(
        season=standing.season,
        last_count=state.season_on(standing.day).last_count,
        has_ended=standing.has_ended,
        is_past=standing.is_past,
        is_checked=any(wait.cause == "question" for wait in standing.waiting_for),
        to_date=_to_date(state, standing.day),
        run=run,
        forecast=forecast,
        summaries=summaries,
        fisheries=fisheries,
        csv=write_csv(rows.assign(simulated=True) if stock.simulated else rows).encode("utf-8-sig"),
    )


def _to_date(state: StockState, day: date) -> pd.DataFrame:
    """The fish counted by this date in each season. Before the first count, earlier seasons are given whole."""
    window, rows, season = state.window, state.counted, state.window.season_of(day)
    through = state.season_on(day).last_count or window.end(season)
    sums = {}
    for year in range(season, season - EARLIER_SEASONS - 1, -1):
        last = window.end(year) - (window.end(season) - through)
        if len(in_season := rows[rows["end"].between(pd.Timestamp(window.start(year)), pd.Timestamp(last))]):
            sums[year] = in_season.groupby(["site", "size_class"])["count"].sum()
    return pd.DataFrame(sums)


def _table(stock: Stock, to_date: pd.DataFrame) -> DisplayTable:
    def name(site: str, size_class: str) -> str:
        if size_class == ALL:
            return stock.sites[site].name
        if len(stock.sites) == 1:
            return formats.capital(labels.size_choice(size_class))
        return Message("{first}, {second}", first=stock.sites[site].name, second=labels.size_choice(size_class))

    rows = [[name(*series), *map(formats.amount, fish)] for series, fish in to_date.iterrows()]
    return DisplayTable([Message("Fish counted"), *map(str, to_date.columns)], rows)


def _chart(stock: Stock, river: Published) -> Plot | None:
    return count_chart(river.run, stock, river.season, river.forecast) if river.run else None
