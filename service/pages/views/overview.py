"""The overview of every river and what needs doing, and the regional bulletin that prints it."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from itertools import count
from typing import Any

from flask import Blueprint, render_template, request

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from jobs.project.job_runs import log
from jobs.settings import Stock
from jobs.stocks.change import WEEK
from jobs.stocks.state import StockState
from jobs.store import issued, questions
from jobs.tasks import headline
from jobs.tasks.health import failing_parts
from jobs.tasks.overview import RiverOverview, judged_classes, river_overview, worst_first
from jobs.tasks.to_do import ToDo
from jobs.text.summary import ForecastSummary
from service.pages.charts.target_bar import target_bar
from service.pages.views.questions import open_questions
from service.web.access import listed_stocks, readable_stocks
from service.web.context import project, service

blueprint = Blueprint("overview", __name__)

# Judgements: one request works out this many stocks, and more until this long has passed. The rest are as last issued.
ALWAYS_WORKED_OUT, WORK_SECONDS = 25, 3.0


class OutOfTime(Exception):
    pass


@blueprint.get("/")
def page() -> str:
    stocks, wanted = listed_stocks(), request.args.get("find", "").strip()
    sees_all = len(readable_stocks()) == len(project().settings.stocks)
    return render_template(
        "overview.html",
        **_shown(stock for stock in stocks if wanted.casefold() in f"{stock.name} {stock.id}".casefold()),
        archived=[stock for stock in readable_stocks() if stock.archived],
        total=len(stocks),
        wanted=wanted,
        is_failing=sees_all and bool(failing_parts(project())),
    )


@blueprint.get("/bulletin")
def bulletin() -> str:
    shown, warned = _shown(listed_stocks()), defaultdict(list)
    for row in shown["rows"]:
        for text in row.warnings:
            warned[text].append(row.stock.name)
    return render_template("region_bulletin.html", **shown, warned=warned, today=project().today())


def _shown(stocks: Iterable[Stock]) -> dict[str, Any]:
    """The template values that the overview and the regional bulletin share."""
    deadline, started = time.monotonic() + WORK_SECONDS, count(1)

    def may_work() -> bool:
        return next(started) <= ALWAYS_WORKED_OUT or time.monotonic() < deadline

    rows = sorted((_row(stock, may_work) for stock in stocks), key=RiverOverview.rank)
    waiting = [(row.stock, recommendation) for row in rows for recommendation in row.to_do.recommendations]
    return {
        "rows": rows,
        "asked": [(row.stock, question) for row in rows for question in row.to_do.questions],
        "waiting": sorted(waiting, key=lambda pair: pair[1].direction != "tighten"),
        "silent": [(row, status) for row in rows for status in row.to_do.silent_sites],
        "overdue": [(row.stock, late) for row in rows for late in row.to_do.overdue_catches],
        "in_view": [(row.stock, text) for row in rows for text in row.to_do.in_view],
        "headline": headline,
        "target_bar": target_bar,
    }


def _row(stock: Stock, may_work: Callable[[], bool]) -> RiverOverview:
    def make() -> RiverOverview:
        if not may_work():
            raise OutOfTime
        return river_overview(project().db, StockState.load(project(), stock))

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
        issue = issued.in_force_on(project().db, stock.id, size_class, day)
        return ForecastSummary.of(issue["document"]) if issue else None

    today = project().today(stock)
    names = dict.fromkeys([*stock.size_classes, *(name for name in stock.targets.by_class if name != ALL), ALL])
    latest = {name: issue for name in names if (issue := last_issued(name, today))}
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
