"""Names for recipients that give away nothing of their URLs."""

import hashlib
import re

from jobs.settings import Settings, Stock
from jobs.settings.alerts import Recipient


def key(recipient: Recipient) -> str:
    return hashlib.sha256(recipient.identity.encode()).hexdigest()[:12]


def label(recipient: Recipient) -> str:
    """Name a recipient by its URL's scheme and digest, as in `mailto 3fa9c1`, or by the URL's variable."""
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
    """An alert's recipients, by key. An alert about no stock goes to the service's recipients, or else to all."""
    listed = stock.notify if stock else settings.notify or everyone(settings).values()
    return {key(recipient): recipient for recipient in listed}
