"""The days that a crew has said something about: that they were not counted in full, or in a note."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import pandas as pd
from sqlite_utils import Database

from forecasts.core.evidence import COMPLETE, NOT_COUNTED, PARTIAL, has_status
from jobs.settings import SiteSettings
from jobs.stocks.state import StockState
from jobs.store import notes
from jobs.store.notes import CrewNote


@dataclass(frozen=True)
class CrewReport:
    """`status` is that of all the size classes together, and `fish` those seen."""

    site: SiteSettings
    start: date
    end: date
    status: str
    fish: float
    gap_reason: str
    crew_note: str
    actor: str
    import_id: int | None


def crew_reports(db: Database, state: StockState, first: date, last: date) -> list[CrewReport]:
    """Those that end between two days, the latest first. Days in a row of which the same is said are one report."""
    said = {span: note for span, note in notes.from_imports(db, state.import_ids).items() if first <= span[2] <= last}
    rows = state.as_stored.counts
    incomplete = has_status(rows, PARTIAL) | has_status(rows, NOT_COUNTED)
    if not (said or incomplete.any()):
        return []
    rows = rows.assign(incomplete=incomplete)[rows["end"].between(pd.Timestamp(first), pd.Timestamp(last))]
    by_span = rows.groupby(["site", rows["start"].dt.date, rows["end"].dt.date]).agg(
        incomplete=("incomplete", "any"), counted=("count", "count"), fish=("count", "sum")
    )
    reports: list[CrewReport] = []
    for (site, start, end), is_incomplete, counted, fish in by_span.itertuples():
        note = said.get((site, start, end), CrewNote())
        if is_incomplete or note.crew_note:
            status = NOT_COUNTED if not counted else PARTIAL if is_incomplete else COMPLETE
            texts = (note.gap_reason or "") * is_incomplete, note.crew_note or "", note.actor
            _add(reports, CrewReport(state.stock.sites[site], start, end, status, fish, *texts, note.import_id))
    return sorted(reports, key=lambda report: report.end, reverse=True)


def _add(found: list[CrewReport], report: CrewReport) -> None:
    def says(one: CrewReport) -> tuple[str, ...]:
        return one.site.id, one.status, one.gap_reason, one.crew_note

    if found and says(found[-1]) == says(report) and found[-1].end + timedelta(1) == report.start:
        found[-1] = replace(report, start=found[-1].start, fish=found[-1].fish + report.fish)
    else:
        found.append(report)
