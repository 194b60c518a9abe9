"""A stock's alerts, and whether each has been delivered."""

from typing import Any

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow import Schema
from marshmallow.fields import Date, DateTime, Integer, List, Nested, String

from jobs.store import alerts
from service.api.queries import ListQuery
from service.api.schemas import always, sentences
from service.web.access import stock_for
from service.web.context import project

blueprint = Blueprint("alerts", __name__, url_prefix="/api/v1/stocks/<stock_id>")


class DeliverySchema(Schema):
    recipient = always(String(), "A label for the recipient. The URL is never given.")
    language = always(String())
    status = always(String(), "pending, sent or abandoned")
    attempts = always(Integer())
    next_attempt_at = always(DateTime(), null=True)
    sent_at = always(DateTime(), null=True)
    error = always(String(), null=True)


class AlertSchema(Schema):
    id = always(Integer())
    stock = always(String())
    at = always(DateTime())
    as_of = always(Date(), "The date of the forecast in the alert.", null=True)
    kinds = sentences()
    title = always(String())
    lines = sentences()
    deliveries = always(List(Nested(DeliverySchema)))


class AlertsSchema(Schema):
    alerts = always(List(Nested(AlertSchema)))


@blueprint.get("/alerts")
@blueprint.arguments(ListQuery, location="query")
@blueprint.response(200, AlertsSchema)
def list_alerts(query: dict[str, Any], stock_id: str) -> Response:
    """List the stock's alerts, newest first."""
    return jsonify(alerts=alerts.latest(project().db, stock_for(stock_id).id, query["limit"]))
