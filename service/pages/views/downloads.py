"""Tables to save and open in a spreadsheet."""

import pandas as pd
from flask import Blueprint, Response, abort, request

from jobs.reading.base.formula_escape import write_csv
from jobs.stocks.state import StockState
from jobs.tasks.export import KINDS, chosen_counts, export_table
from jobs.tasks.forecast_table import forecast_table
from service.pages.display import links
from service.web.access import listed_stocks, stock_for
from service.web.context import project
from service.web.region import forecasts_of

blueprint = Blueprint("downloads", __name__)


@blueprint.get("/forecasts.csv")
def region() -> Response:
    table = forecast_table(*forecasts_of(listed_stocks(), None, links.day_argument("as_of")))
    return _attachment(table, "forecasts")


@blueprint.get("/stocks/<stock_id>/forecast.csv")
def forecast(stock_id: str) -> Response:
    stock = stock_for(stock_id)
    return _attachment(
        forecast_table(*forecasts_of([stock], None, links.day_argument("as_of"))), f"{stock.id}-forecast"
    )


@blueprint.get("/stocks/<stock_id>/<kind>.csv")
def stored(stock_id: str, kind: str) -> Response:
    stock = stock_for(stock_id)
    if kind not in KINDS:
        abort(404)
    if kind != "counts":
        return _attachment(export_table(project(), stock, kind), f"{stock.id}-{kind}")
    season = request.args.get("season", type=int)
    table = chosen_counts(project(), StockState.load(project(), stock), season)
    return _attachment(table, f"{stock.id}-counts-{season}" if season else f"{stock.id}-counts")


def _attachment(table: pd.DataFrame, name: str) -> Response:
    """Send a table as a CSV download. It has a byte-order mark, without which Excel misreads accents."""
    response = Response(write_csv(table).encode("utf-8-sig"), mimetype="text/csv")
    response.headers.set("Content-Disposition", "attachment", filename=f"{name}.csv")
    return response
