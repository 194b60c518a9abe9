"""A river's settings, and the form for each part of them."""

from collections.abc import Iterable

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import NotFound

from forecasts.core.evidence import ALL
from forecasts.core.messages import InputError, Message
from jobs.alerts import recipients
from jobs.alerts.trial import try_recipients
from jobs.settings import Stock
from jobs.settings.alerts import Recipient
from jobs.settings.written import Written
from jobs.setup.adding import check_stock_name, keep_known_as, new_site_ids, site_names_in_use
from jobs.setup.naming import new_id
from jobs.stocks.state import StockState
from jobs.store import changes, counts
from service.pages.admin.forms import inputs
from service.pages.admin.forms.fishery import LOCATIONS, fishery_form
from service.pages.admin.forms.form import REMOVE, Field, Form, Group, Refusal
from service.pages.admin.forms.river import LANGUAGES, SECTIONS
from service.pages.admin.forms.site import saved_site, site_form
from service.pages.admin.saving import edit_page, stock_to_edit
from service.pages.display import links
from service.web.context import project

blueprint = Blueprint("settings", __name__, url_prefix="/stocks/<stock_id>/settings")

RECENT_CHANGES = 20
BOTH = ["GET", "POST"]


@blueprint.get("")
def page(stock_id: str, tried: Iterable[tuple[str, str | None]] = ()) -> str:
    stock, *_ = stock_to_edit(stock_id)
    return render_template(
        "admin/settings.html",
        stock=stock,
        languages=LANGUAGES,
        locations=LOCATIONS,
        label_of=recipients.label,
        people=_own_people(stock),
        has_mail=project().settings.mail is not None,
        is_broken=project().settings_fault is not None,
        changes=changes.latest(project().db, [stock.id], RECENT_CHANGES),
        tried=tried,
    )


@blueprint.post("")
def send_a_test(stock_id: str) -> ResponseReturnValue:
    stock, *_ = stock_to_edit(stock_id)
    if not (people := _own_people(stock)):
        return redirect(links.to("settings.page", stock), 303)
    errors = try_recipients(project(), stock, people)
    return page(stock_id, [(str(person.email), error) for person, error in zip(people, errors, strict=True)])


@blueprint.route("/<section>", methods=BOTH)
def section(stock_id: str, section: str) -> ResponseReturnValue:
    stock, written, version = stock_to_edit(stock_id)
    if section not in SECTIONS:
        raise NotFound

    def put(table: Written, result: Written) -> None:
        if result.get("name") != table.get("name"):
            try:
                check_stock_name(project(), result["name"], stock.id)
            except InputError as error:
                raise Refusal("name", error.message) from None
        table.clear()
        table.update(result)

    form = Form(SECTIONS[section].parts(stock, _size_classes(stock)), written)
    lacks_mail = section == "recipients" and project().settings.mail is None
    return edit_page(stock, version, form, (), put, title=SECTIONS[section].title, lacks_mail=lacks_mail)


@blueprint.route("/sites", methods=BOTH)
@blueprint.route("/sites/<site_id>", methods=BOTH)
def site(stock_id: str, site_id: str | None = None) -> ResponseReturnValue:
    stock, written, version = stock_to_edit(stock_id)
    if site_id and site_id not in stock.sites:
        raise NotFound
    old = stock.sites.get(site_id or "")

    def put(table: Written, result: Written) -> None:
        if result.pop(REMOVE, False):
            del table["sites"][site_id]
            return
        others = [name for other in stock.sites.values() if other is not old for name in other.names]
        _rename(result, old.name if old else "", others)
        id_ = site_id or new_site_ids([result["name"]], site_names_in_use(project(), stock))[0]
        table["sites"][id_] = saved_site(result, old)

    site_table = written["sites"].get(site_id, {})
    parts = site_form(stock, old, site_table)
    has_counts = any(stored == site_id for stored, _ in counts.series_in_use(project().db, stock.id))
    if old and not has_counts and not old.url and len(stock.sites) > 1:
        parts.append(Group([Field((REMOVE,), Message("Remove this site"), inputs.box())]))
    title = old.name if old else Message("Add a site")
    return edit_page(stock, version, Form(parts, site_table), ("sites", site_id or ""), put, title=title)


@blueprint.route("/fisheries", methods=BOTH)
@blueprint.route("/fisheries/<path:fishery_id>", methods=BOTH)
def fishery(stock_id: str, fishery_id: str | None = None) -> ResponseReturnValue:
    stock, written, version = stock_to_edit(stock_id)
    if fishery_id and fishery_id not in stock.fisheries:
        raise NotFound
    old = stock.fisheries.get(fishery_id or "")
    # A new fishery is checked under this id, so that an error can be matched to its field.
    id_ = fishery_id or new_id(request.form.get("name", ""), stock.fishery_ids(), "fishery")

    def put(table: Written, result: Written) -> None:
        listed = list(table.get("fisheries", {}).items())
        others = [entry for entry in listed if entry[0] != id_]
        place = result.pop("priority", list(stock.fisheries).index(id_) + 1 if old else len(listed) + 1)
        if not result.pop(REMOVE, False):
            _rename(result, old.name if old else "", [name for name, of in stock.fishery_ids().items() if of != id_])
            others.insert(place - 1, (id_, result))
        table["fisheries"] = dict(others)
        if not others:
            del table["fisheries"]

    parts = fishery_form(stock, old, _size_classes(stock))
    if old:
        parts.append(Group([Field((REMOVE,), Message("Remove this fishery"), inputs.box())]))
    form = Form(parts, written.get("fisheries", {}).get(id_, {}))
    return edit_page(stock, version, form, ("fisheries", id_), put, title=old.name if old else Message("Add a fishery"))


def _own_people(stock: Stock) -> list[Recipient]:
    """Return the stock's own e-mail recipients, without those that it inherits from the top of the file."""
    addresses = {person.email for person in stock.people}
    return [recipient for recipient in stock.notify if recipient.email in addresses]


def _rename(table: Written, former: str, taken: Iterable[str]) -> None:
    """Check a new name, and remember the old one. Files refer to sites and fisheries by name, so names must differ."""
    if (name := table.get("name", former)) != former:
        if name.casefold() in map(str.casefold, taken):
            raise Refusal(
                "name", Message("This name is already used on this river, or was used before. Choose another name.")
            )
        keep_known_as(table, former)


def _size_classes(stock: Stock) -> list[str]:
    """Return the size classes that have data or appear in the settings, followed by `ALL`."""
    figures = [stock.eggs_per_fish, stock.expected_removals, *(fishery.targets for fishery in stock.fisheries.values())]
    named = [*stock.size_classes, *stock.rules.size_classes, *(name for table in figures for name in table)]
    names = dict.fromkeys([*named, *StockState.load(project(), stock).classes])
    return [*(name for name in names if name != ALL), ALL]
