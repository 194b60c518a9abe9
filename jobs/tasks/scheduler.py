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
from jobs.project.loss import DatabaseLost, refuse_if_lost
from jobs.settings import Settings
from jobs.settings.schedule import Cron
from jobs.setup.following import follow_settings
from jobs.store import alerts, runs
from jobs.store.database import stamp
from jobs.tasks.backup import run_backup
from jobs.tasks.check_sites import run_site_check
from jobs.tasks.health import database_trouble
from jobs.tasks.heartbeat import Heartbeat
from jobs.tasks.ingest import run_feeds, run_ingest
from jobs.tasks.update import update_changed, update_weekly

# Judgements: how often to look for changed data or settings, and when the scheduler counts as silent or a job as stuck.
WATCH_SECONDS = 2
SILENT_SECONDS = 60
STUCK_SECONDS = 900
# A judgement: how long the weekly update and the check of the sites wait for the feeds.
FEEDS_SECONDS = 10.0
LOST_SECONDS = 10.0  # a judgement: long enough to put back a database that was moved by mistake
STOP_SECONDS = 5.0  # a judgement: how long a stop waits for the jobs. Docker allows ten seconds in all


def _times(settings: Settings) -> dict[str, Cron]:
    """Return each job's schedule. A job that is not listed runs every few seconds."""
    return vars(settings.schedule) | {"feeds": settings.schedule.ingest}


class Scheduler:
    """Runs the jobs in the background.

    Each job also runs at start-up, for the latest time at which it was due, so it catches up after downtime.

    `on_loss` is called once the database has been missing or empty for `LOST_SECONDS`.
    """

    def __init__(self, project: Project, on_loss: Callable[[], None] = lambda: None) -> None:
        self.project = project
        self._on_loss = on_loss
        self._lost_since: float | None = None
        self.heartbeat = Heartbeat(project)
        self._stopping = threading.Event()
        self._courier = Courier(project, self._stopping)
        self._delivered_under: Settings | None = None
        self._scheduled_under = project.settings
        self._feeds_polled = project.settings.feeds
        self._last_tick = time.monotonic()
        self._running_since: dict[str, float] = {}
        self._failures: dict[str, str] = {}
        times, often = _times(project.settings), IntervalTrigger(seconds=WATCH_SECONDS, timezone=UTC)
        jobs: dict[str, Callable[[], object]] = {
            "tick": self._tick,
            "settings": self._follow_settings,
            "ingest": self._ingest,
            "feeds": self._feeds,
            "update": self._weekly,
            "watch": lambda: update_changed(project),
            "sites": self._sites,
            "delivery": self._deliver,
            "backup": self._backup,
            "heartbeat": self._heartbeat,
        }
        self._scheduler = BackgroundScheduler(
            timezone=project.settings.zone,
            executors={"default": ThreadPoolExecutor(len(jobs))},  # a thread each, so that none waits for another
            job_defaults={"coalesce": True, "misfire_grace_time": None},
        )
        logging.getLogger("apscheduler").setLevel(logging.ERROR)  # a pass skipped while the last still runs is normal
        for name, work in jobs.items():
            self._add(name, work, times.get(name, often))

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
        """Say why the scheduler is not doing its work, or return None if it is working."""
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
                if name != "tick" and self._lost_since is not None:
                    self._failures[name] = "the database is lost"  # so that it runs if the file is put back
                    return
                work()
                self._failures.pop(name, None)
            except Stopped:
                pass  # the run is left unfinished, so it is repeated at the next start
            except Exception as error:  # the job could not even record its own failure, as when the disk is full
                if self._failures.get(name) != str(error):
                    log.error("The %s job could not run: %s", name, describe(error))
                self._failures[name] = str(error)
            finally:
                del self._running_since[name]

        self._scheduler.add_job(job, trigger, id=name, next_run_time=datetime.now(UTC))

    def _tick(self) -> None:
        self._last_tick = time.monotonic()
        self._watch_for_loss()
        for name in list(self._failures):  # try again now, rather than at next week's turn
            self._run_now(name)

    def _watch_for_loss(self) -> None:
        try:
            refuse_if_lost(self.project.settings)
            self._lost_since = None
        except DatabaseLost as loss:
            if self._lost_since is None:
                log.error("%s", loss)
                self._lost_since = time.monotonic()
            elif time.monotonic() - self._lost_since >= LOST_SECONDS:
                self._on_loss()

    def _run_now(self, name: str) -> None:
        if not self._stopping.is_set():
            self._scheduler.modify_job(name, next_run_time=datetime.now(UTC))

    def _follow_settings(self) -> None:
        follow_settings(self.project)
        before, settings = self._scheduled_under, self.project.settings
        if settings.feeds != self._feeds_polled and "feeds" not in self._running_since:
            self._run_now("feeds")
        if settings is before or self._stopping.is_set():
            return
        for name, times in _times(settings).items():
            if times != _times(before)[name]:
                self._scheduler.reschedule_job(name, trigger=times)
        if settings.heartbeat != before.heartbeat:
            self.heartbeat.error = None
            self._run_now("heartbeat")
        self._scheduled_under = settings

    def _slot(self, times: Cron) -> datetime:
        return times.latest(self.project.now())

    def _ingest(self) -> None:
        run_ingest(self.project, self._slot(self.project.settings.schedule.ingest))

    def _feeds(self) -> None:
        """Fetch the sites' URLs. A new or corrected URL is fetched at once."""
        settings = self.project.settings
        slot = self._slot(settings.schedule.ingest) if settings.feeds == self._feeds_polled else None
        self._feeds_polled = settings.feeds
        run_feeds(self.project, slot, self._stopping)

    def _take_in_what_is_waiting(self) -> None:
        """Import waiting data first, so that the forecast includes them and their sites are not reported overdue."""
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
        """Deliver the alerts that are due.

        A restart or a change of settings may have fixed a recipient, so after either, all waiting alerts are retried.
        """
        if (settings := self.project.settings) is not self._delivered_under:
            alerts.make_due(self.project.db, self.project.now())
            self._delivered_under = settings
        self._courier.start_due()

    def _backup(self) -> None:
        run_backup(self.project, self._slot(self.project.settings.schedule.backup))

    def _heartbeat(self) -> None:
        if self.project.settings.heartbeat and not (database_trouble(self.project) or self.trouble()):
            self.heartbeat.send(self._stopping)
