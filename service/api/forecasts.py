"""Forecasts: from today's data, and as they were issued."""

from datetime import date
from typing import Any

from flask import Response, jsonify
from flask_smorest import Blueprint
from werkzeug.exceptions import NotFound

from forecasts.core.calendar import Window
from forecasts.core.messages import RuncastError
from jobs.settings import Stock
from jobs.stocks.document import forecast_document
from jobs.stocks.reporting import make_report
from jobs.stocks.since_last_week import with_change
from jobs.stocks.state import StockState
from jobs.store import issued
from jobs.tasks.export import no_such_forecast
from jobs.tasks.forecast_table import forecast_table
from service.api.formats import also_as_csv, csv_response
from service.api.polling import polled, with_etag
from service.api.queries import ForecastQuery, IssuedQuery, RegionQuery
from service.api.schemas import ForecastSchema, IssuesSchema, RegionSchema, RevisedIssueSchema
from service.web.access import listed_stocks, stock_for
from service.web.context import project
from service.web.region import forecasts_of

blueprint = Blueprint("forecasts", __name__, url_prefix="/api/v1")


@blueprint.get("/stocks/<stock_id>/forecast")
@polled
@also_as_csv(blueprint)
@blueprint.arguments(ForecastQuery, location="query")
@blueprint.response(200, ForecastSchema)
@blueprint.alt_response(304, description="Unchanged since the ETag in If-None-Match.")
def forecast(query: dict[str, Any], stock: Stock) -> Response:
    """Forecast the season's returns, with the chances of meeting the target and of beating earlier years."""
    period = Window.parse(*query["period"].partition(",")[::2]) if "period" in query else None
    state = StockState.load(project(), stock)
    report = make_report(state, query["size_class"], query.get("as_of"), period)
    document = forecast_document(report if period else with_change(project().db, state, report), query.get("threshold"))
    return csv_response(forecast_table([document])) if query["format"] == "csv" else jsonify(document)


@blueprint.get("/forecasts")
@also_as_csv(blueprint)
@blueprint.arguments(RegionQuery, location="query")
@blueprint.response(200, RegionSchema)
@blueprint.alt_response(304, description="Unchanged since the ETag in If-None-Match.")
def region(query: dict[str, Any]) -> Response:
    """Forecast each stock that the token may read. `no_forecast` gives the reason for any that has no forecast."""
    size_class = None if query.get("by_class") else query["size_class"]
    forecasts, refusals = forecasts_of(listed_stocks(), size_class, query.get("as_of"))
    if query["format"] == "csv":
        return with_etag(csv_response(forecast_table(forecasts, refusals)))
    return with_etag(jsonify(forecasts=forecasts, no_forecast=refusals))


@blueprint.get("/stocks/<stock_id>/forecasts")
@blueprint.arguments(IssuedQuery, location="query")
@blueprint.response(200, IssuesSchema)
def issued_forecasts(query: dict[str, Any], stock_id: str) -> Response:
    """List the forecasts that were issued, unchanged by later corrections."""
    listed = issued.listing(project().db, stock_for(stock_id).id, **query)
    return jsonify(forecasts=[_issue(row) for row in listed])


@blueprint.get("/stocks/<stock_id>/forecasts/<int:forecast_id>")
@blueprint.response(200, RevisedIssueSchema)
def issued_forecast(stock_id: str, forecast_id: int) -> Response:
    """Give one forecast as it was issued, and as it would be with the corrections made since."""
    stock = stock_for(stock_id)
    row = issued.find(project().db, stock.id, forecast_id)
    if row is None:
        raise NotFound(no_such_forecast(stock, forecast_id).message)
    try:
        state = StockState.load(project(), stock)
        revised = forecast_document(make_report(state, row["size_class"], date.fromisoformat(row["as_of"])))
    except RuncastError:  # the data behind it have been undone
        revised = None
    return jsonify(_issue(row) | {"with_current_data": revised})


def _issue(row: dict[str, Any]) -> dict[str, Any]:
    return {key: row[key] for key in ("id", "issued_at", "version", "imports", "settings")} | {
        "as_issued": row["document"]
    }
