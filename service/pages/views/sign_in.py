"""Sign in with a token, and out again."""

import sqlite3

from flask import Blueprint, redirect, render_template, request, session
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, TooManyRequests, Unauthorized

from jobs.store.tokens import Holder
from service.pages.display import links
from service.web.access import check_token, holder

blueprint = Blueprint("sign_in", __name__)


def signed_in() -> Holder | None:
    """For a page's header, which must also show on the page that reports a bad token or a broken database."""
    try:
        return holder() if "token" in session and "Authorization" not in request.headers else None
    except (HTTPException, sqlite3.Error):
        return None


@blueprint.get("/sign-in")
def form() -> str:
    return render_template("sign_in.html", error=None)


@blueprint.post("/sign-in")
def send() -> ResponseReturnValue:
    try:
        found = check_token(request.form.get("token", "").strip())
    except (Unauthorized, TooManyRequests) as error:
        return render_template("sign_in.html", error=error.description), error.code or 401
    session.clear()
    session["token"] = found.id
    return redirect(links.local_only(request.args.get("next", "")), 303)


@blueprint.post("/sign-out")
def leave() -> ResponseReturnValue:
    session.clear()
    return redirect(links.to("overview.page"), 303)
