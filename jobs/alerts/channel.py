"""Send one message to one Apprise URL.

Apprise's logs and errors may quote the URL, which can hold a password, so they are never passed on.
"""

import logging
import re
import threading
from typing import Any
from urllib.parse import quote, urlencode

from forecasts.core.messages import InputError, Message
from jobs.alerts import fitting
from jobs.alerts.fitting import Letter
from jobs.alerts.smtp_login import allow_any_password
from jobs.outside.addresses import is_loopback, secrets_in
from jobs.outside.deadline import TooSlow, call_within
from jobs.settings import Settings
from jobs.settings.alerts import Recipient
from jobs.settings.environment import expand

LOCAL_ADDRESS = "http://127.0.0.1:8000"
SEND_SECONDS = 30.0  # a judgement: the deadline for one message
# Apprise declares 1,000 characters for a Teams workflow, but Teams takes a message of about 28 KB. This many characters
# fit even when one in six is an accented letter, which takes six bytes in JSON.
TEAMS_LENGTH = 12_000


_logged = threading.local()


def _keep_only_the_status(record: logging.LogRecord) -> bool:
    """Drop everything that Apprise logs, but keep any HTTP status for this thread, since Apprise does not return it."""
    if status := re.search(r"error=([1-5]\d\d)\.?$", record.getMessage()):
        _logged.status = int(status[1])
    return False


logging.getLogger("apprise").addFilter(_keep_only_the_status)
logging.getLogger("apprise").propagate = False  # for the loggers under it


def link(settings: Settings, stock: str | None, as_of: str | None, language: str) -> str:
    page = f"/stocks/{quote(stock)}" if stock else "/status"
    query = urlencode({name: value for name, value in (("as_of", as_of), ("lang", language)) if value})
    return f"{settings.url or LOCAL_ADDRESS}{page}?{query}"


def send(recipient: Recipient, letter: Letter, stopping: threading.Event | None = None) -> str | None:
    """Send a letter. Return the reason if it failed, or None once the channel has accepted it."""
    try:
        call_within(SEND_SECONDS, lambda: _send(recipient, letter), stopping)
    except TooSlow:
        return Message("The channel did not finish answering within {n:g} {n:second|seconds}.", n=SEND_SECONDS)
    except InputError as error:
        return error.message
    except Exception as error:
        return Message("The channel failed ({cause}). Check its URL.", cause=type(error).__name__)
    return None


def _send(recipient: Recipient, letter: Letter) -> None:
    from apprise import Apprise

    allow_any_password()
    channel, _logged.status = _open(recipient), None
    if Apprise(channel, asset=channel.asset).notify(**_fitted(channel, letter, recipient.max_length)):
        return
    if _logged.status is None:
        text = Message("The channel could not be reached, or refused the message. Check its address and password.")
    elif 300 <= _logged.status < 400:
        text = Message(
            "The channel redirected the message (HTTP status {status}), perhaps to a sign-in page. Change its URL to "
            "the address that receives messages.",
            status=_logged.status,
        )
    else:
        text = Message("The channel answered with HTTP status {status}. Check its URL.", status=_logged.status)
    raise InputError(text)


def _fitted(channel: Any, letter: Letter, max_length: int | None) -> dict[str, Any]:
    markup = channel.resolve_format("text").value
    title, body = letter.title, fitting.in_full(letter, markup)
    length = len(body)
    if not channel.title_maxlen:  # Apprise then puts the title in the body
        title = fitting.escaped(title, markup)
        length += len(title) + len("<b></b><br />\r\n" if markup == "html" else "\r\n")
    own_limit = length if channel.overflow_mode == "split" else channel.body_maxlen
    limit = min(own_limit, max_length or own_limit)
    if length <= limit:
        return {"title": title, "body": body, "body_format": markup}
    return {"title": "", "body": fitting.in_short(letter, limit), "body_format": "text"}


def _open(recipient: Recipient) -> Any:
    """Return Apprise's object for a recipient's service, without sending anything."""
    from apprise import Apprise, AppriseAsset
    from apprise.plugins import url_to_dict

    # A redirect turns a POST into an empty GET, which any page answers with success. With a time limit of its own,
    # Apprise sends from a small shared pool, which a few dead recipients would fill.
    asset = AppriseAsset(
        app_id="runcast", app_desc="runcast", async_mode=False, http_redirects=False, service_timeout=0
    )
    if not recipient.url:
        raise InputError(
            Message("No mail server is set up to send to e-mail addresses. Set `mail` in the settings file.")
        )
    wanted: Any = expand(recipient.url)
    if recipient.email and (wanted := url_to_dict(wanted)):
        wanted["targets"] = [recipient.email]  # kept out of the URL, where it could inject other options
    if not wanted or (channel := Apprise.instantiate(wanted, asset=asset)) is None:
        raise InputError(Message("Apprise cannot use this URL. Check it against Apprise's page for the service."))
    if type(channel).__name__ == "NotifyWorkflows":
        channel.body_maxlen = TEAMS_LENGTH
    if recipient.email and recipient.email.lower() not in str(getattr(channel, "targets", "")).lower():
        raise InputError(
            Message("The `mail` channel cannot send to this address. It needs a mail server's URL, such as mailtos://.")
        )
    return channel


def reason_it_cannot_work(recipient: Recipient) -> str | None:
    try:
        _open(recipient)
    except InputError as error:
        return error.message
    return None


def exposes_password(recipient: Recipient) -> bool:
    """Whether a password or token would leave this machine unencrypted. The URL must be one that can work."""
    channel = _open(recipient)
    if hasattr(channel, "smtp_host"):
        return bool(channel.password) and channel.secure_mode == "insecure" and not is_loopback(channel.smtp_host)
    is_plain = channel.protocol and not channel.secure and getattr(channel, "mode", None) != "cloud"
    has_secret = channel.url(privacy=True) != channel.url() or secrets_in(recipient.url)
    return bool(is_plain and has_secret) and not is_loopback(channel.host)
