"""Runs of the jobs, and the problems that they met."""

from collections.abc import Sequence
from datetime import datetime
from functools import reduce
from typing import Any

from sqlite_utils import Database

from forecasts.core.messages import Message
from jobs.store import texts
from jobs.store.database import insert, stamp, writing


def is_done(db: Database, job: str, slot: str) -> bool:
    sql = "SELECT 1 FROM job_runs WHERE job = ? AND slot >= ? AND finished_at IS NOT NULL"
    return db.execute(sql, [job, slot]).fetchone() is not None


def start(db: Database, job: str, slot: str | None, now: datetime) -> int:
    """Record the start of a run. Call this with the job's lock held: any run still marked as running has then died."""
    with writing(db):
        db.execute("UPDATE job_runs SET status = 'interrupted' WHERE job = ? AND status = 'running'", [job])
        return insert(db, "job_runs", job=job, slot=slot, started_at=stamp(now), status="running")


def finish(db: Database, run_id: int, status: str, done: Sequence[str], now: datetime) -> None:
    sql = "UPDATE job_runs SET status = ?, summary = ?, done = ?, finished_at = ? WHERE id = ?"
    db.execute(sql, [status, "; ".join(done), texts.dump(list(done)), stamp(now), run_id])


def add_problem(db: Database, run_id: int, now: datetime, stock: str | None, kind: str, source: str, text: str) -> None:
    insert(
        db, "problems", job_run=run_id, at=stamp(now), stock=stock, kind=kind, source=source, message=texts.dump(text)
    )


def latest(db: Database, limit: int = 20, only_problems: bool = False) -> list[dict[str, Any]]:
    sql = "SELECT * FROM job_runs WHERE NOT ? OR status NOT IN ('ok', 'running') ORDER BY id DESC LIMIT ?"
    runs = list(db.query(sql, [only_problems, limit]))
    for run in runs:
        if done := texts.load(run.pop("done") or "[]"):
            run["summary"] = reduce(
                lambda first, second: Message("{first}; {second}", first=first, second=second), done
            )
        run["problems"] = problems(db, run["id"])
    return runs


def problems(db: Database, run_id: int) -> list[dict[str, Any]]:
    rows = db.query("SELECT stock, kind, source, message FROM problems WHERE job_run = ? ORDER BY id", [run_id])
    return [row | {"message": texts.load(row["message"])} for row in rows]


def last_failed(db: Database, job: str) -> bool:
    """Whether the job's last finished run failed. A refused file or a failing feed does not count as a failure."""
    # The + keeps SQLite off the index, so that it reads back from the newest row and not through every run.
    last = "SELECT id FROM job_runs WHERE +job = ? AND finished_at IS NOT NULL ORDER BY id DESC LIMIT 1"
    return (
        db.execute(f"SELECT 1 FROM problems WHERE kind = 'failed' AND job_run = ({last})", [job]).fetchone() is not None
    )
