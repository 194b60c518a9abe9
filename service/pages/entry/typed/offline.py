"""What a crew's phone needs to work without a signal: its two scripts, and the forms to keep blank copies of."""

from datetime import date

from flask import Blueprint, Response, current_app, jsonify, request
from flask_wtf.csrf import generate_csrf

from jobs.reading.base.options import FIRST_YEAR
from jobs.settings import SiteSettings, Stock
from service.pages.display import links
from service.web.access import require
from service.web.context import project

blueprint = Blueprint("offline", __name__, url_prefix="/today")

# A kept copy is the form for a day on which nothing is stored. The script gives it its real day.
BLANK_DAY = date(FIRST_YEAR, 2, 1)


@blueprint.before_request
def _for_crews_only() -> None:
    require("field")


@blueprint.get("/outbox.js")
def outbox() -> Response:
    return _script("outbox")


@blueprint.get("/worker.js")
def worker() -> Response:
    return _script("worker")


def _script(name: str) -> Response:
    response = current_app.send_static_file(f"{name}.js")
    response.mimetype = "text/javascript"  # Windows may guess otherwise
    response.headers["Service-Worker-Allowed"] = f"{request.script_root}/"
    return response


@blueprint.get("/signal")
def signal() -> Response:
    """Shows that the service can be reached. A form's own token dies with its sign-in, so this gives a live one."""
    return jsonify(token=generate_csrf())


@blueprint.app_template_global()
def river_zone(stock: Stock) -> str:
    """The phone works out the river's date for itself, as it may have been without a signal for days."""
    return str(stock.zone or project().settings.zone)


@blueprint.app_template_global()
def river_today(stock: Stock) -> date:
    return project().today(stock)


def copies_to_keep(stock: Stock, site: SiteSettings, fisheries: list[str]) -> dict[str, list[str]]:
    """The address of each blank form for a site, with the addresses at which it is to open without a signal."""
    starts = [links.to("today.count", stock), links.to("today.start")]
    if require("field").role == "field":
        starts.append(links.to("overview.page"))
    forms = [("today.count", None), *(("today.removals", fishery) for fishery in (None, *fisheries))]
    return {
        links.to(view, stock, site=site.id, fishery=fishery, blank=1): [
            links.to(view, stock, site=site.id, fishery=fishery),
            *(starts if view == "today.count" else ()),
        ]
        for view, fishery in forms
    }
