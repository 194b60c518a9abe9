"""The last poll of each site's URL."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

from sqlite_utils import Database

from jobs.store import texts
from jobs.store.database import stamp


def state(db: Database, stock: str, site: str) -> dict[str, Any] | None:
    sql = "SELECT checked_at, succeeded_at, digest, error FROM feeds WHERE stock = ? AND site = ?"
    row = next(db.query(sql, [stock, site]), None)
    return row and row | {"error": row["error"] and texts.load(row["error"])}


def record(db: Database, stock: str, site: str, now: datetime, *, digest: str = "", error: str = "") -> None:
    outcome = {"error": texts.dump(error)} if error else {"error": None, "succeeded_at": stamp(now), "digest": digest}
    db.table("feeds").upsert({"stock": stock, "site": site, "checked_at": stamp(now), **outcome}, pk=("stock", "site"))


def note_last_row(db: Database, stock: str, site: str, row: str | None, now: datetime) -> datetime:
    """Record the digest of a last row that may be incomplete, or None. Returns when the feed first ended with it."""
    sql = """INSERT INTO feeds (stock, site, checked_at, last_row, last_row_since) VALUES (?1, ?2, ?4, ?3, ?4)
             ON CONFLICT DO UPDATE SET last_row = ?3, last_row_since = ?4 WHERE last_row IS NOT ?3"""
    db.execute(sql, [stock, site, row, stamp(now)])
    (since,) = db.execute("SELECT last_row_since FROM feeds WHERE stock = ? AND site = ?", [stock, site]).fetchone()
    return datetime.fromisoformat(since) if since else now


def any_failing(db: Database, sites: Collection[tuple[str, str]]) -> bool:
    return any(site in sites for site in db.execute("SELECT stock, site FROM feeds WHERE error IS NOT NULL"))
