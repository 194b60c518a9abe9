"""Announce refused files, and feeds and jobs that fail. A failure is announced when it begins and when it ends."""

from collections import defaultdict
from collections.abc import Collection
from datetime import timedelta
from typing import Any

from sqlite_utils import Database

from forecasts.core.messages import Message
from jobs.alerts.raising import Note, raise_alert
from jobs.project import Project
from jobs.project.job_runs import JobRun
from jobs.store import alerts, feeds
from jobs.store.alerts import State
from jobs.store.database import stamp, writing

TOPIC = "faults"
MOST_NOTES = 5  # a judgement: what fits a phone's screen
# A judgement: these jobs run every few minutes, so a fault in one must stay away this long to count as fixed.
FREQUENT_JOBS, STEADY = ("ingest", "feeds"), timedelta(hours=1)


def announce_faults(run: JobRun | None, stock_ids: Collection[str] | None = None) -> None:
    """Announce the faults that began or ended in a job's run, and any that a process which died left unannounced.

    Pass `stock_ids` if the job tried only some of the stocks.
    """
    if run is None:
        return
    project, notes = run.project, defaultdict[str | None, list[Note]](list)
    with writing(project.db):
        announced = alerts.state(project.db, TOPIC)
        failing: State = announced.setdefault("failing", {})
        problems = alerts.problems_after(project.db, announced.get("last_problem", 0))
        for problem in problems:
            announced["last_problem"] = problem["id"]
            key = _key(problem)
            if key not in failing:
                notes[problem["stock"]].append(_begun(project, problem))
            if problem["kind"] != "refused":
                failing[key] = {name: problem[name] for name in ("stock", "kind", "source", "job_run", "at")}
        for key, fault in list(failing.items()):
            if _is_fixed(run, fault, stock_ids):
                notes[fault["stock"]].append(_ended(project, failing.pop(key)))
        if problems or notes:
            alerts.set_state(project.db, TOPIC, announced)
        for stock_id, news in notes.items():
            stock = project.settings.stocks.get(stock_id or "")
            if stock or not stock_id:
                raise_alert(project, stock, _shortened(news), project.today(stock))


def rename_stock(db: Database, old: str, new: str) -> None:
    """Move a stock's faults to its new id, so that their end is still announced."""
    announced = alerts.state(db, TOPIC)
    failing = [
        fault | {"stock": new} if fault["stock"] == old else fault for fault in announced.get("failing", {}).values()
    ]
    alerts.set_state(db, TOPIC, announced | {"failing": {_key(fault): fault for fault in failing}})


def _key(fault: dict[str, Any]) -> str:
    return "/".join((fault["stock"] or "", fault["kind"], fault["source"]))


def _shortened(notes: list[Note]) -> list[Note]:
    if len(notes) <= MOST_NOTES + 1:
        return notes
    more = Message(
        "There are {number:,} more problems or changes. `runcast jobs` lists them.", number=len(notes) - MOST_NOTES
    )
    return [*notes[:MOST_NOTES], Note(notes[-1].kind, notes[-1].topic, more)]


def _is_fixed(run: JobRun, fault: dict[str, Any], stock_ids: Collection[str] | None) -> bool:
    project = run.project
    if fault["job_run"] >= run.id or (run.job in FREQUENT_JOBS and fault["at"] > stamp(project.now() - STEADY)):
        return False
    if fault["kind"] == "feed":
        last = feeds.state(project.db, fault["stock"], fault["source"])
        return run.job == "feeds" and last is not None and not last["error"]
    return fault["source"] == run.job and (stock_ids is None or fault["stock"] in (None, *stock_ids))


def _site_name(project: Project, fault: dict[str, Any]) -> str:
    stock = project.settings.stocks.get(fault["stock"])
    return stock.sites[fault["source"]].name if stock and fault["source"] in stock.sites else fault["source"]


def _begun(project: Project, problem: dict[str, Any]) -> Note:
    source, cause = problem["source"], problem["message"]
    if problem["kind"] == "refused":
        text = Message("The file {file} was refused, and nothing in it was stored. {cause}", file=source, cause=cause)
        return Note("refused", Message("a file was refused"), text)
    if problem["kind"] == "feed":
        text = Message(
            "The counts of {site} could not be fetched. {cause}", site=_site_name(project, problem), cause=cause
        )
        return Note("failure", Message("a feed is failing"), text)
    return Note(
        "failure", Message("a job has failed"), Message("The {job} job failed. {cause}", job=source, cause=cause)
    )


def _ended(project: Project, fault: dict[str, Any]) -> Note:
    if fault["kind"] == "feed":
        text = Message("The counts of {site} are being fetched again.", site=_site_name(project, fault))
    else:
        text = Message("The {job} job is working again.", job=fault["source"])
    return Note("failure", Message("a fault has cleared"), text)
