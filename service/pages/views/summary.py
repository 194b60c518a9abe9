"""The season report, on a page and in print."""

from datetime import date

from flask import Blueprint, render_template, request
from werkzeug.exceptions import NotFound

from forecasts.core.messages import Message
from jobs.store import tables
from service.pages.display.summaries import summary_on
from service.pages.report.season import SeasonReport
from service.pages.views.river import ForecastRequest, asked
from service.web.context import project

blueprint = Blueprint("summary", __name__)


@blueprint.get("/stocks/<stock_id>/summary")
def page(stock_id: str) -> str:
    """Show the report for the latest season, unless another is asked for."""
    ask, db = asked(stock_id), project().db
    day = _day(ask)
    report = SeasonReport(db, ask.state, day, ask.state.window.season_of(day))
    if (season := request.args.get("season", "").strip()) not in ("", str(report.season)):
        if season not in map(str, report.seasons):
            raise NotFound(Message("There is no report for the season '{text}'.", text=season[:40]))
        report = SeasonReport(db, ask.state, day, int(season))
    sources = dict.fromkeys(tables.annual_sources(db, stock_id))
    return render_template("summary.html", ask=ask, stock=ask.state.stock, report=report, sources=sources)


def _day(ask: ForecastRequest) -> date:
    """The day to report on: the forecast's day, or the season's last day if the count is then known to be complete."""
    state = ask.state
    if ask.report is None:
        return ask.as_of or state.last_count or state.today
    day, end = ask.report.forecast.as_of, state.window.end(ask.report.forecast.season)
    at_the_end = ask.as_of is None and day < end <= state.today and summary_on(state, ask.size_class, end)
    return end if at_the_end and at_the_end.closed else day
