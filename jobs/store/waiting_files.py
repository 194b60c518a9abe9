"""Files that arrived automatically, and are waiting for a person to say how to read them."""

import json
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlite_utils import Database

from jobs.store import texts
from jobs.store.database import stamp

# Judgements. Beyond these limits a file is refused without being kept, as its sender still has it.
MOST_FILES, LARGEST_BYTES = 100, 21_000_000
FEED = "feed"


@dataclass(frozen=True)
class WaitingFile:
    """A waiting file. `site` is '' if none was named, and `options` are the reading options that it was sent with."""

    site: str
    source: str
    actor: str
    question: str
    options: dict[str, Any]
    id: int = 0
    at: str = ""


def keep(db: Database, stock: str, file: WaitingFile, data: bytes, now: datetime) -> bool:
    """Keep a file, replacing any earlier copy of it. Returns False if it is too large or too many are waiting."""
    settle(db, stock, file.site, file.actor, data)
    if len(data) > LARGEST_BYTES or len(listing(db, stock)) >= MOST_FILES:
        return False
    cells = [file.site, file.source, file.actor, stamp(now), texts.dump(file.question), json.dumps(file.options), data]
    db.execute("INSERT INTO waiting_files VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", [stock, *cells])
    return True


def settle(db: Database, stock: str, site: str, actor: str, data: bytes) -> None:
    """Forget any copy of a file that has now been dealt with. A URL's reply also settles its earlier replies."""
    sql = "DELETE FROM waiting_files WHERE stock = ? AND ((actor = ?2 AND ?2 = ?3 AND site = ?4) OR data = ?5)"
    if db.execute("SELECT 1 FROM waiting_files WHERE stock = ?", [stock]).fetchone():
        db.execute(sql, [stock, actor, FEED, site, data])


def listing(db: Database, stock: str) -> list[WaitingFile]:
    """Return a stock's waiting files, oldest first."""
    sql = "SELECT site, source, actor, question, options, id, at FROM waiting_files WHERE stock = ? ORDER BY id"
    return [
        WaitingFile(site, source, actor, texts.load(question), json.loads(options), number, at)
        for site, source, actor, question, options, number, at in db.execute(sql, [stock])
    ]


def content(db: Database, number: int) -> bytes:
    (data,) = db.execute("SELECT data FROM waiting_files WHERE id = ?", [number]).fetchone()
    return bytes(data)


def discard(db: Database, stock: str, number: int) -> None:
    db.execute("DELETE FROM waiting_files WHERE stock = ? AND id = ?", [stock, number])
