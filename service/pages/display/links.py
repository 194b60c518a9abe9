"""Addresses within the pages, and the arguments that they carry."""

import re
from datetime import date
from typing import Any
from urllib.parse import quote, urlencode, urljoin

from flask import current_app, request, url_for

from forecasts.core.messages import InputError, Message
from jobs.reading.base.options import FIRST_YEAR, LAST_YEAR
from jobs.settings import Stock
from service.web.context import project


def to(view: str, stock: Stock | None = None, **arguments: Any) -> str:
    return url_for(f"pages.{view}", stock_id=stock and stock.id, **arguments)


def absolute(view: str, stock: Stock, **arguments: Any) -> str:
    """A page's full address, for use from another site. Behind a proxy, the host comes from `url` in the settings."""
    return urljoin(project().settings.url or request.host_url, to(view, stock, **arguments))


def here() -> str:
    """This page's address without its language, or the overview's address after a form that has no page of its own."""
    if request.method == "POST" and not _also_gets():
        return to("overview.page")
    query = urlencode([(name, value) for name, value in request.args.items(multi=True) if name != "lang"])
    return local_only(quote(request.script_root + request.path) + (f"?{query}" if query else ""))


def _also_gets() -> bool:
    adapter = current_app.create_url_adapter(request)
    return adapter is not None and adapter.test(method="GET")


def in_language(language: str) -> str:
    address = here()
    return f"{address}{'&' if '?' in address else '?'}lang={language}"


def local_only(address: str) -> str:
    """The address if it is a path on this site, else the overview's."""
    return address if re.fullmatch(r"/(?!/)[\w\-.~/%?&=+:,]*", address, re.ASCII) else to("overview.page")


def day_argument(name: str) -> date | None:
    if not (text := request.args.get(name, "").strip()):
        return None
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = date.min
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        raise InputError(Message("'{text}' is not a date. Write it as YYYY-MM-DD.", text=text[:40]))
    return day
