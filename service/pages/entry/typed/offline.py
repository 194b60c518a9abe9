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

# The phone keeps a copy of the form for a day that has no data. The script then gives it the real date.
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
    """Confirm that the service can be reached, and give a fresh CSRF token, as a kept form's may have expired."""
    return jsonify(token=generate_csrf())


@blueprint.app_template_global()
def river_zone(stock: Stock) -> str:
    """Return the river's time zone. A phone works out the date itself, as it may have been offline for days."""
    return str(stock.zone or project().settings.zone)


@blueprint.app_template_global()
def river_today(stock: Stock) -> date:
    return project().today(stock)


def copies_to_keep(stock: Stock, site: SiteSettings, fisheries: list[str]) -> dict[str, list[str]]:
    """Map the URL of each of a site's blank forms to the URLs at which the phone should show it when offline."""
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
