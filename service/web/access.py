"""Who is asking, and what they may see and do."""

from flask import g, request, session
from werkzeug.exceptions import BadRequest, Forbidden, TooManyRequests, Unauthorized

from forecasts.core.messages import Message
from jobs.outside.addresses import hostname, is_loopback
from jobs.settings import Stock
from jobs.settings.names import no_such_stock
from jobs.store import invitations, tokens
from jobs.store.tokens import Holder
from service.web.attempts import WITHIN_SECONDS
from service.web.context import project, service
from service.web.direct import is_direct


def refuse_foreign_hosts() -> None:
    """Refuse an unknown Host header on loopback, where it means that a web page is trying DNS rebinding."""
    app, name = service(), hostname(request.environ.get("HTTP_HOST", "localhost"))
    url = app.project.settings.url
    if app.on_loopback and not is_loopback(name) and not (url and name == hostname(url)):
        raise BadRequest(
            Message(
                "This service does not answer to that host name. If it is behind a proxy, set `url` in the settings "
                "file to the address that people use."
            )
        )


def reading_is_open() -> bool:
    return is_direct() or project().settings.public


def check_token(token: str) -> Holder:
    """Return a token's holder, or refuse the request.

    A valid token always passes, so that one person's mistakes cannot lock out an office that shares an address.
    """
    if asker := tokens.holder_of(project().db, token):
        return asker
    if service().attempts.fail(request.remote_addr or ""):
        text = Message("Too many failed sign-ins. Check the token, and try again in five minutes.")
        raise TooManyRequests(text, retry_after=WITHIN_SECONDS)
    raise Unauthorized(Message("That token is not valid, or has been revoked. Ask for a new one."))


def holder() -> Holder | None:
    """Return the bearer token's holder, or whoever is signed in.

    The API's writes have no CSRF check, so they do not accept a cookie.
    """
    if "holder" not in g:
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            g.holder = check_token(token.strip())
        elif "token" in session and (request.method in ("GET", "HEAD") or not request.path.startswith("/api/")):
            g.holder = invitations.signed_in(project().db, session["token"], session.get("device"))
        else:
            g.holder = None
    return g.holder


def require(role: str) -> Holder:
    asker = holder()
    if asker is None:
        raise Unauthorized(
            Message(
                "This needs a sign-in or a token. Ask an admin for access, or make a token with `runcast token create`."
            )
        )
    if not asker.may(role):
        raise Forbidden(
            Message(
                "This needs the role {role}, but your role is {own}. Ask an admin if you need it.",
                role=role,
                own=asker.role,
            )
        )
    return asker


def readable_stocks() -> list[Stock]:
    stocks = list(project().settings.stocks.values())
    if reading_is_open():
        return stocks
    reader = require("reader")
    return [stock for stock in stocks if reader.may("reader", stock.id)]


def listed_stocks() -> list[Stock]:
    """Return the stocks that the user may read, except the archived ones."""
    return [stock for stock in readable_stocks() if not stock.archived]


def stock_for(stock_id: str, role: str = "reader") -> Stock:
    """The stock, if the asker may act on it in that role."""
    if not (role == "reader" and reading_is_open()) and not require(role).may(role, stock_id):
        known = ", ".join(require(role).stocks)
        raise Forbidden(Message("You have access only to these stocks: {known}.", known=known))
    if stock_asked_for := project().settings.stocks.get(stock_id):
        return stock_asked_for
    raise no_such_stock(stock_id, [stock.id for stock in readable_stocks()])
