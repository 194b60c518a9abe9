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
    """One item of news in an alert. The settings can turn off its `kind`, and its `topic` may be the alert's title.

    `brief`, if it is given, replaces `text` in a short message.
    """

    kind: str
    topic: Message
    text: str
    brief: Sequence[str] | None = None


def wanted(notes: Sequence[Note], rules: AlertRules) -> list[Note]:
    return [note for note in notes if note.kind not in rules.off]


def raise_alert(
    project: Project,
    stock: Stock | None,
    notes: Sequence[Note],
    day: date,
    context: Sequence[str] = (),
    preface: Sequence[str] = (),
    cautions: Sequence[str] = (),
) -> None:
    """Store an alert and address it. Call this within the transaction that stores the change of state.

    `context` gives the forecast for that `day`, and goes below the notes. `preface` goes above the notes. In a short
    message, `cautions` go above them instead.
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
    brief = [*cautions, *(line for note in notes for line in ([note.text] if note.brief is None else note.brief))]
    kinds = list(dict.fromkeys(note.kind for note in notes))
    stock_id, as_of = stock.id if stock else None, day if context else None
    alert_id = alerts.add(project.db, stock_id, now, as_of, kinds, title, lines, list(dict.fromkeys(brief)))
    for key, recipient in recipients.of_alert(settings, stock).items():
        alerts.address(project.db, alert_id, key, recipients.label(recipient), recipient.language, now)
