"""Send a test message to each channel. Nothing is stored."""

from concurrent.futures import ThreadPoolExecutor

from forecasts.core.messages import InputError, Message
from jobs.alerts import channel, recipients
from jobs.alerts.delivery import AT_ONCE
from jobs.project import Project
from jobs.settings import Stock
from jobs.settings.alerts import Recipient


def try_channels(project: Project, stock: Stock | None = None) -> list[tuple[str, str | None]]:
    """The label of each of a stock's recipients, or of all, with the reason if it failed."""
    settings = project.settings
    found = list(stock.notify if stock else recipients.everyone(settings).values())
    if not found:
        raise InputError(f'There is no recipient to test. Add notify = ["URL"] to a stock in {settings.path.name}.')

    def attempt(recipient: Recipient) -> tuple[str, str | None]:
        lines = [
            Message("This is a test, sent on {day}. Alerts will reach you this way.", day=project.today()),
            channel.link(settings, stock.id if stock else None, None, recipient.language),
        ]
        title = Message("{river}: {topic}", river=stock.name if stock else "runcast", topic=Message("test of alerts"))
        return recipients.label(recipient), channel.send(recipient.url, recipient.language, title, lines)

    with ThreadPoolExecutor(AT_ONCE) as pool:
        return list(pool.map(attempt, found))
