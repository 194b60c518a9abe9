"""The days that a crew marked as not fully counted, or left a note about."""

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
    """A crew's report on a span of days. `status` covers all the size classes, and `fish` is the number seen."""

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
    """The reports that end between two days, latest first. Consecutive days with the same remarks are merged."""
    crew_notes = {
        span: note for span, note in notes.from_imports(db, state.import_ids).items() if first <= span[2] <= last
    }
    rows = state.as_stored.counts
    incomplete = has_status(rows, PARTIAL) | has_status(rows, NOT_COUNTED)
    if not (crew_notes or incomplete.any()):
        return []
    rows = rows.assign(incomplete=incomplete)[rows["end"].between(pd.Timestamp(first), pd.Timestamp(last))]
    by_span = rows.groupby(["site", rows["start"].dt.date, rows["end"].dt.date]).agg(
        incomplete=("incomplete", "any"), counted=("count", "count"), fish=("count", "sum")
    )
    reports: list[CrewReport] = []
    for (site, start, end), is_incomplete, counted, fish in by_span.itertuples():
        note = crew_notes.get((site, start, end), CrewNote())
        if is_incomplete or note.crew_note:
            status = NOT_COUNTED if not counted else PARTIAL if is_incomplete else COMPLETE
            texts = (note.gap_reason or "") * is_incomplete, note.crew_note or "", note.actor
            _add(reports, CrewReport(state.stock.sites[site], start, end, status, fish, *texts, note.import_id))
    return sorted(reports, key=lambda report: report.end, reverse=True)


def _add(reports: list[CrewReport], report: CrewReport) -> None:
    def says(crew_report: CrewReport) -> tuple[str, ...]:
        return crew_report.site.id, crew_report.status, crew_report.gap_reason, crew_report.crew_note

    if reports and says(reports[-1]) == says(report) and reports[-1].end + timedelta(1) == report.start:
        reports[-1] = replace(report, start=reports[-1].start, fish=reports[-1].fish + report.fish)
    else:
        reports.append(report)
