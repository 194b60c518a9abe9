"""The set-up page, and the people who have access."""

import segno
from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup
from werkzeug.exceptions import Forbidden

from forecasts.core.messages import InputError, Message
from jobs.outside.addresses import hostname, is_loopback
from jobs.settings import Stock
from jobs.settings.schedule import time_zone_choices
from jobs.setup import people
from jobs.setup.editing import set_time_zone
from jobs.store import changes
from jobs.store.tokens import Holder
from jobs.text.people import ROLES, reach
from service.pages.admin.forms import inputs
from service.pages.admin.forms.form import Field, Form, Group
from service.pages.display import links
from service.web.access import require
from service.web.context import project

blueprint = Blueprint("setup", __name__, url_prefix="/setup")

RECENT_CHANGES = 100
LINK_DAYS = {"1": Message("one day"), "7": Message("a week"), "30": Message("30 days")}
WHAT_ROLES_DO = Message(
    "A reader can see the pages. Field staff can also send counts. A manager can also make harvest decisions. An "
    "admin can also change settings and invite people."
)


def _own_stocks(admin: Holder) -> list[Stock]:
    return [stock for stock in project().settings.stocks.values() if admin.may("admin", stock.id)]


@blueprint.get("")
def page() -> str:
    admin = require("admin")
    return render_template(
        "admin/setup.html",
        admin=admin,
        stocks=_own_stocks(admin),
        zone=str(project().settings.zone),
        zones=time_zone_choices(project().settings.zone),
        all_stocks=project().settings.stocks,
        changes=changes.latest(project().db, admin.stocks, RECENT_CHANGES),
    )


@blueprint.route("/people", methods=["GET", "POST"])
def listing() -> ResponseReturnValue:
    admin, error = require("admin"), None
    stocks = _own_stocks(admin)
    sites = {f"{stock.id}/{site.id}": (stock, site) for stock in stocks for site in stock.sites.values()}
    names = {key: Message("{name}: {value}", name=stock.name, value=site.name) for key, (stock, site) in sites.items()}
    form = _invitation_form(admin, stocks, names)
    if request.method == "POST":
        form.take(request.form)
        if (chosen := form.result()) is not None:
            ticked = list(chosen.get("river", {}))
            stock, site = sites.get(chosen.get("site", ""), (None, None))
            rivers = [] if "everywhere" in chosen else [*([stock.id] if stock else []), *ticked]
            if _is_sound(form, chosen["name"], rivers, "everywhere" in chosen and bool(site or ticked)):
                days, role = int(chosen.get("days", people.LINK_DAYS)), chosen.get("role", "field")
                try:
                    secret = people.invite(
                        project(), admin, chosen["name"], role, rivers, site.id if site else None, days
                    )
                    return _link_page(chosen["name"], secret, days)
                except InputError as refused:
                    error = refused.message
    listed = [(member, reach(project().settings, member.holder)) for member in people.members(project(), admin)]
    page = render_template("admin/people.html", admin=admin, members=listed, form=form, error=error)
    return page, 422 if request.method == "POST" else 200


def _invitation_form(admin: Holder, stocks: list[Stock], sites: dict[str, Message]) -> Form:
    site_help = Message("Field staff go straight to this site's form when they sign in.")
    who = [
        Field(("name",), Message("Name of the person or crew"), inputs.NAME, required=True),
        Field(("role",), Message("Role"), inputs.menu(ROLES), WHAT_ROLES_DO, default="field"),
        Field(("site",), Message("Their site"), inputs.menu({"": Message("none"), **sites}), site_help),
        Field(("days",), Message("The link is valid for"), inputs.menu(LINK_DAYS), default=people.LINK_DAYS),
    ]
    rivers = [Field(("river", stock.id), stock.name, inputs.box()) for stock in stocks]
    if not admin.stocks:
        rivers.insert(0, Field(("everywhere",), Message("All rivers, including any added later"), inputs.box()))
    return Form([Group(who), Group(rivers, Message("Rivers"))], {})


def _is_sound(form: Form, name: str, rivers: list[str], is_both: bool) -> bool:
    """Check an invitation, and note its errors. Access to all rivers must be chosen: it is never the default."""
    try:
        people.checked_name(project(), name)
    except InputError as error:
        form.errors["name"] = error.message
    first = form.field_at(("everywhere",)) or form.field_at(("river",))
    if is_both:
        form.errors["everywhere"] = Message("If you choose all rivers, do not also choose a site or particular rivers.")
    elif not rivers and not form.values.get("everywhere"):
        form.errors[first.name if first else "site"] = Message("Choose at least one river, or a site.")
    return not form.errors


@blueprint.post("/people/link")
def new_link() -> str:
    name = request.form.get("name", "")
    return _link_page(name, people.new_link(project(), require("admin"), name), people.LINK_DAYS)


@blueprint.post("/people/revoke")
def revoke() -> ResponseReturnValue:
    admin, name = require("admin"), request.form.get("name", "")
    if "confirmed" not in request.form:
        devices = people.devices_let_in_by(project(), admin, name)
        return render_template("admin/revoke.html", name=name, devices=devices)
    people.revoke(project(), admin, name, keep=request.form.getlist("keep"))
    return redirect(links.to("setup.listing"), 303)


@blueprint.post("/people/sign-out")
def sign_out_device() -> ResponseReturnValue:
    people.sign_out_device(project(), require("admin"), request.form.get("device", ""))
    return redirect(links.to("setup.listing"), 303)


@blueprint.post("/time-zone")
def time_zone() -> ResponseReturnValue:
    if (admin := require("admin")).stocks:
        raise Forbidden(Message("Only an admin with access to all rivers can change this."))
    set_time_zone(project(), admin.name, request.form.get("timezone", ""))
    return redirect(links.to("setup.page"), 303)


def _link_page(name: str, secret: str, days: int) -> str:
    """Show a new link and its QR code. The link cannot be shown again."""
    link = people.link(project().settings, request.url_root, secret)
    code = segno.make_qr(link, error="m").svg_inline(omitsize=True, light="#fff", svgclass="qr", lineclass=None)
    shown = {"name": name, "link": link, "lasts": LINK_DAYS[str(days)], "is_local": is_loopback(hostname(link))}
    return render_template("admin/link.html", code=Markup(code), **shown)
