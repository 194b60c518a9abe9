"""Play a plan against a real service, and gather what it left."""

import threading
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import pandas as pd
import requests

from benchmarks.scale import project_in
from benchmarks.season.outside import Outside
from benchmarks.season.plan import RECIPIENTS, Batch, Counts, Plan, River, as_csv, catches_as_csv
from benchmarks.season.served import Served, wait_for
from jobs.alerts.fitting import Letter
from jobs.ingest import import_file
from jobs.project import Project
from jobs.settings.names import IMPORTED
from jobs.store import alerts, counts, decisions, issued, revisions, tokens

SETTINGS = """
notify = {notify}

[schedule]
ingest = "* * * * * *"
update = "*/20 * * * * *"
sites = "*/15 * * * * *"
backup = "*/30 * * * * *"
"""
RIVER = """
[stocks.{river.id}]
simulated = true
targets = {{ on = "returns", all = {river.target} }}
fisheries.angling.targets.all = {river.harvest_target}

[stocks.{river.id}.sites.fence]
absent_days = "missing"
"""
UPDATING = "job = 'update' AND status = 'running'"
POLLED = "job = 'feeds' AND status = 'ok'"
WATCH_SECONDS = 3.0  # how long a batch is given to bring an update or a delivery that can be cut


@dataclass
class RiverRecord:
    """What is left of one river at the season's end.

    rows       every count ever stored, as `jobs.store.counts.history` gives them
    issued     the document of each forecast, in the order of issue
    forecast   the forecast that the API serves
    advice     the advice that the API serves
    decisions  the harvest targets that were recorded, in order
    alerts     the lines of each alert that was raised
    """

    rows: pd.DataFrame
    issued: list[dict[str, Any]]
    forecast: dict[str, Any]
    advice: dict[str, Any]
    decisions: list[int | None]
    alerts: list[tuple[str, ...]]
    refused_files: list[str]
    feed_failed: bool


@dataclass
class SeasonRecord:
    """What a played season left. `received` has each recipient's messages, and `tally` counts what happened."""

    rivers: dict[str, RiverRecord]
    received: dict[str, list[tuple[str, str]]]
    database_is_sound: bool
    tally: dict[str, int]


def play(plan: Plan, folder: Path) -> SeasonRecord:
    with Outside() as outside, closing(_set_up(plan, folder, outside)) as project:
        season = _Season(plan, project, outside)
        try:
            for batch in plan.batches:
                season.send(batch)
            season.wind_up()
            return season.record()
        finally:
            season.served.kill()


def _set_up(plan: Plan, folder: Path, outside: Outside) -> Project:
    settings = SETTINGS.format(notify=[f"json://{outside.address}/{name}" for name in RECIPIENTS])
    for river in plan.rivers:
        settings += RIVER.format(river=river)
        if river.route == "feed":
            settings += f'url = "http://{outside.address}/{river.id}"\n'
    project = project_in(folder, settings)
    for river in plan.rivers:
        import_file(project, river.id, as_csv(river.history), source="history.csv", actor="biologist")
        (project.settings.inbox / river.id / "fence").mkdir(parents=True)
    return project


