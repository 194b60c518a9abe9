"""The crew's pages: find their site, and type one day's count or removals."""

from datetime import date, timedelta
from typing import Any

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from forecasts.core.messages import InputError, Message
from jobs.settings import SiteSettings, Stock
from jobs.stocks.state import StockState
from jobs.store import imports
from service.pages.display import links
from service.pages.entry.typed import offline
from service.pages.entry.typed.day import TypedDay
from service.pages.entry.typed.removals import TypedRemovals, fisheries_known
from service.pages.entry.typed.saving import next_step
from service.web.access import require, stock_for
from service.web.context import project

blueprint = Blueprint("today", __name__)
blueprint.register_blueprint(offline.blueprint)

COOKIE, COOKIE_AGE = "runcast-site", timedelta(400)  # the longest that browsers keep a cookie
DAY = timedelta(1)


def _sites() -> dict[str, tuple[Stock, SiteSettings]]:
    """Return the sites for which the user may enter counts, keyed by "STOCK/SITE"."""
    holder = require("field")
    stocks = (stock for stock in project().settings.active_stocks if holder.may("field", stock.id))
    return {f"{stock.id}/{site.id}": (stock, site) for stock in stocks for site in stock.sites.values()}


def _own_site(sites: dict[str, tuple[Stock, SiteSettings]]) -> str | None:
    """Return the user's usual site: the one in their invitation, the one chosen on this device, or the only one."""
    holder = require("field")
    known = holder.site and f"{holder.stocks[0]}/{holder.site}", request.cookies.get(COOKIE)
    return next((name for name in (*known, *(sites if len(sites) == 1 else ())) if name in sites), None)


@blueprint.get("/today")
def start() -> ResponseReturnValue:
    sites = _sites()
    if (usual := _own_site(sites)) and "choose" not in request.args:
        stock, site = sites[usual]
        return redirect(links.to("today.count", stock, site=site.id))
    return render_template("entry/sites.html", sites=sites)


@blueprint.post("/today")
def choose() -> ResponseReturnValue:
    sites, chosen = _sites(), request.form.get("site", "")
    if chosen not in sites:
        return redirect(links.to("today.start", choose=1), 303)
    stock, site = sites[chosen]
    response = redirect(links.to("today.count", stock, site=site.id), 303)
    response.set_cookie(COOKIE, chosen, COOKIE_AGE, httponly=True, samesite="Lax")
    return response


@blueprint.route("/stocks/<stock_id>/today", methods=["GET", "POST"])
def count(stock_id: str) -> ResponseReturnValue:
    state, site, day = _asked(stock_id)
    form = TypedDay(project().db, state, site, day, request.form)
    keep = offline.copies_to_keep(state.stock, site, list(fisheries_known(state, site)))
    return _step(form, "today.count", "entry/day.html", keep)


@blueprint.route("/stocks/<stock_id>/removals", methods=["GET", "POST"])
def removals(stock_id: str) -> ResponseReturnValue:
    state, site, day = _asked(stock_id)
    fisheries = fisheries_known(state, site)
    fishery = request.args.get("fishery", site.id if len(fisheries) == 1 else None)
    if fishery is None or fishery not in fisheries:
        return render_template("entry/fisheries.html", stock=state.stock, site=site, day=day, fisheries=fisheries)
    form = TypedRemovals(state, site, fishery, day, request.form)
    return _step(form, "today.removals", "entry/removals.html", None, fishery=fishery)


def _asked(stock_id: str) -> tuple[StockState, SiteSettings, date]:
    stock = stock_for(stock_id, "field")
    state, day = StockState.load(project(), stock), links.day_argument("day")
    if day and day > state.today and not stock.simulated:
        raise InputError(Message("{day} is in the future. Choose today or an earlier day.", day=day))
    if "blank" in request.args and request.method == "GET":
        day = offline.BLANK_DAY
    usual = _own_site({name: place for name, place in _sites().items() if place[0].id == stock.id})
    site = request.args.get("site") or (usual.partition("/")[2] if usual else next(iter(stock.sites)))
    return state, state.stock.site(site), day or state.today


def _step(
    form: TypedDay | TypedRemovals, view: str, template: str, keep: dict[str, list[str]] | None, **arguments: Any
) -> ResponseReturnValue:
    stock, day = form.stock, form.day

    def address(on: date = day, **more: Any) -> str:
        return links.to(view, stock, site=form.site.id, day=on, **arguments, **more)

    saved = imports.find(project().db, request.args.get("saved", 0, int))
    return next_step(
        form,
        template,
        lambda import_id: address(saved=import_id or 0),
        address=address,
        keep=keep,
        previous=day - DAY,
        following=day + DAY if day < form.today or stock.simulated else None,
        saved=saved if saved and saved["stock"] == stock.id else None,
        has_other_sites=len(_sites()) > 1,
    )
