"""Compare the reasons and notes that come with counts with those already stored."""

import pandas as pd
from sqlite_utils import Database

from jobs.reading.rows.crew_columns import CREW_NOTE, GAP_REASON
from jobs.store import imports, notes
from jobs.store.notes import CrewNote, Span


def new_notes(db: Database, stock_id: str, rows: pd.DataFrame) -> dict[Span, CrewNote]:
    """Return the crew's notes that differ from the stored notes.

    A note belongs to a site and a day, so the texts of that day's size classes are joined.
    """
    if GAP_REASON not in rows:
        return {}
    stored, added = notes.from_imports(db, imports.in_force(db, stock_id)), {}
    worded = rows.dropna(subset=[GAP_REASON, CREW_NOTE], how="all")
    for (site, start, end), day_rows in worded.groupby(["site", "start", "end"]):
        span = site, start.date(), end.date()
        new, old = CrewNote(_joined(day_rows[GAP_REASON]), _joined(day_rows[CREW_NOTE])), stored.get(span, CrewNote())
        if _texts(new.over(old)) != _texts(old):
            added[span] = new
    return added


def _joined(texts: pd.Series) -> str | None:
    given = texts.dropna().unique()
    return "; ".join(filter(None, given)) if len(given) else None


def _texts(note: CrewNote) -> tuple[str, str]:
    return note.gap_reason or "", note.crew_note or ""
