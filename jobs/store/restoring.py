"""Carry over what a restore must not undo, such as revoked tokens, sent alerts and ids that have been used."""

import sqlite3
from collections import Counter, defaultdict
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sqlite_utils import Database

from jobs.store.copies import read_only

# The tables whose ids people and programs may have noted.
NUMBERED = ("alerts", "decisions", "forecasts", "imports", "questions")
# What people have done, and must do again if the backup lacks it.
DEEDS = {
    "imports": "SELECT stock, id, at FROM imports",
    "undos": "SELECT stock, id, at FROM imports WHERE undone_at IS NOT NULL",
    "answers": "SELECT stock, answers.id, at FROM answers JOIN questions ON questions.id = question_id",
    "decisions": "SELECT stock, id, at FROM decisions",
}


@dataclass
class Differences:
    """How a restored database differs from the one that it replaces. Tokens are given by name.

    `tokens_unchecked` are live in the backup, and unknown to the replaced database: they may have been revoked since.
    `lost` counts each stock's `DEEDS` that the backup lacks.
    """

    tokens_still_revoked: list[str] = field(default_factory=list)
    tokens_gone: list[str] = field(default_factory=list)
    tokens_unchecked: list[str] = field(default_factory=list)
    lost: dict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))


def carry_over(replaced: Path, db: Database) -> Differences:
    """Prepare `db`, a copy of a backup, to take the place of a database that may be damaged or missing."""
    differences = Differences()
    db.execute("DELETE FROM secrets WHERE name = 'cookies'")  # signs everybody out, and voids the forms left open
    db.execute("DELETE FROM invitations")  # any of them may have been used since
    _keep_revocations(replaced, db, differences)
    _keep_the_record_of_changes(replaced, db)
    _retire_numbers(replaced, db)
    sent = """SELECT sent_at, alert_id, recipient, at FROM deliveries JOIN alerts ON alerts.id = alert_id
              WHERE status = 'sent'"""
    mark = """UPDATE deliveries SET status = 'sent', sent_at = ?, next_attempt_at = NULL, error = NULL
              WHERE status = 'pending' AND alert_id = ? AND recipient = ?
              AND ? = (SELECT at FROM alerts WHERE id = alert_id)"""
    db.conn.executemany(mark, _salvage(replaced, sent))
    for deed, sql in DEEDS.items():
        for stock, *_ in set(_salvage(replaced, sql)) - set(db.execute(sql)):
            differences.lost[stock][deed] += 1
    return differences


def _keep_revocations(replaced: Path, db: Database, differences: Differences) -> None:
    """Keep revoked tokens revoked. They are copied even if the backup never had them, in case of a later restore."""
    live = dict(db.execute("SELECT hash, name FROM tokens WHERE revoked_at IS NULL").fetchall())
    columns = "hash, name, role, stocks, created_at, revoked_at"
    revoke = f"""INSERT INTO tokens ({columns}) VALUES (?, ?, ?, ?, ?, ?)
                 ON CONFLICT DO UPDATE SET revoked_at = excluded.revoked_at"""
    for token in _salvage(replaced, f"SELECT {columns} FROM tokens"):
        digest, name, *_, revoked_at = token
        in_backup = live.pop(digest, None) is not None
        if revoked_at:
            db.execute(revoke, token)
            differences.tokens_still_revoked += [name] * in_backup
        elif not in_backup:
            differences.tokens_gone.append(name)
    differences.tokens_unchecked = list(live.values())


def _keep_the_record_of_changes(replaced: Path, db: Database) -> None:
    """Keep the history of changes to the settings, because a restore does not touch the settings file."""
    db.conn.executemany(
        "INSERT OR REPLACE INTO changes VALUES (?, ?, ?, ?, ?)", _salvage(replaced, "SELECT * FROM changes")
    )
    db.conn.executemany(
        "INSERT OR REPLACE INTO settings_seen VALUES (?, ?)", _salvage(replaced, "SELECT * FROM settings_seen")
    )


def _retire_numbers(replaced: Path, db: Database) -> None:
    """Make sure that no id or revision is used twice, and that every stock is due for an update."""
    used = _salvage(replaced, "SELECT name, highest FROM used_ids")
    for table in NUMBERED:
        used += _salvage(replaced, f"SELECT '{table}', coalesce(max(id), 0) FROM {table}")
    sql = "INSERT INTO used_ids VALUES (?1, ?2) ON CONFLICT DO UPDATE SET highest = max(highest, ?2)"
    db.conn.executemany(sql, used)
    sql = "INSERT INTO stocks (id, revision) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET revision = max(revision, ?2)"
    db.conn.executemany(sql, _salvage(replaced, "SELECT id, revision FROM stocks"))
    db.execute("UPDATE stocks SET revision = revision + 1")


def _salvage(database: Path, sql: str) -> list[Any]:
    """Return a query's rows from a database that may be damaged, or no rows if they cannot be read."""
    try:
        with closing(read_only(database)) as connection:
            return connection.execute(sql).fetchall()
    except sqlite3.DatabaseError:
        return []
