"""Run the jobs on their schedules. Any number of processes may do so on one database."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import UTC, datetime

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger
from apscheduler.triggers.interval import IntervalTrigger

from jobs.alerts.delivery import Courier
from jobs.outside.deadline import Stopped
from jobs.project import Project
from jobs.project.job_runs import describe, log
from jobs.settings.schedule import Cron
from jobs.store import alerts, runs
from jobs.store.database import stamp
from jobs.tasks.backup import run_backup
from jobs.tasks.check_sites import run_site_check
from jobs.tasks.health import database_trouble
from jobs.tasks.heartbeat import Heartbeat
from jobs.tasks.ingest import run_feeds, run_ingest
from jobs.tasks.update import update_changed, update_weekly

# Judgements: how often to look for changed data, and when the scheduler counts as silent or a job as stuck.
WATCH_SECONDS = 2
SILENT_SECONDS = 60
STUCK_SECONDS = 900
# A judgement: how long the weekly update and the check of the sites give the feeds to come in.
FEEDS_SECONDS = 10.0
STOP_SECONDS = 5.0  # a judgement: how long a stop waits for the jobs. Docker allows ten seconds in all


class Scheduler:
    """Each job also runs at start, and answers the latest time at which it was due: that is how it catches up."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.heartbeat = Heartbeat(project)
        self._stopping = threading.Event()
        self._courier = Courier(project, self._stopping)
        self._has_delivered = False
        self._last_tick = time.monotonic()
        self._running_since: dict[str, float] = {}
        self._failures: dict[str, str] = {}
        schedule, often = project.settings.schedule, IntervalTrigger(seconds=WATCH_SECONDS, timezone=UTC)
        jobs: dict[str, tuple[Callable[[], object], BaseTrigger]] = {
            "tick": (self._tick, often),
            "ingest": (self._ingest, schedule.ingest),
            "feeds": (self._feeds, schedule.ingest),
            "update": (self._weekly, schedule.update),
            "watch": (lambda: update_changed(project), often),
            "sites": (self._sites, schedule.sites),
            "delivery": (self._deliver, often),
            "backup": (self._backup, schedule.backup),
            "heartbeat": (self._heartbeat, schedule.heartbeat),
        }
        self._scheduler = BackgroundScheduler(
            timezone=project.settings.zone,
            executors={"default": ThreadPoolExecutor(len(jobs))},  # a thread each, so that none waits for another
            job_defaults={"coalesce": True, "misfire_grace_time": None},
        )
        logging.getLogger("apscheduler").setLevel(logging.ERROR)  # a pass skipped while the last still runs is normal
        for name, (work, trigger) in jobs.items():
            self._add(name, work, trigger)

    def start(self) -> None:
        self._scheduler.start()

    def stop(self) -> bool:
        """Cut the calls to other machines, and give the jobs a moment. Returns whether they have all ended."""

        def wind_up() -> None:
            self._scheduler.shutdown(wait=True)
            self._courier.stop()

        self._stopping.set()
        waiting = threading.Thread(target=wind_up, daemon=True)
        waiting.start()
        waiting.join(STOP_SECONDS)
        return not waiting.is_alive()

    def trouble(self) -> str | None:
        """Why the scheduler is not doing its work, if it is not."""
        now = time.monotonic()
        if not self._scheduler.running or now - self._last_tick > SILENT_SECONDS:
            return "The scheduler has stopped."
        for name, since in [
            *self._running_since.items(),
            *(("delivery", since) for since in self._courier.busy_since()),
        ]:
            if now - since > STUCK_SECONDS:
                return f"The {name} job has been running for over {STUCK_SECONDS // 60} minutes."
        return next((f"The {name} job could not run; see the log." for name in list(self._failures)), None)

    def _add(self, name: str, work: Callable[[], object], trigger: BaseTrigger) -> None:
        def job() -> None:
            self._running_since[name] = time.monotonic()
            try:
                work()
                self._failures.pop(name, None)
            except Stopped:
                pass  # its run is left unfinished, so the next start takes it up
            except Exception as error:  # the job could not even record its own failure, as when the disk is full
                if self._failures.get(name) != str(error):
                    log.error("The %s job could not run: %s", name, describe(error))
                self._failures[name] = str(error)
            finally:
                del self._running_since[name]

        self._scheduler.add_job(job, trigger, id=name, next_run_time=datetime.now(UTC))

    def _tick(self) -> None:
        self._last_tick = time.monotonic()
        for name in list(self._failures):  # try again now, rather than at next week's turn
            if not self._stopping.is_set():
                self._scheduler.modify_job(name, next_run_time=datetime.now(UTC))

    def _slot(self, times: Cron) -> datetime:
        return times.latest(self.project.now())

    def _ingest(self) -> None:
        run_ingest(self.project, self._slot(self.project.settings.schedule.ingest))

    def _feeds(self) -> None:
        run_feeds(self.project, self._slot(self.project.settings.schedule.ingest), self._stopping)

    def _take_in_what_is_waiting(self) -> None:
        """So that the week's forecast has it, and a site whose counts are waiting is not called silent."""
        project, deadline = self.project, time.monotonic() + FEEDS_SECONDS
        slot = stamp(self._slot(project.settings.schedule.ingest))
        self._ingest()
        while project.settings.feeds and not runs.is_done(project.db, "feeds", slot) and time.monotonic() < deadline:
            if self._stopping.wait(0.2):
                raise Stopped

    def _weekly(self) -> None:
        slot = self._slot(self.project.settings.schedule.update)
        self._take_in_what_is_waiting()
        update_weekly(self.project, slot)

    def _sites(self) -> None:
        slot = self._slot(self.project.settings.schedule.sites)
        self._take_in_what_is_waiting()
        update_changed(self.project)
        run_site_check(self.project, slot)

    def _deliver(self) -> None:
        if not self._has_delivered:  # a restart often follows the mending of a recipient, so no back-off is sat out
            alerts.make_due(self.project.db, self.project.now())
            self._has_delivered = True
        self._courier.start_due()

    def _backup(self) -> None:
        run_backup(self.project, self._slot(self.project.settings.schedule.backup))

    def _heartbeat(self) -> None:
        if self.project.settings.heartbeat and not (database_trouble(self.project) or self.trouble()):
            self.heartbeat.send(self._stopping)
