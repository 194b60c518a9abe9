"""Forecasts as they were issued, and as they would be with the data now stored."""

from flask import Blueprint, render_template, request
from werkzeug.exceptions import NotFound

from forecasts.core.messages import RuncastError
from jobs.stocks.document import forecast_summary
from jobs.stocks.reporting import make_report
from jobs.stocks.state import StockState
from jobs.store import imports, issued
from jobs.tasks.export import no_such_forecast
from jobs.text.summary import ForecastSummary
from service.web.access import stock_for
from service.web.context import project

blueprint = Blueprint("issued", __name__, url_prefix="/stocks/<stock_id>/forecasts")

MOST_CHANGES = 30


@blueprint.get("")
def listing(stock_id: str) -> str:
    """List the forecasts issued in one season, which is the latest unless another is asked for."""
    stock = stock_for(stock_id)
    rows = [
        (row["id"], row["issued_at"], ForecastSummary.of(row["document"]))
        for row in issued.listing(project().db, stock.id)
    ]
    seasons = sorted({summary.season for *_, summary in rows}, reverse=True)
    season = next((year for year in seasons if str(year) == request.args.get("season")), max(seasons, default=None))
    shown = [row for row in reversed(rows) if row[2].season == season]
    return render_template("issued_list.html", stock=stock, seasons=seasons, season=season, rows=shown)


@blueprint.get("/<int:forecast_id>")
def page(stock_id: str, forecast_id: int) -> str:
    stock, db = stock_for(stock_id), project().db
    row = issued.find(db, stock.id, forecast_id)
    if row is None:
        raise NotFound(no_such_forecast(stock, forecast_id).message)
    state, then = StockState.load(project(), stock), ForecastSummary.of(row["document"])
    try:
        now, reason = forecast_summary(make_report(state, then.size_class, then.as_of)), ""
    except RuncastError as error:  # the data behind it have been undone
        now, reason = None, error.message
    changed = sorted(set(row["imports"]) ^ set(state.import_ids), reverse=True)
    changes = [imports.find(db, number) for number in changed[:MOST_CHANGES]]
    answers_then = row["settings"].get("answers", {})
    answered = [
        question
        for question in state.questions
        if question.answer and question.answer.choice != answers_then.get(str(question.id))
    ]
    since = {"changes": changes, "answered": answered}
    return render_template("issued.html", stock=stock, row=row, then=then, now=now, reason=reason, **since)
