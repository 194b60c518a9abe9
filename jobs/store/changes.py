"""The history of who changed the settings, or gave somebody access, and what they did."""

import json
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

from sqlite_utils import Database

from jobs.store import texts
from jobs.store.database import insert, stamp


def add(db: Database, stock: str | None, actor: str | None, lines: Sequence[str], now: datetime) -> None:
    """Record a change. `stock` is None for the whole service, and `actor` is None for an edit to the file."""
    insert(db, "changes", stock=stock, actor=actor, at=stamp(now), lines=texts.dump(list(lines)))


def latest(db: Database, stocks: Collection[str], limit: int) -> list[dict[str, Any]]:
    """Return the latest changes to some stocks, newest first. With no `stocks`, return those of every stock."""
    sql = """SELECT stock, actor, at, lines FROM changes
             WHERE ?1 = '[]' OR stock IN (SELECT value FROM json_each(?1)) ORDER BY id DESC LIMIT ?2"""
    return [row | {"lines": texts.load(row["lines"])} for row in db.query(sql, [json.dumps(list(stocks)), limit])]


def settings_last_seen(db: Database) -> dict[str, Any] | None:
    row = db.execute("SELECT keys FROM settings_seen").fetchone()
    return json.loads(row[0]) if row else None


def see_settings(db: Database, without_secrets: dict[str, Any]) -> None:
    db.execute("INSERT OR REPLACE INTO settings_seen VALUES (1, ?)", [json.dumps(without_secrets)])
