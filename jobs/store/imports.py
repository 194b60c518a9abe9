"""The log of imports: who imported what, when, and from which file."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlite_utils import Database

from jobs.store import texts


@dataclass
class ImportEffect:
    """What an import's rows did to the store."""

    added: int = 0
    corrected: int = 0
    unchanged: int = 0


def in_force(db: Database, stock: str) -> list[int]:
    return [
        i for (i,) in db.execute("SELECT id FROM imports WHERE stock = ? AND undone_at IS NULL ORDER BY id", [stock])
    ]


def kinds(db: Database, import_ids: Iterable[int]) -> set[str]:
    sql = "SELECT DISTINCT kind FROM imports WHERE id IN (SELECT value FROM json_each(?))"
    return {kind for (kind,) in db.execute(sql, [json.dumps(list(import_ids))])}


def annual_methods(db: Database, stock: str) -> list[tuple[int, str | None]]:
    """The id of each annual table in force, oldest first, with the assessment method that made it if one did."""
    sql = "SELECT id, method FROM imports WHERE stock = ? AND kind = 'annual' AND undone_at IS NULL ORDER BY id"
    return db.execute(sql, [stock]).fetchall()


def last_in_format_1(db: Database, stock: str) -> date | None:
    """When counts were last stored by the release that asked no questions."""
    sql = "SELECT max(at) FROM imports WHERE stock = ? AND kind = 'counts' AND format = 1 AND undone_at IS NULL"
    (at,) = db.execute(sql, [stock]).fetchone()
    return date.fromisoformat(at[:10]) if at else None


def annual_follows_counts(db: Database, stock: str) -> bool:
    """Whether annual figures have been saved since the last counts were."""
    sql = """SELECT kind FROM imports WHERE stock = ? AND undone_at IS NULL AND added > 0
             AND kind IN ('annual', 'counts') ORDER BY id DESC LIMIT 1"""
    return db.execute(sql, [stock]).fetchone() == ("annual",)


def with_digest(db: Database, stock: str, digest: str) -> int | None:
    sql = "SELECT max(id) FROM imports WHERE stock = ? AND digest = ? AND undone_at IS NULL"
    return db.execute(sql, [stock, digest]).fetchone()[0]


def sent_before(db: Database, stock: str, digest: str) -> int | None:
    """Return the last import with this digest, even if it has been undone."""
    return db.execute("SELECT max(id) FROM imports WHERE stock = ? AND digest = ?", [stock, digest]).fetchone()[0]


def find(db: Database, import_id: int) -> dict[str, Any] | None:
    entries = _select(db, "id = ?", [import_id]) if 0 < import_id < 2**63 else []
    return entries[0] if entries else None


def latest(db: Database, stock: str | None = None, limit: int = 50) -> list[dict[str, Any]]:
    return _select(db, "?1 IS NULL OR stock = ?1 ORDER BY id DESC LIMIT ?2", [stock, limit])


def _select(db: Database, where: str, values: list[Any]) -> list[dict[str, Any]]:
    columns = "id, stock, kind, source, method, actor, at, added, corrected, unchanged, warnings, undone_at, undone_by"
    rows = db.query(f"SELECT {columns} FROM imports WHERE {where}", values)
    return [row | {"warnings": texts.load(row["warnings"])} for row in rows]
