"""The ingest job."""

from datetime import datetime

from jobs.alerts.faults import announce_faults
from jobs.ingest.feeds import poll_feeds
from jobs.ingest.inbox import ingest_inbox, make_folders
from jobs.project import Project
from jobs.project.job_runs import JobRun, run_job


def run_ingest(project: Project, slot: datetime | None = None) -> JobRun | None:
    run = run_job(project, "ingest", _ingest, slot)
    announce_faults(run)
    return run


def _ingest(run: JobRun) -> None:
    with run.guard(None):
        make_folders(run.project.settings)
    with run.guard(None):
        ingest_inbox(run)
    poll_feeds(run)
