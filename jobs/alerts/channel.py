"""Send one message to one Apprise URL. What Apprise logs or raises may quote the URL, so none of it is passed on."""

import logging
import re
import threading
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote, urlencode

from forecasts.messages import InputError, Message
from jobs.environment import expand
from jobs.settings import Settings
from jobs.translation import translate

LOCAL_ADDRESS = "http://127.0.0.1:8000"


class _Statuses(logging.Handler):
    """Takes Apprise's log, and keeps only the HTTP status that the sending thread last met."""

    def __init__(self) -> None:
        super().__init__()
        self.met = threading.local()

    def emit(self, record: logging.LogRecord) -> None:
        if record.args and (status := re.search(r"error=([1-5]\d\d)\.?$", record.getMessage())):
            self.met.status = int(status[1])


_statuses = _Statuses()


def link(settings: Settings, stock: str | None, as_of: str | None, language: str) -> str:
    page = f"/stocks/{quote(stock)}" if stock else "/status"
    query = urlencode({name: value for name, value in (("as_of", as_of), ("lang", language)) if value})
    return f"{settings.url or LOCAL_ADDRESS}{page}?{query}"


def send(url: str, language: str, title: str, lines: Sequence[str]) -> str | None:
    """Returns why it failed, or None once the channel has taken the message."""
    for name in ("apprise", "urllib3"):
        logging.getLogger(name).propagate = False
    logging.getLogger("apprise").addHandler(_statuses)
    _statuses.met.status = None
    subject, body = " ".join(translate(title, language).split()), "\n".join(translate(line, language) for line in lines)
    try:
        if _channel(expand(url)).notify(title=subject, body=body, body_format="text"):
            return None
    except InputError as error:
        return error.message
    except Exception as error:
        return Message("The channel failed ({cause}). Check its URL.", cause=type(error).__name__)
    if _statuses.met.status:
        return Message("The channel answered with HTTP status {status}. Check its URL.", status=_statuses.met.status)
    return Message("The channel could not be reached, or refused the message. Check its address and password.")


def _channel(url: str) -> Any:
    from apprise import Apprise, AppriseAsset

    # With a time limit, Apprise 2 sends from a small shared pool, which a few dead recipients would fill.
    in_this_thread: dict[str, Any] = {"service_timeout": 0} if hasattr(AppriseAsset, "service_timeout") else {}
    asset = AppriseAsset(app_id="runcast", app_desc="runcast", async_mode=False, **in_this_thread)
    if (plugin := Apprise.instantiate(url, asset=asset)) is None:
        raise InputError(Message("Apprise cannot use this URL. Check it against Apprise's page for the service."))
    return Apprise(plugin, asset=asset)
