"""Sign in by a link. Only the page's button uses up the link, since mail scanners and previews open links too."""

from flask import Blueprint, redirect, render_template, request, session
from flask.typing import ResponseReturnValue

from forecasts.core.messages import InputError
from jobs.settings.schedule import time_zone_choices
from jobs.setup import people
from jobs.setup.editing import set_time_zone
from jobs.setup.naming import plain_name
from jobs.store.tokens import Holder
from jobs.text.people import reach
from service.pages.views.sign_in import landing, sign_in_as
from service.web.context import project

blueprint = Blueprint("join", __name__)

# Keyed by a word in the User-Agent header. The order matters, as Edge also claims to be Chrome and Safari.
SYSTEMS = {"iPhone": "iPhone", "iPad": "iPad", "Android": "Android", "Windows": "Windows", "Mac": "Mac", "X11": "Linux"}
BROWSERS = {"Edg": "Edge", "Firefox": "Firefox", "Chrome": "Chrome", "Safari": "Safari"}


@blueprint.route("/join/<secret>", methods=["GET", "POST"])
def page(secret: str) -> ResponseReturnValue:
    error = None
    try:
        if request.method == "POST":
            try:
                guest = _accept(secret)
                sign_in_as(guest, stay="stay" in request.form)
                return redirect(landing(guest), 303)
            except InputError as refused:
                error = refused.message
        invited = people.invitation_for(project(), secret).guest
    except people.DeadLink as dead:
        return render_template("join.html", is_dead=True, error=dead.message), 410
    settings = project().settings
    shown = {"guest": invited, "rivers": invited and reach(settings, invited), "error": error}
    zones = {"zone": request.form.get("timezone", str(settings.zone)), "zones": time_zone_choices(settings.zone)}
    return render_template("join.html", is_dead=False, **shown, **zones), 422 if error else 200


def _accept(secret: str) -> Holder:
    """Accept an invitation. The first admin also sets the time zone, and the link is not used up if that fails."""
    name, browser = request.form.get("name", ""), session["csrf_token"]
    if "timezone" in request.form and people.invitation_for(project(), secret, browser).guest is None:
        set_time_zone(project(), plain_name(name) or "admin", request.form["timezone"])
    return people.accept(project(), secret, name, browser, _device_description())


def _device_description() -> str:
    """Describe the device, such as "Android, Chrome". The browser's own text is never stored."""
    agent = request.user_agent.string
    names = (next((name for word, name in table.items() if word in agent), "") for table in (SYSTEMS, BROWSERS))
    return ", ".join(filter(None, names))
