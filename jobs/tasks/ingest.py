"""The two jobs that bring data in. They are separate, so that a slow feed never delays a file."""

import threading
from datetime import datetime
from functools import partial

from jobs.alerts.faults import announce_faults
from jobs.ingest.feeds import poll_feeds
from jobs.ingest.inbox import ingest_inbox, make_folders
from jobs.project import Project
from jobs.project.job_runs import JobRun, run_job


def run_ingest(project: Project, slot: datetime | None = None) -> JobRun | None:
    """Import the files that are waiting in the inbox."""
    run = run_job(project, "ingest", _ingest, slot)
    announce_faults(run)
    return run


def _ingest(run: JobRun) -> None:
    with run.guard(None):
        make_folders(run.project.settings)
    ingest_inbox(run)


def run_feeds(project: Project, slot: datetime | None = None, stopping: threading.Event | None = None) -> JobRun | None:
    """Poll the sites' URLs, if there are any."""
    if not project.settings.feeds:
        return None
    run = run_job(project, "feeds", partial(poll_feeds, stopping=stopping or threading.Event()), slot)
    announce_faults(run)
    return run
