"""Harvest targets and measures, the decisions on them, and the replay of the rule."""

import hashlib
from functools import partial
from typing import Any

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message, RuncastError
from jobs.harvest import decisions
from jobs.harvest.decisions import Proposal
from jobs.harvest.recommendations import recommendations_on
from jobs.harvest.replay import replay
from jobs.harvest.sentences import brief_sentence
from jobs.harvest.waiting import NextWeek
from jobs.settings import Stock
from jobs.stocks.reporting import make_report, sites_added_on
from jobs.stocks.state import StockState
from jobs.text.harvest import risk_limit
from service.pages.charts.replay import replay_chart
from service.pages.display import links
from service.pages.display.advice import asked_risk
from service.pages.display.typed_numbers import whole_number
from service.web.access import require, stock_for
from service.web.context import project, service

blueprint = Blueprint("harvest", __name__, url_prefix="/stocks/<stock_id>")

FIELDS = ("fishery", "size_class", "choice", "recommended", "own", "measure", "whole", "reason")

# Judgements, in seconds.
REPLAY_WAIT = 0.3  # long enough for a refusal to come with the first page
REPLAY_RELOAD = 1


@blueprint.get("/harvest")
def page(stock_id: str) -> str:
    return _render(stock_for(stock_id))


@blueprint.post("/harvest")
def record(stock_id: str) -> ResponseReturnValue:
    """Handle a decision. The form is sent once to see its risk, and again with that page's `seen` to record it."""
    stock, form = stock_for(stock_id, "manager"), request.form
    if "back" in form:
        return _render(stock)
    choice = form.get("choice", "")
    try:
        chosen = _chosen_measure(choice) if "measure" in form else _chosen_target(choice)
        proposal = decisions.propose(
            project(),
            stock,
            form.get("fishery", ""),
            form.get("size_class"),
            choice,
            actor=require("manager").name,
            reason=form.get("reason", ""),
            whole="whole" in form,
            **chosen,
        )
        if "seen" not in form:
            return _check(stock, proposal)
        if form["seen"] != _seen(proposal):
            return _check(
                stock, proposal, Message("Something has changed since you checked this decision. Read its risk again.")
            ), 409
        if proposal.risk.is_past_limit and "confirm" not in form:
            return _check(stock, proposal, Message("Tick the box to accept the risk, or change the decision.")), 422
        decision = decisions.record(project(), proposal, confirm=True)[-1]
    except RuncastError as error:
        return _render(stock, error.message), 422
    return redirect(links.to("harvest.page", stock, recorded=decision.id), 303)


def _check(stock: Stock, proposal: Proposal, error: str = "") -> str:
    return render_template(
        "decision_check.html",
        stock=stock,
        proposal=proposal,
        limit=risk_limit(proposal.risk.limit),
        advised=[] if proposal.parts[0].outcome == "adopted" else [brief_sentence(proposal.offered)],
        typed={name: request.form[name] for name in FIELDS if name in request.form},
        seen=_seen(proposal),
        error=error,
    )


def _seen(proposal: Proposal) -> str:
    """A digest of what the manager is shown. It also changes with each decision, so a second tap records nothing."""
    parts = [(part.fishery, part.size_class, part.target, part.measure, part.risk_summary) for part in proposal.parts]
    return hashlib.sha256(repr((len(proposal.advice.state.decisions), parts)).encode()).hexdigest()[:16]


def _chosen_target(choice: str) -> dict[str, Any]:
    if choice != "set" and request.form.get("own", "").strip():
        raise InputError(Message("You typed a harvest target of your own. Choose to set it, or clear it."))
    return {"target": whole_number(request.form.get("own" if choice == "set" else "recommended", ""))}


def _chosen_measure(choice: str) -> dict[str, Any]:
    if choice != "set" and request.form["measure"]:
        raise InputError(Message("You picked a measure of your own. Choose to set it, or clear it."))
    return {"measure": request.form.get("measure" if choice == "set" else "recommended", "")}


def _render(stock: Stock, error: str = "") -> str:
    state, reason = StockState.load(project(), stock), ""
    recommendations = recommendations_on(state)
    try:
        advised = recommendations.fisheries
        if stock.fisheries:
            make_report(state, state.served_classes[-1])
    except RuncastError as no_forecast:
        advised, reason = recommendations.unchanged(), no_forecast.message
    return render_template(
        "harvest.html",
        stock=stock,
        standing=recommendations.standing,
        advised=advised,
        next_week=NextWeek(recommendations),
        reason=reason,
        warnings=sites_added_on(state, recommendations.standing.day) if len(stock.sites) > 1 else (),
        decisions=state.decisions[::-1],
        error=error,
    )


@blueprint.get("/replay")
def replayed(stock_id: str) -> ResponseReturnValue:
    """Show the replay. The page is returned at once, and reloads itself until the replay is done."""
    stock = stock_for(stock_id)
    state, size_class = StockState.load(project(), stock), request.args.get("size_class") or ALL
    render = partial(render_template, "replay.html", stock=stock, classes=state.served_classes, size_class=size_class)
    try:
        risk, fixed = asked_risk(state), whole_number(request.args.get("fixed", ""))
        if fixed is not None and fixed < 0:
            raise InputError(Message("A harvest target cannot be negative."))
        work = partial(replay, project(), stock, size_class, risk, None, fixed)
        computation = service().background.ask(project(), stock, ("replay", size_class, risk, fixed), work)
        result = computation.result(REPLAY_WAIT)
    except RuncastError as error:
        return render(error=error.message), 422 if request.args else 200
    if result:
        return render(result=result, replay_chart=replay_chart)
    return render(under_way=computation), {"Refresh": str(REPLAY_RELOAD)}
