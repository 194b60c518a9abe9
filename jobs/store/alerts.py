"""What recipients were last told, the alerts that told them, and each alert's deliveries."""

import json
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from sqlite_utils import Database

from jobs.store import texts
from jobs.store.database import insert, stamp

State = dict[str, Any]


def state(db: Database, topic: str, stock: str = "", season: int = 0) -> State:
    sql = "SELECT state FROM alert_states WHERE topic = ? AND stock = ? AND season = ?"
    row = db.execute(sql, [topic, stock, season]).fetchone()
    return json.loads(row[0]) if row else {}


def set_state(db: Database, topic: str, value: State, stock: str = "", season: int = 0) -> None:
    db.execute("INSERT OR REPLACE INTO alert_states VALUES (?, ?, ?, ?)", [stock, season, topic, json.dumps(value)])


def add(
    db: Database,
    stock: str | None,
    now: datetime,
    as_of: date | None,
    kinds: Sequence[str],
    title: str,
    lines: list[str],
    brief: Sequence[str] = (),
) -> int:
    words = {"title": texts.dump(title), "lines": texts.dump(lines), "brief": texts.dump(list(brief))}
    day = as_of and as_of.isoformat()
    return insert(db, "alerts", stock=stock, at=stamp(now), as_of=day, kinds=json.dumps(kinds), **words)


def address(db: Database, alert_id: int, recipient: str, label: str, language: str, now: datetime) -> None:
    insert(
        db,
        "deliveries",
        alert_id=alert_id,
        recipient=recipient,
        label=label,
        language=language,
        next_attempt_at=stamp(now),
    )


def latest(db: Database, stock: str | None = None, limit: int = 20) -> list[dict[str, Any]]:
    """Return the latest alerts, newest first, each with the state of its deliveries."""
    sql = """SELECT id, stock, at, as_of, kinds, title, lines FROM alerts
             WHERE ?1 IS NULL OR stock = ?1 ORDER BY id DESC LIMIT ?2"""
    rows = list(db.query(sql, [stock, limit]))
    return [_with_words(row) | {"deliveries": _deliveries(db, row["id"])} for row in rows]


def _with_words(row: dict[str, Any]) -> dict[str, Any]:
    return row | {"kinds": json.loads(row["kinds"])} | {name: texts.load(row[name]) for name in ("title", "lines")}


def _deliveries(db: Database, alert_id: int) -> list[dict[str, Any]]:
    sql = """SELECT label AS recipient, language, status, attempts, next_attempt_at, sent_at, error
             FROM deliveries WHERE alert_id = ? ORDER BY id"""
    return [row | {"error": row["error"] and texts.load(row["error"])} for row in db.query(sql, [alert_id])]


def waiting_recipients(db: Database, due_by: datetime | None = None) -> list[str]:
    """Return the recipients who have unsent alerts, starting with those whose deliveries have failed least."""
    sql = """SELECT recipient FROM deliveries WHERE status = 'pending' GROUP BY recipient
             HAVING ?1 IS NULL OR min(next_attempt_at) <= ?1 ORDER BY max(attempts), min(id)"""
    return [key for (key,) in db.execute(sql, [due_by and stamp(due_by)])]


def pending(db: Database, recipient: str) -> list[dict[str, Any]]:
    """A recipient's unsent alerts, oldest first. `id` is the delivery's."""
    sql = """SELECT deliveries.id, label, language, attempts, next_attempt_at,
             alert_id, stock, at, as_of, kinds, title, lines, brief
             FROM deliveries JOIN alerts ON alerts.id = alert_id
             WHERE recipient = ? AND status = 'pending' ORDER BY deliveries.id"""
    return [_with_words(row) | {"brief": texts.load(row["brief"] or "[]")} for row in db.query(sql, [recipient])]


def addressed_to(db: Database, alert_id: int) -> set[str]:
    return {key for (key,) in db.execute("SELECT recipient FROM deliveries WHERE alert_id = ?", [alert_id])}


def any_undelivered(db: Database) -> bool:
    return db.execute("SELECT 1 FROM deliveries WHERE status = 'pending' AND attempts > 0").fetchone() is not None


def failed_deliveries(db: Database, since: datetime) -> list[dict[str, Any]]:
    """Return the deliveries that are still failing, and the abandoned ones of alerts raised `since`, newest first."""
    sql = """SELECT stock, at, label AS recipient, status, error FROM deliveries JOIN alerts ON alerts.id = alert_id
             WHERE (status = 'pending' AND attempts > 0) OR (status = 'abandoned' AND at >= ?)
             ORDER BY deliveries.id DESC"""
    return [row | {"error": row["error"] and texts.load(row["error"])} for row in db.query(sql, [stamp(since)])]


def mark_sent(db: Database, delivery: int, now: datetime) -> None:
    sql = """UPDATE deliveries SET status = 'sent', attempts = attempts + 1, sent_at = ?, next_attempt_at = NULL,
             error = NULL WHERE id = ?"""
    db.execute(sql, [stamp(now), delivery])


def mark_failed(db: Database, delivery: int, error: str) -> None:
    db.execute("UPDATE deliveries SET attempts = attempts + 1, error = ? WHERE id = ?", [texts.dump(error), delivery])


def abandon(db: Database, delivery: int, reason: str) -> None:
    sql = "UPDATE deliveries SET status = 'abandoned', next_attempt_at = NULL, error = ? WHERE id = ?"
    db.execute(sql, [texts.dump(reason), delivery])


def postpone(db: Database, deliveries: Iterable[int], until: datetime) -> None:
    sql = """UPDATE deliveries SET next_attempt_at = ?
             WHERE status = 'pending' AND id IN (SELECT value FROM json_each(?))"""
    db.execute(sql, [stamp(until), json.dumps(list(deliveries))])


def make_due(db: Database, now: datetime) -> None:
    db.execute("UPDATE deliveries SET next_attempt_at = ? WHERE status = 'pending'", [stamp(now)])


def problems_after(db: Database, problem_id: int) -> list[dict[str, Any]]:
    rows = db.query("SELECT * FROM problems WHERE id > ? ORDER BY id", [problem_id])
    return [row | {"message": texts.load(row["message"])} for row in rows]
