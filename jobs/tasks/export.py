"""The store's contents as tables for other programs."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict

import numpy as np
import pandas as pd

from forecasts.core.arrays import Mask
from forecasts.core.distribution import Distribution
from forecasts.core.evidence import ALL, COUNT_STATUS
from forecasts.core.messages import Message
from jobs.harvest.decisions import decision_columns, decision_history
from jobs.harvest.document import as_table
from jobs.project import Project
from jobs.questions.question import Subject
from jobs.questions.stored import ever_asked
from jobs.reading.rows.crew_columns import CREW_NOTE, GAP_REASON
from jobs.settings import Stock
from jobs.settings.names import UnknownName
from jobs.stocks.state import StockState
from jobs.store import counts, imports, issued, notes, origins, questions, tables
from jobs.store.database import snapshot

DATA_KINDS = ("counts", *tables.LAYOUTS)
KINDS = (*DATA_KINDS, "history", "notes", "questions", "decisions", "forecasts")
ANSWERED = {"confirm": "confirmed", "discard": "discarded"}
OPEN = {"confirm": "in doubt", "discard": "held"}
HUB_LEVELS = (0.01, 0.025, *(round(0.05 * step, 2) for step in range(1, 20)), 0.975, 0.99)
HUB_COLUMNS = (
    *("model_id", "reference_date", "location", "target", "size_class", "season", "simulated"),
    *("output_type", "output_type_id", "value"),
)


def export_table(project: Project, stock: Stock, kind: str, forecast_id: int | None = None) -> pd.DataFrame:
    """Return one of a stock's tables for export. `kind` is one of the `KINDS`."""
    if kind == "forecasts":
        return hub_forecasts(project, [stock])
    if kind == "questions":
        return question_record(project, stock)
    if kind == "decisions":
        return decision_record(project, stock)
    if kind == "notes":
        return notes.history(project.db, stock.id)
    table = (
        counts.history(project.db, stock.id) if kind == "history" else stored_data(project, stock, kind, forecast_id)
    )
    if kind in ("counts", "history", "annual", "removals"):
        table = with_questions(project, stock, table)
    if stock.simulated and kind in ("counts", "history", "removals"):
        table = table.assign(note=("simulated " + table["note"]).str.strip() if "note" in table else "simulated")
    return table


def chosen_counts(
    project: Project, state: StockState, season: int | None, site: str | None = None, size_class: str | None = None
) -> pd.DataFrame:
    """Return the counts for export, in date order, narrowed to a season, a site or a size class if given."""
    rows = export_table(project, state.stock, "counts")
    if site:
        rows = rows[rows["site"] == state.stock.site(site).id]
    if size_class:
        state.check_class(size_class)
        rows = rows if size_class == ALL else rows[rows["size_class"] == size_class]
    if season is not None and len(rows):
        rows = rows[[state.window.season_of(day) == season for day in rows["end"].dt.date]]
    return rows.sort_values(["end", "site", "size_class"], ignore_index=True)


def stored_data(project: Project, stock: Stock, kind: str, forecast_id: int | None = None) -> pd.DataFrame:
    """Return a stock's current data, or the data from which an issued forecast was made."""
    db = project.db
    with snapshot(db):
        if forecast_id is None:
            import_ids = imports.in_force(db, stock.id)
        elif issue := issued.find(db, stock.id, forecast_id):
            import_ids = issue["imports"]
        else:
            raise no_such_forecast(stock, forecast_id)
        if kind != "counts":
            return tables.from_imports(db, kind, import_ids)
        rows = counts.current(db, stock.id) if forecast_id is None else counts.from_imports(db, stock.id, import_ids)
        if len(by_origin := origins.from_imports(db, import_ids)):
            rows = rows.merge(by_origin, how="left", on=["start", "end", "site", "size_class"])
        return _with_crew_notes(rows, notes.from_imports(db, import_ids))


