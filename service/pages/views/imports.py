"""A stock's sites and imports, and undoing one."""

from datetime import date, timedelta

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import NotFound

from forecasts.core.messages import Message
from jobs.ingest import undo_import
from jobs.reading.base.options import as_arguments
from jobs.stocks.crew_reports import crew_reports
from jobs.stocks.freshness import site_statuses
from jobs.stocks.state import StockState
from jobs.store import imports, recipes, waiting_files
from service.pages.display import links
from service.web.access import require, stock_for
from service.web.context import project

blueprint = Blueprint("imports", __name__, url_prefix="/stocks/<stock_id>/imports")

MOST_REPORTS = 40


@blueprint.get("")
def listing(stock_id: str) -> str:
    stock = stock_for(stock_id)
    state, db = StockState.load(project(), stock), project().db
    return render_template(
        "imports.html",
        stock=stock,
        sites=site_statuses(state),
        waiting=waiting_files.listing(db, stock.id),
        as_arguments=as_arguments,
        imports=imports.latest(db, stock.id),
        reports=crew_reports(db, state, state.today - timedelta(365), date.max)[:MOST_REPORTS],
    )


@blueprint.get("/<int:import_id>")
def page(stock_id: str, import_id: int) -> str:
    stock, entry = stock_for(stock_id), imports.find(project().db, import_id)
    if not entry or entry["stock"] != stock.id:
        raise NotFound(Message("There is no import {number}. See the list of imports.", number=import_id))
    return render_template(
        "import.html", stock=stock, entry=entry, has_recipe=bool(recipes.of_import(project().db, import_id))
    )


@blueprint.post("/<int:import_id>/undo")
def undo(stock_id: str, import_id: int) -> ResponseReturnValue:
    stock = stock_for(stock_id, "field")
    undo_import(project(), import_id, actor=require("field").name, stock_id=stock.id)
    return redirect(
        links.local_only(request.args.get("next") or links.to("imports.page", stock, import_id=import_id)), 303
    )
