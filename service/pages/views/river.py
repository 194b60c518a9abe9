"""A river's page, and its one-page bulletin."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from flask import Blueprint, render_template, request

from forecasts.chart_data import RunCurves, curves, whole_run
from forecasts.core.evidence import ALL
from forecasts.core.messages import Message, RuncastError
from jobs.project.job_runs import log
from jobs.stocks.crew_reports import crew_reports
from jobs.stocks.document import forecast_summary, probabilities
from jobs.stocks.freshness import site_statuses
from jobs.stocks.history import History
from jobs.stocks.report import Report
from jobs.stocks.reporting import make_report
from jobs.stocks.since_last_week import with_change
from jobs.stocks.standing import standing_on
from jobs.stocks.state import StockState
from jobs.store import issued
from jobs.text.summary import ForecastSummary, Spread
from service.pages.charts.exceedance import exceedance_charts
from service.pages.charts.history import history_chart
from service.pages.charts.ricker import ricker_chart
from service.pages.charts.run import count_chart, run_chart
from service.pages.charts.siblings import sibling_chart
from service.pages.charts.weekly import weekly_charts
from service.pages.display import labels, links, weeks
from service.pages.display.advice import shown_advice
from service.pages.display.requirement import past_seasons
from service.pages.display.summaries import leading_class, summary_on
from service.pages.display.target_sum import runs_needed, target_sum
from service.pages.display.warnings import in_view, ranked
from service.pages.display.zones import chance_bars
from service.pages.views.sign_in import signed_in
from service.web.access import stock_for
from service.web.context import project

blueprint = Blueprint("river", __name__, url_prefix="/stocks/<stock_id>")


@dataclass(frozen=True)
class ForecastRequest:
    """The stock, size class and day that a request names, with its forecast or the reason for none."""

    state: StockState
    size_class: str
    as_of: date | None
    report: Report | None
    reason: str = ""

    @property
    def is_latest(self) -> bool:
        return self.as_of in (None, self.state.last_count and self.state.default_day)


def asked(stock_id: str) -> ForecastRequest:
    state, as_of = StockState.load(project(), stock_for(stock_id)), links.day_argument("as_of")
    size_class = request.args.get("size_class") or state.served_classes[-1]
    state.check_class(size_class)
    try:
        if state.import_ids and not request.args.get("size_class"):
            size_class = leading_class(state, as_of or state.default_day)
        report = with_change(project().db, state, make_report(state, size_class, as_of))
        return ForecastRequest(state, size_class, as_of, report)
    except RuncastError as error:
        return ForecastRequest(state, size_class, as_of, None, error.message)
    except Exception:  # the counts and the history are still worth showing
        log.exception("The forecast for %s failed", stock_id)
        return ForecastRequest(
            state, size_class, as_of, None, Message("The forecast failed. The service's log has the details.")
        )


@blueprint.get("")
def page(stock_id: str) -> str:
    ask = asked(stock_id)
    if ask.report is None:
        return _without_forecast(ask)
    state, report, day = ask.state, ask.report, ask.report.forecast.as_of
    shown = _shown(ask, report)
    history = past_seasons(History(state, day), ask.size_class)
    return render_template(
        "river.html",
        **shown,
        steps=weeks.steps(state, day),
        class_summaries=_class_summaries(state, day),
        warnings_in_view=in_view(shown["warnings"]),
        exceedance=exceedance_charts(report, shown["now"]),
        weekly=weekly_charts(weeks.week_by_week(state, ask.size_class, day)),
        models=_models(report),
        history=history and history_chart(history),
        crew_reports=crew_reports(project().db, state, day - 2 * weeks.WEEK, ask.as_of or date.max),
        as_issued=issued.in_force_on(project().db, stock_id, ask.size_class, day),
    )


@blueprint.get("/bulletin")
def bulletin(stock_id: str) -> str:
    ask = asked(stock_id)
    if ask.report is None:
        return _without_forecast(ask)
    state, day = ask.state, ask.report.forecast.as_of
    classes = [summary for name in state.served_classes if (summary := summary_on(state, name, day))]
    advised = [row.size_class for row in classes if row.size_class != ALL or len(classes) == 1]
    by_class = [shown_advice(state, make_report(state, name, ask.as_of)) for name in advised]
    return render_template("bulletin.html", **_shown(ask, ask.report), classes=classes, by_class=by_class)


def _class_summaries(state: StockState, day: date) -> dict[str, ForecastSummary]:
    """The forecast of each size class that has a target of its own, if there are several."""
    with_target = [name for name in state.classes if name in state.rules_on(day).targets.by_class]
    return {name: summary for name in with_target if len(with_target) > 1 and (summary := summary_on(state, name, day))}


def _shown(ask: ForecastRequest, report: Report) -> dict[str, Any]:
    """The template values that the river's page and its bulletin share."""
    state, forecast = ask.state, report.forecast
    drawn = curves(state.evidence, ask.size_class, forecast.as_of)
    now, standing = forecast_summary(report), standing_on(state, forecast.as_of)
    waits = [wait.text for wait in standing.waiting_for[:2]]  # they are among the things to do
    has_own_points = report.points or ALL not in state.rules_on(forecast.as_of).size_classes
    status = now if has_own_points else summary_on(state, ALL, forecast.as_of)
    return {
        "ask": ask,
        "stock": state.stock,
        "forecast": forecast,
        "now": now,
        "bars": list(chance_bars(status)) if status else [],
        "before": report.change and report.change.earlier,
        "account": report.account,
        "standing": standing,
        "advice": shown_advice(state, report),
        "sum": target_sum(report),
        "warnings": ranked(state.stock, (text for text in report.warnings if text not in waits), signed_in()),
        **_run_charts(state, report, drawn.run),
        "ricker": drawn.ricker and ricker_chart(drawn.ricker, forecast),
        "siblings": [sibling_chart(curve, forecast.season) for curve in drawn.siblings],
    }