def _with_crew_notes(rows: pd.DataFrame, crew_notes: Mapping[notes.Span, notes.CrewNote]) -> pd.DataFrame:
    """Add the crew's reasons and notes, leaving out an empty column. Only an incomplete count gets a reason."""
    if not crew_notes:
        return rows
    spans = zip(rows["site"], rows["start"].dt.date, rows["end"].dt.date, strict=True)
    day_notes = [crew_notes.get(span, notes.CrewNote()) for span in spans]
    texts = pd.DataFrame(
        [(note.gap_reason or None, note.crew_note or None) for note in day_notes], rows.index, [GAP_REASON, CREW_NOTE]
    )
    texts[GAP_REASON] = texts[GAP_REASON].where(rows[COUNT_STATUS].notna()) if COUNT_STATUS in rows else None
    return rows.join(texts.dropna(axis="columns", how="all"))


def with_questions(project: Project, stock: Stock, rows: pd.DataFrame) -> pd.DataFrame:
    """Add a `note` column that says which rows are held back, in doubt, discarded or confirmed, if any are."""
    remarks = pd.Series("", rows.index)
    for question in sorted(ever_asked(project.db, stock), key=lambda question: question.answer is not None):
        state = (ANSWERED if question.answer else OPEN).get(question.choice())
        if state and (is_subject := _asked_about(rows, question.subject)).any():
            remarks[is_subject] = f"{state} (question {question.id})"
    return rows.assign(note=remarks) if any(remarks) else rows


def _asked_about(rows: pd.DataFrame, about: Subject) -> Mask:
    """Which rows of a table of counts, annual figures or removals are the subject of a question."""
    wanted = {name: value for name, value in asdict(about).items() if value is not None}
    start, end = wanted.pop("start", None), wanted.pop("end", None)
    if wanted.pop("cause", None) == "low" and about.count and not about.size_class:
        del wanted["count"]  # it is the sum of the rows
    if not wanted.keys() <= set(rows):
        return np.zeros(len(rows), bool)
    matches = np.ones(len(rows), bool)
    for name, value in wanted.items():
        matches &= (rows[name].fillna(0) if name in ("kept", "released") else rows[name]).eq(value).to_numpy()
    if end and matches.any():
        days = rows["end" if about.site else "date"][matches].astype(str)
        matches[matches] = days.between(str(start if about.cause == "low" else end), str(end)).to_numpy()
    return matches


def question_record(project: Project, stock: Stock) -> pd.DataFrame:
    """Every question ever asked, and every answer given."""
    columns = ["question", "kind", "subject", "reason", "asked_at", "choice", "actor", "answered_at"]
    return pd.DataFrame(questions.with_every_answer(project.db, stock.id), columns=columns)


def decision_record(project: Project, stock: Stock) -> pd.DataFrame:
    history = decision_history(project, stock)
    return as_table(history, history.decisions, decision_columns(history.decisions))


def no_such_forecast(stock: Stock, number: int) -> UnknownName:
    return UnknownName(
        Message("{stock} has no issued forecast {number}. See its list of forecasts.", stock=stock.id, number=number)
    )


def hub_forecasts(project: Project, stocks: Iterable[Stock]) -> pd.DataFrame:
    """Return the last forecast issued for each date, in the hubverse quantile layout."""
    rows = []
    for stock in stocks:
        for issue in {(i["size_class"], i["as_of"]): i for i in issued.listing(project.db, stock.id)}.values():
            task = (
                issue["as_of"],
                stock.id,
                "returns",
                issue["size_class"],
                issue["season"],
                issue["document"]["simulated"],
            )
            for model, values in issue["distributions"].items():
                curve = Distribution(np.array(values))
                rows += [(f"runcast-{model}", *task, "quantile", p, round(curve.quantile(p), 2)) for p in HUB_LEVELS]
    return pd.DataFrame(rows, columns=list(HUB_COLUMNS))
