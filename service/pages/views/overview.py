"""All rivers, worst first."""

import time
from dataclasses import dataclass, replace
from datetime import date, timedelta

from flask import Blueprint, render_template, request

from forecasts.core.evidence import ALL
from forecasts.core.messages import Message, RuncastError
from jobs.project.job_runs import log
from jobs.questions.question import Question
from jobs.settings import Stock
from jobs.stocks.freshness import site_statuses
from jobs.stocks.reporting import make_report
from jobs.stocks.state import StockState
from jobs.store import issued, questions
from jobs.text.summary import ForecastSummary
from service.pages.display.summaries import is_stale, judged_classes, summary_on, worst_first
from service.pages.views.questions import open_questions
from service.web.access import readable_stocks
from service.web.context import project, service

blueprint = Blueprint("overview", __name__)

WEEK = timedelta(7)
# A judgement: one request forecasts for this long. The stocks that it does not reach are shown as last issued.
WORK_SECONDS = 3.0


@dataclass(frozen=True)
class Row:
    stock: Stock
    today: date
    classes: tuple[ForecastSummary, ...] = ()  # worst first
    whole_run: ForecastSummary | None = None
    week_before: ForecastSummary | None = None
    last_count: date | None = None
    silent: tuple[str, ...] = ()
    stale: bool = False
    reason: str = ""  # for having no forecast
    provisional: bool = False
    questions: tuple[Question, ...] = ()

    def rank(self) -> tuple[int, float, str]:
        if not self.classes:
            return 3, 0, self.stock.name
        lead = self.classes[0]
        if lead.chance is None:
            return 2 if self.stale else 1, lead.five_year_mean.chance if lead.five_year_mean else 1, self.stock.name
        return 2 if self.stale else 0, lead.chance, self.stock.name


class OutOfTime(Exception):
    pass


@blueprint.get("/")
def page() -> str:
    stocks, wanted = readable_stocks(), request.args.get("find", "").strip()
    deadline = time.monotonic() + WORK_SECONDS
    found = (stock for stock in stocks if wanted.casefold() in f"{stock.name} {stock.id}".casefold())
    rows = sorted((_row(stock, deadline) for stock in found), key=Row.rank)
    means = [row.whole_run.five_year_mean for row in rows if row.whole_run and not row.stale]
    return render_template(
        "overview.html",
        rows=rows,
        asked=[(row.stock, question) for row in rows for question in row.questions],
        total=len(stocks),
        wanted=wanted,
        compared=sum(1 for mean in means if mean),
        below=sum(1 for mean in means if mean and mean.chance < 0.5),
    )


def _row(stock: Stock, deadline: float) -> Row:
    def make() -> Row:
        if time.monotonic() > deadline:
            raise OutOfTime
        state = StockState(project(), stock)
        return replace(_forecast_row(state), questions=state.open_questions())

    try:
        return service().cache.get(project(), stock, "overview", make)
    except OutOfTime:
        has_been_asked = any(row["choice"] is None for row in questions.of_stock(project().db, stock.id))
        return replace(_issued_row(stock), questions=open_questions(stock) if has_been_asked else ())
    except Exception:  # one river's fault must not hide the others
        log.exception("The forecast for %s failed", stock.id)
        return Row(stock, project().today(), reason=Message("The forecast failed. The service's log has the details."))


def _forecast_row(state: StockState) -> Row:
    stock, served = state.stock, state.served_classes
    silent = tuple(status.site.name for status in site_statuses(state) if status.silent) if state.last_count else ()
    names = judged_classes(stock, served)
    try:
        day = state.default_day if state.import_ids else state.today
        classes = worst_first([summary_on(state, name, day) for name in names])
        if not classes:
            make_report(state, names[0])  # for its reason
    except RuncastError as error:
        return Row(stock, state.today, last_count=state.last_count, silent=silent, reason=error.message)
    lead = classes[0]
    before = summary_on(state, lead.size_class, day - WEEK)
    return Row(
        stock,
        state.today,
        classes=tuple(classes),
        whole_run=summary_on(state, served[-1], day),
        week_before=before if before and before.season == lead.season else None,
        last_count=state.last_count,
        silent=silent,
        stale=is_stale(state, lead.season),
    )


def _issued_row(stock: Stock) -> Row:
    def last_issued(size_class: str, day: date) -> ForecastSummary | None:
        found = issued.in_force_on(project().db, stock.id, size_class, day)
        return ForecastSummary.of(found["document"]) if found else None

    today = project().today(stock)
    names = dict.fromkeys([*stock.size_classes, *(name for name in stock.targets.by_class if name != ALL), ALL])
    latest = {name: found for name in names if (found := last_issued(name, today))}
    if not latest:
        return Row(stock, today, reason=Message("Not worked out yet."), provisional=True)
    classes = worst_first([latest[name] for name in judged_classes(stock, tuple(latest))])
    lead = classes[0]
    before = last_issued(lead.size_class, lead.as_of - WEEK)
    return Row(
        stock,
        today,
        classes=tuple(classes),
        whole_run=[*latest.values()][-1],
        week_before=before if before and before.season == lead.season else None,
        last_count=lead.data_through,
        stale=today >= stock.window.start(lead.season + 1) if stock.window else today.year > lead.season,
        provisional=True,
    )
