"""Health, the list of stocks, and the job runs."""

from datetime import timedelta
from functools import partial
from typing import Any

from flask import Response, jsonify
from flask_smorest import Blueprint
from werkzeug.exceptions import ServiceUnavailable

from jobs.settings import Stock
from jobs.stocks.freshness import site_statuses
from jobs.stocks.state import StockState
from jobs.store import feeds, runs
from jobs.tasks.health import database_trouble, failing_parts
from service.api.queries import ListQuery
from service.api.schemas import HealthSchema, JobRunsSchema, StocksSchema
from service.web.access import readable_stocks
from service.web.context import project, service

blueprint = Blueprint("status", __name__)


@blueprint.get("/healthz")
@blueprint.response(200, HealthSchema)
def health() -> Response:
    """Answer 200 while the database can be read and the jobs are running, and 503 otherwise. Needs no token."""
    if trouble := database_trouble(project()) or service().scheduler_trouble():
        raise ServiceUnavailable(trouble)
    failing = failing_parts(project()) + ["heartbeat"] * bool(service().heartbeat_error())
    return jsonify(status="ok", **({"failing": failing} if failing else {}))


@blueprint.get("/api/v1/stocks")
@blueprint.response(200, StocksSchema)
def stocks() -> Response:
    """List the stocks, with their sites, their targets and the date of each site's last count."""
    return jsonify(stocks=[_stock(stock) for stock in readable_stocks()])


def _survey(stock: Stock) -> tuple[Any, ...]:
    state = StockState.load(project(), stock)
    return state.classes, site_statuses(state), state.today


def _stock(stock: Stock) -> dict[str, Any]:
    classes, statuses, today = service().cache.get(project(), stock, "survey", partial(_survey, stock))
    sites = []
    for status in statuses:
        site, last = status.site, status.last_count
        if feed := site.url and feeds.state(project().db, stock.id, site.id):
            del feed["digest"]
            feed["up_to_date"] = last is not None and last >= today - timedelta(1)
        about: dict[str, Any] = {"id": site.id, "name": site.name, "kind": site.kind, "role": site.site.role}
        about["upstream_of"] = site.upstream_of
        sites.append(about | {"last_count": last and last.isoformat(), "silent": status.silent, "feed": feed or None})
    window, points = stock.window, {name: point.by_class for name, point in stock.rules.points.items()}
    return {
        "id": stock.id,
        "name": stock.name,
        "simulated": stock.simulated,
        "season": window and [f"{month:02}-{day:02}" for month, day in (window.first, window.last)],
        "size_classes": classes or ["all"],
        "target_on": stock.targets.on,
        "targets": stock.targets.by_class,
        "reference_points": {"on": stock.rules.points["limit"].on, **points} if any(points.values()) else None,
        "max_removal_rate": stock.max_removal_rate,
        "sites": sites,
    }


@blueprint.get("/api/v1/jobs")
@blueprint.arguments(ListQuery, location="query")
@blueprint.response(200, JobRunsSchema)
def job_runs(query: dict[str, Any]) -> Response:
    """List the latest job runs and their errors. A token for some stocks sees only those stocks' errors."""
    mine = {stock.id for stock in readable_stocks()}
    latest = runs.latest(project().db, query["limit"])
    if mine != project().settings.stocks.keys():
        latest = [
            run | {"summary": "", "problems": [p for p in run["problems"] if p["stock"] in mine]} for run in latest
        ]
    return jsonify(runs=latest)
