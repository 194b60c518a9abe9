"""Names for recipients that give away nothing of their URLs."""

import hashlib
import re

from jobs.settings import Settings, Stock
from jobs.settings.alerts import Recipient


def key(recipient: Recipient) -> str:
    return hashlib.sha256(recipient.identity.encode()).hexdigest()[:12]


def label(recipient: Recipient) -> str:
    """The URL's scheme and the start of its digest, such as `mailto 3fa9c1`; or the variable that holds all of it."""
    if recipient.email:
        return f"mail {key(recipient)[:6]}"
    if variable := re.fullmatch(r"\$\{(\w+)\}", recipient.url):
        return variable[1]
    scheme = re.match(r"([a-zA-Z0-9]{1,20})://", recipient.url)
    return f"{scheme[1] if scheme else 'url'} {key(recipient)[:6]}"


def everyone(settings: Settings) -> dict[str, Recipient]:
    """All the recipients in the settings, by their keys."""
    listed = [*(recipient for stock in settings.stocks.values() for recipient in stock.notify), *settings.notify]
    return {key(recipient): recipient for recipient in listed}


def of_alert(settings: Settings, stock: Stock | None) -> dict[str, Recipient]:
    """Who gets an alert, by their keys. One about no stock goes to the service's recipients, or else to everybody."""
    listed = stock.notify if stock else settings.notify or everyone(settings).values()
    return {key(recipient): recipient for recipient in listed}
