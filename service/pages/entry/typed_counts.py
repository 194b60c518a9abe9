"""Type a week's counts, check them, and confirm them."""

from datetime import date, timedelta

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from jobs.settings import SiteSettings
from jobs.stocks.freshness import site_statuses
from jobs.stocks.state import StockState
from service.pages.display import links
from service.pages.entry.typed.saving import next_step
from service.pages.entry.typed.week import TypedWeek
from service.web.access import stock_for
from service.web.context import project

blueprint = Blueprint("typed_counts", __name__)

WEEK = timedelta(7)


@blueprint.route("/stocks/<stock_id>/counts", methods=["GET", "POST"])
def form(stock_id: str) -> ResponseReturnValue:
    stock = stock_for(stock_id, "field")
    state = StockState.load(project(), stock)
    site = state.stock.site(request.args.get("site") or next(iter(stock.sites)))
    week = TypedWeek(state, site, links.day_argument("week_ending") or _week_due(state, site), request.form)

    def done(import_id: int | None) -> str:
        return links.to("imports.page", stock, import_id=import_id) if import_id else links.to("imports.listing", stock)

    return next_step(week, "entry/week.html", done)


def _week_due(state: StockState, site: SiteSettings) -> date:
    """Return the end of the week to open: the week after the site's last count if that is recent, or else today."""
    last = next(status.last_count for status in site_statuses(state) if status.site.id == site.id)
    return (
        min(last + WEEK, project().today() if state.stock.simulated else state.today)
        if last and state.today - last < 4 * WEEK
        else state.today
    )
