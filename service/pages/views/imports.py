"""A stock's sites and imports, and undoing one."""

from flask import Blueprint, redirect, render_template
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import NotFound

from forecasts.core.messages import Message
from jobs.ingest import undo_import
from jobs.stocks.freshness import site_statuses
from jobs.stocks.state import StockState
from jobs.store import imports
from service.pages.display import links
from service.web.access import require, stock_for
from service.web.context import project

blueprint = Blueprint("imports", __name__, url_prefix="/stocks/<stock_id>/imports")


@blueprint.get("")
def listing(stock_id: str) -> str:
    stock = stock_for(stock_id)
    sites = site_statuses(StockState(project(), stock))
    return render_template("imports.html", stock=stock, sites=sites, imports=imports.latest(project().db, stock.id))


@blueprint.get("/<int:import_id>")
def page(stock_id: str, import_id: int) -> str:
    stock, found = stock_for(stock_id), imports.find(project().db, import_id)
    if not found or found["stock"] != stock.id:
        raise NotFound(Message("There is no import {number}. See the list of imports.", number=import_id))
    return render_template("import.html", stock=stock, entry=found)


@blueprint.post("/<int:import_id>/undo")
def undo(stock_id: str, import_id: int) -> ResponseReturnValue:
    stock = stock_for(stock_id, "field")
    undo_import(project(), import_id, actor=require("field").name, stock_id=stock.id)
    return redirect(links.to("imports.page", stock, import_id=import_id), 303)
