"""Crews' notes, and their reasons for not counting a day in full. Rows are only ever added."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import pandas as pd
from sqlite_utils import Database

Span = tuple[str, date, date]  # a site, and the first and last days of one of its counts


@dataclass(frozen=True)
class CrewNote:
    """A crew's reason and note. A text is None if not given, and empty if cleared. `actor` wrote the latest."""

    gap_reason: str | None = None
    crew_note: str | None = None
    actor: str = ""
    import_id: int | None = None

    def over(self, earlier: "CrewNote") -> "CrewNote":
        """Return this note, with any text that it does not give taken from the earlier note."""
        kept = {name: getattr(earlier, name) for name in ("gap_reason", "crew_note") if getattr(self, name) is None}
        return replace(self, **kept)


def from_imports(db: Database, import_ids: Sequence[int]) -> dict[Span, CrewNote]:
    sql = """SELECT site, first_day, last_day, gap_reason, crew_note, actor, import_id
             FROM crew_notes JOIN imports ON imports.id = import_id
             WHERE import_id IN (SELECT value FROM json_each(?)) ORDER BY import_id"""
    by_span: dict[Span, CrewNote] = {}
    for site, first, last, *note in db.execute(sql, [json.dumps(list(import_ids))]):
        span = site, date.fromisoformat(first), date.fromisoformat(last)
        by_span[span] = CrewNote(*note).over(by_span.get(span, CrewNote()))
    return by_span


def append(db: Database, import_id: int, notes: dict[Span, CrewNote]) -> None:
    rows = [
        (import_id, site, str(first), str(last), note.gap_reason, note.crew_note)
        for (site, first, last), note in notes.items()
    ]
    db.conn.executemany("INSERT INTO crew_notes VALUES (?, ?, ?, ?, ?, ?)", rows)


def history(db: Database, stock: str) -> pd.DataFrame:
    """Return every note ever stored, with who sent it and when."""
    sql = """SELECT first_day AS start, last_day AS end, site, gap_reason, crew_note, import_id, actor,
                    at AS imported_at, undone_at
             FROM crew_notes JOIN imports ON imports.id = import_id WHERE stock = ?
             ORDER BY last_day, site, import_id"""
    return pd.read_sql_query(sql, db.conn, params=[stock])
