"""Harvest targets, the decisions on them, and the replay of the rule."""

from functools import partial

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message, RuncastError
from jobs.harvest.advice import recommendations, season_is_over
from jobs.harvest.decisions import decide, present_day
from jobs.harvest.replay import replay
from jobs.settings import Stock
from jobs.stocks.removals import season_quotas
from jobs.stocks.state import StockState
from jobs.text.harvest import recommendation_sentence
from service.pages.display import links
from service.pages.display.advice import asked_risk
from service.pages.display.typed_numbers import whole_number
from service.web.access import require, stock_for
from service.web.context import project, service

blueprint = Blueprint("harvest", __name__, url_prefix="/stocks/<stock_id>")


@blueprint.get("/harvest")
def page(stock_id: str) -> str:
    return _render(stock_for(stock_id))


@blueprint.post("/harvest")
def record(stock_id: str) -> ResponseReturnValue:
    stock, form = stock_for(stock_id, "manager"), request.form
    choice = form.get("choice", "")
    try:
        if choice != "set" and form.get("own", "").strip():
            raise InputError(Message("You typed a target of your own. Choose to set it, or clear it."))
        decision = decide(
            project(),
            stock,
            form.get("fishery", ""),
            form.get("size_class"),
            choice,
            actor=require("manager").name,
            reason=form.get("reason", ""),
            target=whole_number(form.get("own" if choice == "set" else "recommended", "")),
        )
    except RuncastError as error:
        return _render(stock, error.message), 422
    return redirect(links.to("harvest.page", stock, recorded=decision.id), 303)


def _render(stock: Stock, error: str = "") -> str:
    state = StockState(project(), stock)
    day, offered, reason = state.today, [], ""
    try:
        day = present_day(state) if state.import_ids else day
        offered = recommendations(state, day, stock.risk, state.open_questions()) if stock.fisheries else []
    except RuncastError as lack:
        reason = lack.message
    by_quota = {one.quota: (one, recommendation_sentence(stock, one)) for one in offered}
    quotas = season_quotas(state, day) if stock.fisheries else []
    return render_template(
        "harvest.html",
        stock=stock,
        day=day,
        quotas=[(quota, *by_quota.get(quota, (None, ""))) for quota in quotas],
        over=bool(quotas) and season_is_over(state, day),
        reason=reason,
        decisions=state.decisions[::-1],
        error=error,
    )


@blueprint.get("/replay")
def replayed(stock_id: str) -> ResponseReturnValue:
    stock = stock_for(stock_id)
    state, size_class = StockState(project(), stock), request.args.get("size_class") or ALL
    shown = {"stock": stock, "classes": state.served_classes, "size_class": size_class}
    try:
        risk, fixed = asked_risk(state), whole_number(request.args.get("fixed", ""))
        if fixed is not None and fixed < 0:
            raise InputError(Message("A harvest target cannot be negative."))
        make = partial(replay, project(), stock, size_class, risk, fixed=fixed)
        result = service().cache.get(project(), stock, ("replay", size_class, risk, fixed), make)
    except RuncastError as error:
        return render_template("replay.html", **shown, result=None, error=error.message), 422 if request.args else 200
    return render_template("replay.html", **shown, result=result, error="")
