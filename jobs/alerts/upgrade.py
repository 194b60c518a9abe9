"""Update every stock at the first start of a new version, and say once what the upgrade moved."""

from collections.abc import Iterator, Mapping

from sqlite_utils import Database

from forecasts.core.messages import Message, RuncastError
from forecasts.version import __version__
from jobs.alerts import questions
from jobs.alerts.raising import Note
from jobs.project import Project
from jobs.project.job_runs import log
from jobs.stocks.document import forecast_summary
from jobs.stocks.report import Report
from jobs.stocks.reporting import make_report
from jobs.stocks.state import StockState
from jobs.store import alerts, amendments, decisions, issued, revisions
from jobs.store.amendments import Amendment
from jobs.store.database import writing
from jobs.text.forecast import chance_text, event
from jobs.text.summary import ForecastSummary
from jobs.text.translation import size_class_label

# Topics of the stored alert states: the version that last ran, and each stock that has not been updated by it yet.
VERSION, UNTOLD = "version", "upgrade"


def notice_upgrade(project: Project) -> None:
    """If another version last used the database, make every stock due for an update."""
    db = project.db
    if alerts.state(db, VERSION).get("number") == __version__:
        return
    with writing(db):
        earlier = alerts.state(db, VERSION).get("number") or issued.first_version(db)
        alerts.set_state(db, VERSION, {"number": __version__})
        if earlier in (None, __version__):
            return
        text = Message("This follows an upgrade of runcast from version {old} to {new}.", old=earlier, new=__version__)
        for stock_id in project.settings.stocks.keys() & revisions.known_stocks(db):
            amendments.add(db, stock_id, Amendment("upgrade", text))
            alerts.set_state(db, UNTOLD, {"from": earlier}, stock_id)
    log.info("runcast has been upgraded from version %s to %s, so every stock will be updated.", earlier, __version__)


def is_untold(db: Database, stock_id: str) -> bool:
    return bool(alerts.state(db, UNTOLD, stock_id))


def mark_told(db: Database, stock_id: str) -> None:
    alerts.set_state(db, UNTOLD, {}, stock_id)


def upgrade_notes(db: Database, state: StockState, reports: Mapping[str, Report]) -> list[Note]:
    """Compare each size class's last forecast from the earlier version with this version's for the same day."""
    lines: list[Message] = []
    last_announced = alerts.state(db, questions.TOPIC, state.stock.id).get("revision", 0)
    amended = amendments.between(db, state.stock.id, last_announced, state.revision)
    has_other_causes = any(amendment.kind != "upgrade" for amendment in amended)
    last_decided = max((made.at for made in decisions.of_stock(db, state.stock.id) if made.is_change), default="")
    for size_class in state.served_classes:
        if stored := issued.last_by_another_version(db, state.stock.id, size_class, __version__):
            lines += _moves(ForecastSummary.of(stored["document"]), state, reports.get(size_class))
            has_other_causes |= stored["imports"] != state.import_ids or last_decided >= stored["issued_at"]
    if lines and has_other_causes:
        lines.append(Message("The data, settings or decisions have also changed since then, which may explain this."))
    elif lines:
        lines.append(Message("No new data came in, so this says nothing new about the river."))
    return [Note("upgrade", Message("an upgrade has changed the forecast"), line) for line in lines]


def _moves(before: ForecastSummary, state: StockState, report: Report | None) -> Iterator[Message]:
    """A sentence for each figure that people would now be shown differently."""
    about = {"fish": size_class_label(before.size_class), "day": before.as_of}
    try:
        if report is None or report.forecast.as_of != before.as_of:
            report = make_report(state, before.size_class, before.as_of)
    except RuncastError as error:
        yield Message(
            "Since the upgrade, there is no forecast for {fish} on {day}. {reason}", **about, reason=error.message
        )
        return
    now = forecast_summary(report)
    if (old := before.returns.rounded().middle) != (new := now.returns.rounded().middle):
        yield Message(
            "The upgrade moved the forecast of {day} for {fish} from about {old:,} to about {new:,}.",
            **about,
            old=old,
            new=new,
        )
    for name, reference in now.references.items():
        if earlier := before.references.get(name):
            was, chance = chance_text(earlier.chance, before.closed), chance_text(reference.chance, now.closed)
            if was != chance:
                yield Message(
                    "The upgrade moved the chance of {event} from {old} to {new}.",
                    event=event(now, name),
                    old=was,
                    new=chance,
                )
