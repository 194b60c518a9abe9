"""Send a test message to each channel. Nothing is stored."""

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from forecasts.core.messages import InputError, Message
from jobs.alerts import channel, recipients
from jobs.alerts.delivery import AT_ONCE
from jobs.alerts.fitting import Letter
from jobs.project import Project
from jobs.settings import Stock
from jobs.settings.alerts import Recipient


def recipients_to_try(project: Project, stock: Stock | None = None) -> list[Recipient]:
    settings = project.settings
    if listed := list(stock.notify if stock else recipients.everyone(settings).values()):
        return listed
    raise InputError(f'There is no recipient to test. Add notify = ["URL"] to a stock in {settings.path.name}.')


def try_channels(project: Project, stock: Stock | None = None) -> list[tuple[str, str | None]]:
    """Test a stock's recipients, or all recipients. Return each one's label, with the reason if the test failed."""
    listed = recipients_to_try(project, stock)
    return list(zip(map(recipients.label, listed), try_recipients(project, stock, listed), strict=True))


def try_recipients(project: Project, stock: Stock | None, listed: Sequence[Recipient]) -> list[str | None]:
    """Send each recipient a test. Returns the reason for each failure, and None for each success."""
    title = Message("{river}: {topic}", river=stock.name if stock else "runcast", topic=Message("test of alerts"))
    lines = [Message("This is a test, sent on {day}. Alerts will reach you this way.", day=project.today())]
    stopping = threading.Event()

    def attempt(recipient: Recipient) -> str | None:
        link = channel.link(project.settings, stock.id if stock else None, None, recipient.language)
        letter = Letter(title, lines, lines, link).translated(recipient.language)
        return channel.send(recipient, letter, stopping)

    with ThreadPoolExecutor(AT_ONCE) as pool:
        try:
            return list(pool.map(attempt, listed))
        finally:
            stopping.set()  # after Ctrl+C, wait for no channel
