"""The last poll of each site's URL."""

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