def _run_charts(state: StockState, report: Report, counts: RunCurves | None) -> dict[str, Any]:
    """Chart the whole run, and also the site's count if that site sees only part of the run."""
    stock, forecast = state.stock, report.forecast
    if counts is None:
        return {"run": None, "site_count": None}
    if counts.is_returns:
        return {
            "run": count_chart(counts, stock, forecast.season, forecast, runs_needed(report), report.target),
            "site_count": None,
        }
    site_count = count_chart(counts, stock, forecast.season, forecast)
    if run := whole_run(counts, forecast, state.evidence):
        return {"run": run_chart(run, stock, forecast, runs_needed(report), report.target), "site_count": site_count}
    return {"run": site_count, "site_count": None}


def _without_forecast(ask: ForecastRequest) -> str:
    state = ask.state
    day, run = ask.as_of or state.last_count, None
    if state.last_count and day:
        try:
            counts = curves(state.evidence, ask.size_class, day).run
            run = counts and count_chart(counts, state.stock, state.window.season_of(day))
        except Exception:  # most likely the fault that stopped the forecast, which the page reports
            log.debug("The counts for %s cannot be drawn", state.stock.id, exc_info=True)
    history = past_seasons(History(state, day or state.today, ask.as_of is None, use_counts=False), ask.size_class)
    return render_template(
        "no_forecast.html",
        ask=ask,
        stock=state.stock,
        day=day,
        steps=weeks.steps(state, day) if state.last_count and day else None,
        sites=site_statuses(state, ask.as_of),
        run=run,
        history=history and history_chart(history),
    )


def _models(report: Report) -> list[dict[str, Any]]:
    """The rows of the table of models: the combined forecast, and then each model by weight."""
    forecast = report.forecast
    models = sorted(forecast.models, key=lambda model: -model.weight)
    rows = [(None, None, forecast.distribution, forecast.record)]
    return [
        {
            "label": labels.of(labels.MODELS, name) if name else Message("Combined forecast"),
            "weight": weight,
            "returns": Spread.of(distribution),
            "chance": probabilities(report, name).exceeds_target,
            "record": record,
        }
        for name, weight, distribution, record in [
            *rows,
            *((m.name, m.weight, m.distribution, m.record) for m in models),
        ]
    ]
