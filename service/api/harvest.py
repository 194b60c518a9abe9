"""Harvest advice, harvest targets, decisions and the replay."""

from typing import Any

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow import Schema
from werkzeug.exceptions import NotFound

from forecasts.core.messages import Message
from jobs.harvest import replay as replaying
from jobs.harvest.advice import advise
from jobs.harvest.decisions import decision_columns, decision_history, propose, record
from jobs.harvest.document import advice_document, as_csv, in_force_csv, in_force_record
from jobs.records.decision import DecisionsRecord
from jobs.records.fields import as_json
from jobs.records.harvest import AdviceRecord, HarvestTargetsRecord, ReplayRecord
from jobs.settings import Stock
from jobs.stocks.standing import standing_on
from jobs.stocks.state import StockState
from jobs.store import decisions, issued
from service.api import harvest_schemas as schemas
from service.api.counts import TOKEN
from service.api.polling import polled
from service.api.record_schemas import schema_of
from service.web.access import require, stock_for
from service.web.context import project

blueprint = Blueprint("harvest", __name__, url_prefix="/api/v1/stocks/<stock_id>")

UNCHANGED = "Unchanged since the ETag in If-None-Match."


def _json_or_csv(schema: type[Schema]) -> dict[str, Any]:
    content = {"application/json": {"schema": schema}, "text/csv": {"schema": {"type": "string"}}}
    return {"200": {"description": "JSON, or CSV with `format=csv`.", "content": content}}


@blueprint.get("/advice")
@polled
@blueprint.arguments(schemas.AdviceQuery, location="query")
@blueprint.response(200, schema_of(AdviceRecord))
@blueprint.alt_response(304, description=UNCHANGED)
def advice(query: dict[str, Any], stock: Stock) -> Response:
    """Give each fishery's state and recommendation, and how many more fish can be taken."""
    advised = advise(StockState.load(project(), stock), query["size_class"], query.get("as_of"), query.get("risk"))
    return jsonify(advice_document(advised, query.get("kept"), query.get("released")))


@blueprint.get("/harvest-targets")
@polled
@blueprint.doc(responses=_json_or_csv(schema_of(HarvestTargetsRecord)))
@blueprint.arguments(schemas.TargetsQuery, location="query")
@blueprint.alt_response(304, description=UNCHANGED)
def harvest_targets(query: dict[str, Any], stock: Stock) -> Response:
    """Give each fishery's harvest targets, the fish that it has taken, and its measure in force."""
    answer = in_force_record(standing_on(StockState.load(project(), stock), query.get("as_of")))
    return _csv(in_force_csv(answer)) if query["format"] == "csv" else jsonify(as_json(answer))


@blueprint.get("/decisions")
@blueprint.doc(responses=_json_or_csv(schema_of(DecisionsRecord)))
@blueprint.arguments(schemas.DecisionsQuery, location="query")
def history(query: dict[str, Any], stock_id: str) -> Response:
    """List the decisions on harvest targets and measures, oldest first."""
    made = decision_history(project(), stock_for(stock_id), query.get("season"))
    if query["format"] == "csv":
        return _csv(as_csv(made, made.decisions, decision_columns(made.decisions)))
    return jsonify(made.document())


@blueprint.post("/decisions")
@blueprint.doc(security=TOKEN)
@blueprint.arguments(schemas.ChoiceSchema)
@blueprint.response(201, schemas.NewDecisionSchema)
@blueprint.alt_response(200, schema=schemas.NewDecisionSchema, description="With `dry_run`: nothing is recorded.")
def record_decision(choice: dict[str, Any], stock_id: str) -> tuple[Response, int]:
    """Adopt or decline the current recommendation, or set a harvest target or measure. Needs the manager role. If a
    whole recommendation has several parts, the answer is the first, and `with_it` lists the others."""
    stock = stock_for(stock_id, "manager")
    dry_run, confirm = choice.pop("dry_run"), choice.pop("confirm", None)
    choice["actor"] = require("manager").name
    proposal = propose(project(), stock, **choice)
    first, *others = proposal.parts if dry_run else record(project(), proposal, confirm)
    with_it = {"with_it": [part.document() for part in others]} if others else {}
    return jsonify(first.document() | with_it), 200 if dry_run else 201


@blueprint.get("/decisions/<int:decision_id>")
@blueprint.response(200, schemas.DecisionRecordSchema)
def decision(stock_id: str, decision_id: int) -> Response:
    """Give one decision, with the forecast and advice behind it."""
    stock, db = stock_for(stock_id), project().db
    made = next((stored for stored in decisions.of_stock(db, stock.id) if stored.id == decision_id), None)
    if made is None:
        raise NotFound(
            Message("{stock} has no decision {number}. See its list of decisions.", stock=stock.id, number=decision_id)
        )
    forecast = issued.find(db, stock.id, made.forecast_id) or {}
    return jsonify(made.document() | {"forecast": forecast["document"], "advice": decisions.advice_behind(db, made)})


@blueprint.get("/replay")
@polled
@blueprint.doc(responses=_json_or_csv(schema_of(ReplayRecord)))
@blueprint.arguments(schemas.ReplayQuery, location="query")
@blueprint.alt_response(304, description=UNCHANGED)
def replay(query: dict[str, Any], stock: Stock) -> Response:
    """Replay past seasons under the harvest rule and under fixed harvest targets. It takes some seconds at first."""
    layout, measures = query.pop("format"), query.pop("measures")
    result = replaying.replay(project(), stock, **query)
    return _csv(result.as_csv(measures)) if layout == "csv" else jsonify(as_json(result.record()))


def _csv(text: str) -> Response:
    return Response(text, mimetype="text/csv")
