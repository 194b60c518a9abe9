"""Forecasts as they were issued. Rows are only ever added."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import date, datetime, timedelta
from typing import Any

from sqlite_utils import Database

from jobs.store.database import insert, stamp


@dataclass(frozen=True)
class Issue:
    """A forecast ready to be stored, in the columns of its table."""

    stock: str
    size_class: str
    season: int
    as_of: str
    version: str
    imports: str
    settings: str
    document: str
    distributions: str


def add(db: Database, issue: Issue, now: datetime) -> tuple[int, bool]:
    """Store a forecast unless it repeats the last one issued for its day. Returns its id, and whether it is new."""
    sql = """SELECT id, imports, settings, document FROM forecasts WHERE stock = ? AND size_class = ? AND as_of = ?
             ORDER BY id DESC LIMIT 1"""
    last = db.execute(sql, [issue.stock, issue.size_class, issue.as_of]).fetchone()
    if last and last[1:3] == (issue.imports, issue.settings) and _figures(last[3]) == _figures(issue.document):
        return last[0], False
    return insert(db, "forecasts", issued_at=stamp(now), **asdict(issue)), True


def _figures(document: str) -> dict[str, Any]:
    """Return a forecast's JSON without its comparison with last week, which does not make it a different forecast."""
    return json.loads(document) | {"since_last_week": None}


def find(db: Database, stock: str, forecast_id: int) -> dict[str, Any] | None:
    if not 0 < forecast_id < 2**63:
        return None
    return next(_select(db, "stock = ? AND id = ?", [stock, forecast_id]), None)


def listing(
    db: Database, stock: str, size_class: str | None = None, season: int | None = None
) -> Iterator[dict[str, Any]]:
    where = "stock = ?1 AND (?2 IS NULL OR size_class = ?2) AND (?3 IS NULL OR season = ?3) ORDER BY as_of, id"
    return _select(db, where, [stock, size_class, season])


def in_force_on(db: Database, stock: str, size_class: str, day: date) -> dict[str, Any] | None:
    """Return the forecast that a manager saw on a day: the first issued for the latest forecast date up to then."""
    where = "stock = ? AND size_class = ? AND as_of <= ? ORDER BY as_of DESC, id LIMIT 1"
    return next(_select(db, where, [stock, size_class, day.isoformat()]), None)


def to_compare_with(
    db: Database, stock: str, size_class: str, season: int, day: date, back: timedelta
) -> dict[str, Any] | None:
    """Return the season's forecast in force `back` before the day, or else its first forecast up to the day."""
    where = """stock = ?1 AND size_class = ?2 AND season = ?3 AND as_of <= ?4
               ORDER BY iif(as_of <= ?5, as_of, '') DESC, id LIMIT 1"""
    return next(_select(db, where, [stock, size_class, season, day.isoformat(), (day - back).isoformat()]), None)


def first_version(db: Database) -> str | None:
    """The version of runcast that issued the first forecast in the database."""
    row = db.execute("SELECT version FROM forecasts ORDER BY id LIMIT 1").fetchone()
    return row[0] if row else None


def last_by_another_version(db: Database, stock: str, size_class: str, version: str) -> dict[str, Any] | None:
    where = "stock = ? AND size_class = ? AND version != ? ORDER BY as_of DESC, id DESC LIMIT 1"
    return next(_select(db, where, [stock, size_class, version]), None)


def _select(db: Database, where: str, values: list[Any]) -> Iterator[dict[str, Any]]:
    for row in db.query(f"SELECT * FROM forecasts WHERE {where}", values):
        yield row | {name: json.loads(row[name]) for name in ("imports", "settings", "document", "distributions")}
