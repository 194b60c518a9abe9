"""Announce sites and fisheries that stop reporting, and sites that report again."""

from datetime import date, datetime

from forecasts.core.messages import Message
from jobs.alerts.raising import Note, raise_alert
from jobs.project import Project
from jobs.project.job_runs import JobRun
from jobs.stocks.freshness import overdue_catches, site_statuses
from jobs.stocks.state import StockState
from jobs.store import alerts
from jobs.store.alerts import State
from jobs.store.database import writing

TOPIC = "silence"


def silence_notes(state: StockState, day: date, announced: State) -> list[Note]:
    """Return notes on the sites and fisheries that have stopped or resumed reporting.

    `announced` holds the last count of each site that was announced as silent, and is brought up to date.
    """
    notes = []
    for status in site_statuses(state, day):
        site, last = status.site, status.last_count
        if last is None:
            continue
        if status.silent and site.id not in announced:
            announced[site.id] = last.isoformat()
            text = Message(
                "{site} has reported nothing since {day}. The days since then are unknown, not zero.",
                site=site.name,
                day=last,
            )
            notes.append(Note("silence", Message("a site has stopped reporting"), text))
        elif not status.silent and announced.get(site.id, "9") < last.isoformat():
            del announced[site.id]
            text = Message("{site} is reporting again, with counts to {day}.", site=site.name, day=last)
            notes.append(Note("silence", Message("a site is reporting again"), text))
    return notes + _catch_notes(state, day, announced)


def _catch_notes(state: StockState, day: date, announced: State) -> list[Note]:
    """Return notes on newly overdue catch reports. Their keys in `announced` cannot clash with a site's id."""
    overdue = {f"catch of {name}": late for name, late in overdue_catches(state, day).items()}
    new = [late for key, late in overdue.items() if key not in announced]
    for key in [key for key in announced if key.startswith("catch of ") and key not in overdue]:
        del announced[key]
    announced.update(dict.fromkeys(overdue, "overdue"))
    return [Note("silence", Message("a catch report is overdue"), late.warning) for late in new]


def check_sites(run: JobRun, now: datetime) -> None:
    """Look for silent sites on a schedule, since a silent site sends no data that would trigger an update."""
    project = run.project
    for stock in project.settings.active_stocks:
        if not stock.simulated and (stock.window is None or stock.window.contains(project.today(stock))):
            with run.guard(stock.id):
                _check(project, StockState.load(project, stock))


def _check(project: Project, state: StockState) -> None:
    if state.last_count is None:
        return
    stock, season = state.stock, state.window.season_of(state.today)
    announced = alerts.state(project.db, TOPIC, stock.id, season)
    if notes := silence_notes(state, state.today, announced):
        with writing(project.db):
            alerts.set_state(project.db, TOPIC, announced, stock.id, season)
            raise_alert(project, stock, notes, state.today)
