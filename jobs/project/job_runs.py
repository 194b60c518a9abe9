"""Run a job at most once among all processes, and record how it went."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime

from forecasts.core.messages import Message, RuncastError
from jobs.project import Project
from jobs.store import in_use, runs
from jobs.store.database import stamp

log = logging.getLogger("runcast")

MOST_IN_A_SUMMARY = 5


@dataclass
class JobRun:
    """A job in progress. `done` gathers a line for each thing that it did, and `problems` one for each that failed."""

    project: Project
    job: str
    id: int
    done: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def problem(self, kind: str, stock: str | None, source: str, text: str) -> None:
        """`kind` is "refused" for a file, "feed" for a site's URL, and "failed" for anything else."""
        self.problems.append(f"{stock}: {text}" if stock else text)
        log.info("%s: %s", self.job, self.problems[-1])
        runs.add_problem(self.project.db, self.id, self.project.now(), stock, kind, source, text)

    @contextmanager
    def guard(self, stock: str | None) -> Iterator[None]:
        """Record a failure and continue, so that a failure in one stock never stops the others."""
        try:
            yield
        except Exception as error:
            self.problem("failed", stock, self.job, describe(error))


def describe(error: Exception) -> str:
    """Return an error's text for a user. An unexpected error also has its traceback logged."""
    if isinstance(error, RuncastError):
        return error.message
    log.info("Unexpected error", exc_info=error)
    return Message("{kind}: {detail}", kind=type(error).__name__, detail=str(error))


def run_job(
    project: Project,
    job: str,
    work: Callable[[JobRun], None],
    slot: datetime | None = None,
    needed: Callable[[], object] = lambda: True,
) -> JobRun | None:
    """Run a job, unless its scheduled `slot` has already been run or, once we hold its lock, it is not `needed`."""
    db, due = project.db, stamp(slot) if slot else None  # the work may close this connection
    with in_use.working(project.settings.database, job):
        if (due and runs.is_done(db, job, due)) or not needed():
            return None
        run = JobRun(project, job, runs.start(db, job, due, project.now()))
        with run.guard(None):
            work(run)
        summary, left_out = run.done[:MOST_IN_A_SUMMARY], len(run.done) - MOST_IN_A_SUMMARY
        if left_out > 0:
            summary.append(Message("and {n} more", n=left_out))
        runs.finish(project.db, run.id, "problems" if run.problems else "ok", summary, project.now())
        if summary:
            log.info("%s: %s", job, "; ".join(summary))
        return run
