"""Sign in with a token, or at one click in the demo, and out again."""

import sqlite3

from flask import Blueprint, current_app, redirect, render_template, request, session
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, NotFound, TooManyRequests, Unauthorized

from jobs.project.loss import DatabaseLost
from jobs.settings import Stock
from jobs.store import invitations
from jobs.store.tokens import Holder
from service.pages.display import links
from service.web.access import check_token, holder
from service.web.context import project
from service.web.direct import is_direct

blueprint = Blueprint("sign_in", __name__)


def signed_in() -> Holder | None:
    """The person who is signed in, if any. It never raises, since error pages show the header too."""
    try:
        return holder() if "token" in session and "Authorization" not in request.headers else None
    except (HTTPException, DatabaseLost, sqlite3.Error):
        return None


def may(role: str, stock: Stock) -> bool:
    """Whether the reader may open a page that needs this role, and so is shown a link to it."""
    reader = signed_in()
    return reader is not None and reader.may(role, stock.id)


def sign_in_as(person: Holder, stay: bool) -> None:
    """Sign a person in until the browser closes, or for longer if they choose to `stay`."""
    session.clear()
    session["token"], session.permanent = person.id, stay
    session["device"] = person.device or invitations.BY_TOKEN


def landing(person: Holder) -> str:
    """The page to open after signing in. A crew member goes to their site, and the first admin adds a river."""
    stocks = project().settings.stocks
    if person.role == "field" or (person.site and person.may("field")):
        return links.to("today.start")
    if person.may("admin") and not person.stocks and not stocks:
        return links.to("new_river.form")
    return links.to("overview.page")


@blueprint.get("/sign-in")
def form() -> str:
    return render_template("sign_in.html", error=None)


@blueprint.post("/sign-in")
def send() -> ResponseReturnValue:
    try:
        person = check_token(request.form.get("token", "").strip())
    except (Unauthorized, TooManyRequests) as error:
        return render_template("sign_in.html", error=error.description), error.code or 401
    sign_in_as(person, stay="stay" in request.form)
    wanted = links.local_only(request.args.get("next", ""))
    return redirect(landing(person) if wanted == links.to("overview.page") else wanted, 303)


def may_try_demo() -> bool:
    return bool(current_app.config["DEMO_TOKEN"]) and project().settings.url is None and is_direct()


@blueprint.post("/sign-in/demo")
def try_demo() -> ResponseReturnValue:
    if not may_try_demo():
        raise NotFound
    sign_in_as(check_token(current_app.config["DEMO_TOKEN"]), stay=False)
    return redirect(links.local_only(request.args.get("next", "")), 303)


@blueprint.post("/sign-out")
def leave() -> ResponseReturnValue:
    if (person := signed_in()) and person.by_link and "confirmed" not in request.form:
        return render_template("sign_out.html")
    if person and person.device:
        invitations.sign_out(project().db, [person.device], project().now())
    session.clear()
    return redirect(links.to("overview.page"), 303)
