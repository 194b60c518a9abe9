"""Send one message to one Apprise URL. What Apprise logs or raises may quote the URL, so none of it is passed on."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from inspect import signature
from typing import Any
from urllib.parse import quote, urlencode

from forecasts.core.messages import InputError, Message
from jobs.settings import Settings
from jobs.settings.environment import expand
from jobs.text.translation import translate

LOCAL_ADDRESS = "http://127.0.0.1:8000"
# The loggers that quote a URL.
LOGGERS = ("apprise", "urllib3.connection", "urllib3.connectionpool", "urllib3.poolmanager", "urllib3.util.retry")

_statuses: ContextVar[list[int] | None] = ContextVar("statuses", default=None)


def _unless_sending(record: logging.LogRecord) -> bool:
    """Drop whatever is logged during a send, and keep only the HTTP statuses that it names."""
    if (statuses := _statuses.get()) is None:
        return True
    statuses += map(int, re.findall(r"error=([1-5]\d\d)\.?$", record.getMessage()))
    return False


@contextmanager
def _unlogged() -> Iterator[list[int]]:
    logging.getLogger("apprise").propagate = False  # for the threads that some of its services start
    for name in LOGGERS:
        logging.getLogger(name).addFilter(_unless_sending)
    statuses: list[int] = []
    token = _statuses.set(statuses)
    try:
        yield statuses
    finally:
        _statuses.reset(token)


def link(settings: Settings, stock: str | None, as_of: str | None, language: str) -> str:
    page = f"/stocks/{quote(stock)}" if stock else "/status"
    query = urlencode({name: value for name, value in (("as_of", as_of), ("lang", language)) if value})
    return f"{settings.url or LOCAL_ADDRESS}{page}?{query}"


def send(url: str, language: str, title: str, lines: Sequence[str]) -> str | None:
    """Returns why it failed, or None once the channel has taken the message."""
    subject, body = " ".join(translate(title, language).split()), "\n".join(translate(line, language) for line in lines)
    try:
        with _unlogged() as statuses:
            if _channel(expand(url)).notify(title=subject, body=body, body_format="text"):
                return None
    except InputError as error:
        return error.message
    except Exception as error:
        return Message("The channel failed ({cause}). Check its URL.", cause=type(error).__name__)
    if statuses:
        return Message("The channel answered with HTTP status {status}. Check its URL.", status=statuses[-1])
    return Message("The channel could not be reached, or refused the message. Check its address and password.")


def _channel(url: str) -> Any:
    from apprise import Apprise, AppriseAsset

    # With a time limit, Apprise 2 sends from a small shared pool, which a few dead recipients would fill.
    in_this_thread: dict[str, Any] = (
        {"service_timeout": 0} if "service_timeout" in signature(AppriseAsset).parameters else {}
    )
    asset = AppriseAsset(app_id="runcast", app_desc="runcast", async_mode=False, **in_this_thread)
    if (plugin := Apprise.instantiate(url, asset=asset)) is None:
        raise InputError(Message("Apprise cannot use this URL. Check it against Apprise's page for the service."))
    return Apprise(plugin, asset=asset)
