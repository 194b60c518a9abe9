"""Set the reasons and notes that come with counts against those already stored."""

import pandas as pd
from sqlite_utils import Database

from jobs.reading.rows.crew_columns import CREW_NOTE, GAP_REASON
from jobs.store import imports, notes
from jobs.store.notes import CrewNote, Span


def new_notes(db: Database, stock_id: str, rows: pd.DataFrame) -> dict[Span, CrewNote]:
    """Those that say something new. They belong to a site's day, so the texts of its size classes are joined."""
    if GAP_REASON not in rows:
        return {}
    stored, added = notes.from_imports(db, imports.in_force(db, stock_id)), {}
    worded = rows.dropna(subset=[GAP_REASON, CREW_NOTE], how="all")
    for (site, start, end), own in worded.groupby(["site", "start", "end"]):
        span = site, start.date(), end.date()
        new, old = CrewNote(_joined(own[GAP_REASON]), _joined(own[CREW_NOTE])), stored.get(span, CrewNote())
        if _texts(new.over(old)) != _texts(old):
            added[span] = new
    return added


def _joined(texts: pd.Series) -> str | None:
    given = texts.dropna().unique()
    return "; ".join(filter(None, given)) if len(given) else None


def _texts(note: CrewNote) -> tuple[str, str]:
    return note.gap_reason or "", note.crew_note or ""
