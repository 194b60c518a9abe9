"""The reader's language: from `?lang=`, else their last choice, else their browser."""

from datetime import date, datetime
from typing import Any

from flask import Response, request
from flask_babel import get_locale
from jinja2 import pass_context
from jinja2.runtime import Context
from markupsafe import Markup

from forecasts.core.messages import Message
from jobs.text.translation import LANGUAGES, local_date, translate
from service.pages.display.remedies import for_a_page
from service.web.context import project

COOKIE = "runcast-language"
YEAR_SECONDS = 365 * 24 * 3600


def locale() -> str:
    from_browser = (tag[:2].lower() for tag, quality in request.accept_languages if quality)
    wishes = (request.args.get("lang"), request.cookies.get(COOKIE), *from_browser)
    return next((wish for wish in wishes if wish in LANGUAGES), LANGUAGES[0]) + "_CA"


def current() -> str:
    return get_locale().language


def remember(response: Response) -> Response:
    if request.args.get("lang") in LANGUAGES:
        response.set_cookie(COOKIE, current(), max_age=YEAR_SECONDS, httponly=True, samesite="Lax")
    return response


def message(template: str, /, **values: Any) -> Message:
    """Make a message in a template, which calls this as `_`.

    A macro's output is already escaped, so it is turned back into text to avoid escaping it twice.
    """
    return Message(
        template, **{name: value.striptags() if isinstance(value, Markup) else value for name, value in values.items()}
    )


def local(value: Any) -> Any:
    """A message, date or moment as text in the reader's language. Anything else is left as it is."""
    if isinstance(value, datetime):
        moment = value.astimezone(project().settings.zone)
        value = Message("{day}, {hour:02}:{minute:02}", day=moment.date(), hour=moment.hour, minute=moment.minute)
    if isinstance(value, date):
        return local_date(value, current())
    return translate(for_a_page(value), current()) if isinstance(value, Message) else value


@pass_context  # which stops Jinja from working out constants once, in the first reader's language
def finalize(_context: Context, value: Any) -> Any:
    """Localise a value. Everything that a template prints passes through here before it is escaped."""
    return "" if value is None else local(value)
