"""Bundle notes into one alert, and address it to each recipient."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from forecasts.core.messages import Message
from jobs.alerts import recipients
from jobs.project import Project
from jobs.settings import Stock
from jobs.settings.alerts import AlertRules
from jobs.store import alerts


@dataclass(frozen=True)
class Note:
    """One thing to tell. `kind` is one of those that the settings can turn off, and `topic` may title the alert."""

    kind: str
    topic: Message
    text: str


def wanted(notes: Sequence[Note], rules: AlertRules) -> list[Note]:
    return [note for note in notes if note.kind not in rules.off]


def raise_alert(
    project: Project,
    stock: Stock | None,
    notes: Sequence[Note],
    day: date,
    context: Sequence[str] = (),
    preface: Sequence[str] = (),
) -> None:
    """Call within the transaction that stores the change of state. `context` gives the forecast of that `day`,
    and goes below the notes. `preface` goes above them.

    A fault of the whole service goes to the service's own recipients, or else to those of every stock.
    """
    settings, now = project.settings, project.now()
    if not (notes := wanted(notes, (stock or settings).alerts)):
        return
    name: str = stock.name if stock else "runcast"
    lines = [Message("{river}, {day}.", river=name, day=day), *preface, *(note.text for note in notes), *context]
    if stock and stock.simulated:
        name = Message("{river} (simulated)", river=name)
        lines.insert(1, Message("The counts are simulated, and say nothing about the real river."))
    title = Message("{river}: {topic}", river=name, topic=notes[0].topic)
    kinds = list(dict.fromkeys(note.kind for note in notes))
    alert_id = alerts.add(project.db, stock.id if stock else None, now, day if context else None, kinds, title, lines)
    for one in stock.notify if stock else settings.notify or recipients.everyone(settings).values():
        alerts.address(project.db, alert_id, recipients.key(one), recipients.label(one), one.language, now)
