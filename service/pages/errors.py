"""Show an error as a page."""

from flask import Response, make_response, redirect, render_template, request, url_for

from forecasts.core.messages import Message
from service.pages.display import language, links
from service.pages.protection import add_headers
from service.web.problems import Problem

TITLES = {
    401: Message("Please sign in"),
    403: Message("Not allowed"),
    404: Message("Not found"),
    413: Message("Too large"),
}
# Werkzeug words these itself, in English only.
STOCK_PHRASES = {
    404: Message("There is no page at this address."),
    405: Message("This address only receives a form. Go back to the page with the form, and send it from there."),
}


def error_page(problem: Problem) -> Response:
    if problem.status == 401 and request.method in ("GET", "HEAD") and "Authorization" not in request.headers:
        return language.remember(make_response(redirect(url_for("pages.sign_in.form", next=links.here()))))
    detail = problem.detail
    if not isinstance(detail, Message):
        detail = STOCK_PHRASES.get(problem.status, detail)
    title = TITLES.get(problem.status, Message("That did not work"))
    page = render_template("error.html", title=title, detail=detail, status=problem.status)
    return language.remember(add_headers(make_response(page, problem.status, problem.headers)))
