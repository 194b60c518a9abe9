"""A stock's revisions that change what was already known: corrections, undos, answers, settings and upgrades."""

from dataclasses import dataclass
from typing import Literal

from sqlite_utils import Database

from jobs.store import revisions, texts
from jobs.store.database import insert

AmendmentKind = Literal["correction", "undo", "answer", "settings", "upgrade"]


@dataclass(frozen=True)
class Amendment:
    kind: AmendmentKind
    text: str
    adds_data: bool = False  # new figures came with it


def add(db: Database, stock: str, amendment: Amendment) -> None:
    """Advance the stock's revision, and record why."""
    revisions.advance(db, stock)
    about = {"kind": amendment.kind, "text": texts.dump(amendment.text), "adds_data": amendment.adds_data}
    insert(db, "amendments", stock=stock, revision=revisions.current(db, stock), **about)


def between(db: Database, stock: str, after: int, through: int) -> list[Amendment]:
    """Return the amendments in a range of the stock's revisions, oldest first."""
    sql = """SELECT kind, text, adds_data FROM amendments
             WHERE stock = ? AND revision > ? AND revision <= ? ORDER BY revision"""
    rows = db.execute(sql, [stock, after, through])
    return [Amendment(kind, texts.load(text), bool(adds_data)) for kind, text, adds_data in rows]
