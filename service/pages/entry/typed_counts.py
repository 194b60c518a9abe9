"""Type a week's counts, check them, and confirm them."""

from datetime import date, timedelta

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from forecasts.core.messages import InputError, Message
from jobs.ingest import Receipt, import_file
from jobs.reading import ReadOptions
from jobs.settings import SiteSettings, Stock
from jobs.stocks.freshness import site_statuses
from jobs.stocks.state import StockState
from service.pages.display import links
from service.pages.display.language import local
from service.pages.entry.review import answers_at_entry, review
from service.pages.entry.typed_week import TypedWeek
from service.web.access import require, stock_for
from service.web.context import project

blueprint = Blueprint("typed_counts", __name__)

WEEK = timedelta(7)


@blueprint.route("/stocks/<stock_id>/counts", methods=["GET", "POST"])
def form(stock_id: str) -> ResponseReturnValue:
    stock = stock_for(stock_id, "field")
    state = StockState(project(), stock)
    site = state.stock.site(request.args.get("site") or next(iter(stock.sites)))
    week = TypedWeek(state, site, links.day_argument("week_ending") or _week_due(state, site), request.form)
    step = request.form.get("step")
    if step not in ("check", "confirm"):
        return render_template("typed_counts.html", stock=stock, week=week, error=None)
    try:
        receipt = _import(stock, week, preview=step == "check")
    except InputError as error:
        return render_template("typed_counts.html", stock=stock, week=week, error=error.message), 422
    if receipt.import_id:
        return redirect(links.to("imports.page", stock, import_id=receipt.import_id), 303)
    return render_template("typed_check.html", stock=stock, week=week, review=review(stock, receipt))


def _week_due(state: StockState, site: SiteSettings) -> date:
    """The week after the site's last count if that was lately, else the week that ends today."""
    last = next(status.last_count for status in site_statuses(state) if status.site.id == site.id)
    return min(last + WEEK, project().today()) if last and state.today - last < 4 * WEEK else state.today


def _import(stock: Stock, week: TypedWeek, preview: bool) -> Receipt:
    return import_file(
        project(),
        stock.id,
        week.as_file(project().today()),
        source=local(Message("{site}, week ending {day} (typed)", site=week.site.name, day=week.end)),
        actor=require("field").name,
        site=week.site.id,
        options=ReadOptions(kind="counts", cumulative=False, decimal="point"),
        as_rows=True,
        preview=preview,
        answers=answers_at_entry(),
    )
