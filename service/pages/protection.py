"""CSRF checks on forms, and the headers that keep a page from being framed, scripted or cached."""

from flask import Response, request
from flask_wtf.csrf import ValidationError, validate_csrf
from werkzeug.exceptions import BadRequest

from forecasts.core.messages import Message

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",
    "Cache-Control": "private, no-cache",
}
# A public page has no form and no sign-in to protect, so another site may frame it. Its chart has its own styles.
PUBLIC_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self' 'unsafe-inline'; img-src 'self'; base-uri 'none'",
    "Cache-Control": "max-age=300",
    "Vary": "Accept-Language, Cookie",
}
CREW_BLUEPRINTS = ("pages.today", "pages.typed_counts")  # the only pages that may run a script, for working offline


def check_form() -> None:
    if request.method != "POST":
        return
    try:
        validate_csrf(request.form.get("csrf_token"))
    except (ValidationError, TypeError):
        raise BadRequest(
            Message("This form has expired, and nothing was stored. Go back, reload the page and send it again.")
        ) from None


def add_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    if (request.blueprint or "").startswith(CREW_BLUEPRINTS):
        response.headers["Content-Security-Policy"] += "; script-src 'self'; connect-src 'self'"
    if request.blueprint == "pages.public" and response.status_code == 200:
        response.headers.update(PUBLIC_HEADERS)
    if request.path.startswith(("/join/", "/setup/people")):  # the address, or the page, holds a link's secret
        response.headers.update({"Referrer-Policy": "no-referrer", "Cache-Control": "no-store"})
    return response