class _Season:
    def __init__(self, plan: Plan, project: Project, outside: Outside) -> None:
        self.plan, self.project, self.outside = plan, project, outside
        self.served = Served(
            project.settings.path.parent, tokens.create(project.db, "crew", "manager", [], project.now())
        )
        self.half_written: dict[str, tuple[BinaryIO, bytes]] = {}
        self.unreadable: list[tuple[str, str]] = []
        self.on_feed: dict[str, Counts] = {river.id: dict([max(river.history.items())]) for river in plan.rivers}
        outside.published.update({name: as_csv(days) for name, days in self.on_feed.items()})

    def send(self, batch: Batch) -> None:
        self._fix(batch.river)
        self.outside.faults.update({name: batch.recipients.get(name) for name in RECIPIENTS})
        self.served.start()
        self.outside.on_receipt = self.served.kill if batch.stop == "kill in a delivery" else None
        if batch.stop == "kill in a request":
            threading.Timer(batch.delay / 10, self.served.kill).start()
        {"api": self._post, "inbox": self._drop, "feed": self._publish}[batch.river.route](batch)
        self._watch(batch)
        self._manage(batch)
        self.outside.on_receipt = None

    def _manage(self, batch: Batch) -> None:
        stock = f"/stocks/{batch.river.id}"
        if batch.catches:
            name = {"name": f"catch-{batch.name}"}
            self.served.ask("POST", f"{stock}/counts", params=name, data=catches_as_csv(batch.catches))
        if batch.decision is not None:
            choice = {"fishery": "angling", "choice": "set", "target": batch.decision, "reason": batch.name}
            wait_for("a decision to be recorded", lambda: self._decide(stock, choice))

    def _decide(self, stock: str, choice: dict[str, Any]) -> bool:
        """Try to record a decision. It is refused if the data change while it is being checked."""
        with suppress(requests.HTTPError):
            return bool(self.served.ask("POST", f"{stock}/decisions", json=choice | {"confirm": True}))
        return False

    def _watch(self, batch: Batch) -> None:
        if batch.stop == "kill in an update":
            deadline = time.monotonic() + WATCH_SECONDS
            wait_for("an update", lambda: self._count("job_runs", UPDATING) or time.monotonic() > deadline)
            time.sleep(batch.delay / 4)
        else:
            time.sleep(WATCH_SECONDS * (1 if batch.stop == "kill in a delivery" else batch.delay))
        if batch.stop in ("kill", "kill in an update"):
            self.served.kill()
        elif batch.stop == "stop":
            self.served.stop()

    def _post(self, batch: Batch) -> None:
        stock = f"/stocks/{batch.river.id}"
        self.served.ask("POST", f"{stock}/counts", params={"name": batch.name}, data=as_csv(batch.counts))
        if batch.kind == "another river's":
            time.sleep(WATCH_SECONDS * batch.delay)
            (number,) = (entry["id"] for entry in self._list(batch.river, "imports") if entry["source"] == batch.name)
            with suppress(requests.HTTPError):  # undone already, by a request whose reply was lost
                self.served.ask("POST", f"{stock}/imports/{number}/undo")

    def _drop(self, batch: Batch) -> None:
        folder, data = self._inbox(batch.river), as_csv(batch.counts)
        if batch.route_fault == "cannot be moved":  # a dead link stops even root
            with suppress(OSError):  # the service may make the folder meanwhile
                (folder / IMPORTED).mkdir(exist_ok=True)
                (folder / IMPORTED).rename(folder / f".{batch.name}.{IMPORTED}")
                (folder / IMPORTED).symlink_to("nowhere")
        elif batch.route_fault == "unreadable":
            self.unreadable.append((batch.river.id, f"notes-{batch.name}"))
            (folder / f"notes-{batch.name}").write_text("The fence was repaired on Tuesday.\n")
        file = (folder / batch.name).open("wb", buffering=0)
        file.write(data[:-2])
        self.half_written[batch.river.id] = file, data[-2:]
        if batch.route_fault != "half written":
            self._finish_writing(batch.river)

    def _publish(self, batch: Batch) -> None:
        self.outside.faults[batch.river.id] = batch.route_fault
        self.on_feed[batch.river.id] |= batch.counts
        self.outside.published[batch.river.id] = as_csv(self.on_feed[batch.river.id])

    def _inbox(self, river: River) -> Path:
        return self.project.settings.inbox / river.id / "fence"

    def _finish_writing(self, river: River) -> None:
        if river.id in self.half_written:
            file, rest = self.half_written.pop(river.id)
            with file:
                file.write(rest)

    def _fix(self, river: River) -> None:
        self._finish_writing(river)
        self.outside.faults.pop(river.id, None)
        if (self._inbox(river) / IMPORTED).is_symlink():
            (self._inbox(river) / IMPORTED).unlink()

    def wind_up(self) -> None:
        """Fix everything, and let the crews confirm the counts that are still in question, as all are now true."""
        for river in self.plan.rivers:
            self._fix(river)
        self.outside.faults.clear()
        if self._count("deliveries", "status = 'pending' AND attempts"):
            self.served.stop()  # a restart cuts short the waits between tries
        self.served.start()
        wait_for("the inbox to empty", lambda: not list(self.project.settings.inbox.glob("*/fence/*.csv")))
        if self.project.settings.feeds:
            polls = self._count("job_runs", POLLED)
            wait_for("the feeds to be polled", lambda: self._count("job_runs", POLLED) > polls + 1)
        for river in self.plan.rivers:
            for question in self._list(river, "questions"):
                path = f"/stocks/{river.id}/questions/{question['id']}/answer"
                self.served.ask("POST", path, json={"choice": "confirm"})
        wait_for("the last update", lambda: not revisions.changed_stocks(self.project.db))
        wait_for("the last delivery", self._all_delivered)

    def _all_delivered(self) -> bool:
        return not self._count("deliveries", "status = 'pending'")

    def _stop_with_all_delivered(self) -> None:
        """Stop the service. The schedule may raise a bulletin just before, which only another start will deliver."""
        self.served.stop()
        while not self._all_delivered():
            self.served.start()
            wait_for("a late bulletin", self._all_delivered)
            self.served.stop()

    def _list(self, river: River, name: str) -> list[dict[str, Any]]:
        return self.served.ask("GET", f"/stocks/{river.id}/{name}")[name]

    def _count(self, table: str, where: str, *values: str) -> int:
        return self.project.db.table(table).count_where(where, values)

    def record(self) -> SeasonRecord:
        db = self.project.db
        served = {river.id: self.served.ask("GET", f"/stocks/{river.id}/forecast") for river in self.plan.rivers}
        advice = {river.id: self.served.ask("GET", f"/stocks/{river.id}/advice") for river in self.plan.rivers}
        tally = {
            "kills": self.served.kills,
            "stops": self.served.stops,
            "jobs cut off": self._count("job_runs", "status = 'interrupted'"),
            "requests sent again": self.served.repeated_requests,
            "calls that a feed or a recipient failed": self.outside.refusals,
            "questions asked": self._count("questions", "true"),
        }
        self._stop_with_all_delivered()
        rivers = {
            name: RiverRecord(
                rows=counts.history(db, name),
                issued=[row["document"] for row in sorted(issued.listing(db, name), key=lambda row: row["id"])],
                forecast=forecast,
                advice=advice[name],
                decisions=[decision.target for decision in decisions.of_stock(db, name)],
                alerts=[
                    tuple(Letter("", alert["lines"], (), "").translated("en").lines)
                    for alert in alerts.latest(db, name, 10**6)
                ],
                refused_files=[file for river, file in self.unreadable if river == name],
                feed_failed=bool(self._count("problems", "kind = 'feed' AND stock = ?", name)),
            )
            for name, forecast in served.items()
        }
        is_sound = db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return SeasonRecord(rivers, dict(self.outside.received), is_sound, tally)
