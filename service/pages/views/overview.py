"""All rivers, worst first."""

import time
from dataclasses import replace
from datetime import date

from flask import Blueprint, render_template, request

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from jobs.project.job_runs import log
from jobs.settings import Stock
from jobs.stocks.change import WEEK
from jobs.stocks.state import StockState
from jobs.store import issued, questions
from jobs.tasks.overview import RiverOverview, judged_classes, river_overview, worst_first
from jobs.tasks.to_do import ToDo
from jobs.text.summary import ForecastSummary
from service.pages.views.questions import open_questions
from service.web.access import readable_stocks
from service.web.context import project, service

blueprint = Blueprint("overview", __name__)

# A judgement: one request forecasts for this long. The stocks that it does not reach are shown as last issued.
WORK_SECONDS = 3.0


class OutOfTime(Exception):
    pass


@blueprint.get("/")
def page() -> str:
    stocks, wanted = readable_stocks(), request.args.get("find", "").strip()
    deadline = time.monotonic() + WORK_SECONDS
    found = (stock for stock in stocks if wanted.casefold() in f"{stock.name} {stock.id}".casefold())
    rows = sorted((_row(stock, deadline) for stock in found), key=RiverOverview.rank)
    means = [row.whole_run.five_year_mean for row in rows if row.whole_run and not row.stale]
    return render_template(
        "overview.html",
        rows=rows,
        asked=[(row.stock, question) for row in rows for question in row.to_do.questions],
        total=len(stocks),
        wanted=wanted,
        compared=sum(1 for mean in means if mean),
        below=sum(1 for mean in means if mean and mean.chance < 0.5),
    )


def _row(stock: Stock, deadline: float) -> RiverOverview:
    def make() -> RiverOverview:
        if time.monotonic() > deadline:
            raise OutOfTime
        return river_overview(project().db, StockState(project(), stock))

    try:
        return service().cache.get(project(), stock, "overview", make)
    except OutOfTime:
        has_been_asked = any(row["choice"] is None for row in questions.of_stock(project().db, stock.id))
        return replace(_issued_row(stock), to_do=ToDo(questions=open_questions(stock) if has_been_asked else ()))
    except Exception:  # one river's fault must not hide the others
        log.exception("The forecast for %s failed", stock.id)
        return RiverOverview(
            stock, project().today(), reason=Message("The forecast failed. The service's log has the details.")
        )


def _issued_row(stock: Stock) -> RiverOverview:
    def last_issued(size_class: str, day: date) -> ForecastSummary | None:
        found = issued.in_force_on(project().db, stock.id, size_class, day)
        return ForecastSummary.of(found["document"]) if found else None

    today = project().today(stock)
    names = dict.fromkeys([*stock.size_classes, *(name for name in stock.targets.by_class if name != ALL), ALL])
    latest = {name: found for name in names if (found := last_issued(name, today))}
    if not latest:
        return RiverOverview(stock, today, reason=Message("Not worked out yet."), provisional=True)
    classes = worst_first([latest[name] for name in judged_classes(stock, tuple(latest))])
    lead = classes[0]
    before = last_issued(lead.size_class, lead.as_of - WEEK)
    return RiverOverview(
        stock,
        today,
        classes=tuple(classes),
        whole_run=[*latest.values()][-1],
        week_before=before if before and before.season == lead.season else None,
        last_count=lead.data_through,
        stale=today >= stock.window.start(lead.season + 1) if stock.window else today.year > lead.season,
        provisional=True,
    )
