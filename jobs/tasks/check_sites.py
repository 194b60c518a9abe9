"""The daily check for silent sites."""

from datetime import datetime

from jobs.alerts.faults import announce_faults
from jobs.alerts.silence import check_sites
from jobs.project import Project
from jobs.project.job_runs import JobRun, run_job
from jobs.store.database import lock


def run_site_check(project: Project, slot: datetime | None = None) -> JobRun | None:
    with lock(project.settings.database, "update"):  # an update reads and writes the same states
        run = run_job(project, "sites", lambda run: check_sites(run, project.now()), slot)
    announce_faults(run)
    return run
