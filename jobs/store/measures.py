"""The measures that were recommended, day by day. Rows are only ever added."""

from dataclasses import dataclass
from datetime import date

from sqlite_utils import Database

from jobs.store.database import insert


@dataclass(frozen=True)
class Recommended:
    """The measure recommended for a fishery on one day. `rules` is a digest of the settings behind it."""

    fishery: str
    day: date
    measure: str | None
    rules: str


def add(db: Database, stock: str, recommended: Recommended, revision: int | None) -> None:
    """Record a recommended measure. `revision` is that of its data, or None if a manager decided on it."""
    about = {
        "fishery": recommended.fishery,
        "day": recommended.day.isoformat(),
        "measure": recommended.measure,
        "rules": recommended.rules,
    }
    insert(db, "recommended_measures", stock=stock, revision=revision, **about)


def standing(db: Database, stock: str) -> list[Recommended]:
    """Return the recommended measures that still apply, in date order.

    A measure that nobody decided on is forgotten once a correction, an undo or an answer changes its data.
    """
    sql = """SELECT fishery, day, measure, rules FROM recommended_measures WHERE stock = ?1
             AND (revision IS NULL OR revision >= (SELECT coalesce(max(revision), 0) FROM amendments WHERE stock = ?1))
             ORDER BY day, id"""
    rows = db.execute(sql, [stock])
    return [Recommended(fishery, date.fromisoformat(day), measure, rules) for fishery, day, measure, rules in rows]
