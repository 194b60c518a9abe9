"""Sign in by a link. Opening it spends nothing, as mail scanners and previews open links too: the button does."""

from flask import Blueprint, redirect, render_template, request, session
from flask.typing import ResponseReturnValue

from forecasts.core.messages import InputError
from jobs.setup import people
from jobs.text.people import reach
from service.pages.views.sign_in import landing, sign_in_as
from service.web.context import project

blueprint = Blueprint("join", __name__)


@blueprint.route("/join/<secret>", methods=["GET", "POST"])
def page(secret: str) -> ResponseReturnValue:
    error = None
    try:
        if request.method == "POST":
            try:
                guest = people.accept(project(), secret, request.form.get("name", ""), browser=session["csrf_token"])
                sign_in_as(guest, stay="stay" in request.form)
                return redirect(landing(guest), 303)
            except InputError as refused:
                error = refused.message
        invited = people.invitation_for(project(), secret).guest
    except people.DeadLink as dead:
        return render_template("join.html", is_dead=True, error=dead.message), 410
    rivers = invited and reach(project().settings, invited)
    return render_template("join.html", is_dead=False, guest=invited, rivers=rivers, error=error), 422 if error else 200
