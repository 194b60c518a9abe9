"""Run the jobs on their schedules. Any number of processes may do so on one database."""

import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime

from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger
from apscheduler.triggers.interval import IntervalTrigger

from jobs.alerts.delivery import Courier
from jobs.project import Project
from jobs.project.job_runs import describe, log
from jobs.tasks.check_sites import run_site_check
from jobs.tasks.ingest import run_ingest
from jobs.tasks.update import update_changed, update_weekly

# Judgements: how often to look for changed data, and when the scheduler counts as silent or a job as stuck.
WATCH_SECONDS = 2
SILENT_SECONDS = 60
STUCK_SECONDS = 3600


class Scheduler:
    """Each job also runs at start, and answers the latest time at which it was due: that is how it catches up."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._courier = Courier(project)
        self._heartbeat = time.monotonic()
        self._running_since: dict[str, float] = {}
        self._failures: dict[str, str] = {}
        self._scheduler = BackgroundScheduler(
            timezone=project.settings.zone, job_defaults={"coalesce": True, "misfire_grace_time": None}
        )
        logging.getLogger("apscheduler").setLevel(logging.ERROR)  # a pass skipped while the last still runs is normal
        often = IntervalTrigger(seconds=WATCH_SECONDS, timezone=UTC)
        self._add("heartbeat", self._beat, often)
        self._add("ingest", self._ingest, project.settings.schedule.ingest)
        self._add("update", self._weekly, project.settings.schedule.update)
        self._add("watch", lambda: update_changed(project), often)
        self._add("sites", self._sites, project.settings.schedule.sites)
        self._add("delivery", self._courier.start_due, often)

    def start(self) -> None:
        self._scheduler.start()

    def stop(self) -> None:
        self._scheduler.shutdown(wait=True)
        self._courier.stop()

    def trouble(self) -> str | None:
        """Why the scheduler is not doing its work, if it is not."""
        now = time.monotonic()
        if not self._scheduler.running or now - self._heartbeat > SILENT_SECONDS:
            return "The scheduler has stopped."
        for name, since in list(self._running_since.items()):
            if now - since > STUCK_SECONDS:
                return f"The {name} job has been running for over an hour."
        return next((f"The {name} job could not run; see the log." for name in list(self._failures)), None)

    def _add(self, name: str, work: Callable[[], object], trigger: BaseTrigger) -> None:
        def job() -> None:
            self._running_since[name] = time.monotonic()
            try:
                work()
                self._failures.pop(name, None)
            except Exception as error:  # the job could not even record its own failure, as when the disk is full
                if self._failures.get(name) != str(error):
                    log.error("The %s job could not run: %s", name, describe(error))
                self._failures[name] = str(error)
            finally:
                del self._running_since[name]

        self._scheduler.add_job(job, trigger, id=name, next_run_time=datetime.now(UTC))

    def _beat(self) -> None:
        self._heartbeat = time.monotonic()
        for name in list(self._failures):  # try again now, rather than at next week's turn
            self._scheduler.modify_job(name, next_run_time=datetime.now(UTC))

    def _ingest(self) -> None:
        run_ingest(self.project, self.project.settings.schedule.ingest.latest(self.project.now()))

    def _weekly(self) -> None:
        slot = self.project.settings.schedule.update.latest(self.project.now())
        self._ingest()  # so that the week's forecast has the files that were waiting
        update_weekly(self.project, slot)

    def _sites(self) -> None:
        slot = self.project.settings.schedule.sites.latest(self.project.now())
        self._ingest()  # a site whose file is waiting is not silent
        update_changed(self.project)
        run_site_check(self.project, slot)
