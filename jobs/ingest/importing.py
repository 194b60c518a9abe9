"""Import a file whole or not at all, and undo an import."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from itertools import islice
from typing import Any, Literal

import pandas as pd
from sqlite_utils import Database

from forecasts.core.evidence import origins_of
from forecasts.core.messages import InputError, Message, Remedy, either, remedies_in
from jobs.ingest import names
from jobs.ingest.asking import ask, questions_once_stored, sent_again_though_discarded
from jobs.ingest.corrections import MOST_SHOWN, Correction
from jobs.ingest.new_counts import NewCounts
from jobs.ingest.new_notes import new_notes
from jobs.ingest.new_readings import as_stored_series
from jobs.ingest.new_removals import corrected_removals, fishery_ids, refuse_overlaps
from jobs.ingest.resent import COLUMNS, LEFT_OUT, set_beside_stored
from jobs.ingest.running_totals import LaterTotals, continue_totals, method_of
from jobs.ingest.site_reader import SiteReader, SiteReading
from jobs.ingest.stored_units import may_differ_from_stored, reason_to_keep_units
from jobs.project import Project
from jobs.questions.question import Question
from jobs.questions.stored import numbered
from jobs.reading import Document, Misfit, Reading, ReadOptions, Recipe
from jobs.reading.base.log import FirstCumulativeTotal
from jobs.records.fields import as_json
from jobs.records.warning import warning_records
from jobs.settings import SiteSettings, Stock
from jobs.settings.names import UnknownName
from jobs.store import amendments, counts, imports, notes, origins, recipes, revisions, tables, texts, waiting_files
from jobs.store.amendments import Amendment
from jobs.store.database import FORMAT, insert, stamp, writing
from jobs.store.imports import ImportEffect
from jobs.store.recipes import StoredRecipe
from jobs.store.waiting_files import WaitingFile
from jobs.text.forecast import is_named_simulated

# Who sent a file. A person sees how the file was read before it is stored, and so confirms its recipe. A script is told
# if the file is refused. An unattended file that raises a question is kept until somebody answers the question.
Sender = Literal["person", "script", "unattended"]


@dataclass(frozen=True)
class Receipt:
    """How a file was read and what it changed. `import_id` is None if nothing was stored."""

    kind: str
    rows: pd.DataFrame = field(repr=False)
    effect: ImportEffect
    warnings: tuple[str, ...]
    skipped: tuple[str, ...]
    import_id: int | None = None
    questions: tuple[Question, ...] = ()  # the open questions about the file's sites, or about the annual table
    corrections: tuple[Correction, ...] = ()  # at most `MOST_SHOWN` of them
    has_more_corrections: bool = False
    has_new_notes: bool = False
    followed: StoredRecipe | None = None  # the earlier recipe by which the file was read

    @property
    def changes_something(self) -> bool:
        return bool(self.effect.added or self.effect.corrected or self.has_new_notes)

    def in_brief(self, stock_id: str, source: str) -> Message:
        """Return one line about the import, for a job's summary."""
        added, corrected = self.effect.added, self.effect.corrected
        about = {"stock": stock_id, "source": source, "added": added, "corrected": corrected}
        if added and corrected:
            return Message("{stock}: {source}, {added} added, {corrected} corrected", **about)
        if added:
            return Message("{stock}: {source}, {added} added", **about)
        if corrected:
            return Message("{stock}: {source}, {corrected} corrected", **about)
        return Message("{stock}: {source}, no figures changed", **about)

    def document(self) -> dict[str, Any]:
        warnings = [*(question.numbered for question in self.questions), *self.warnings]
        return {
            "questions": [question.document() for question in self.questions],
            "import": self.import_id,
            "kind": self.kind,
            **asdict(self.effect),
            "warnings": warnings,
            "warning_details": as_json(warning_records(warnings)),
            "skipped": list(self.skipped),
        }


def import_file(
    project: Project,
    stock_id: str,
    data: bytes | Document,
    *,
    source: str,
    actor: str,
    site: str | None = None,
    options: ReadOptions | None = None,
    recipe: Recipe | None = None,
    sender: Sender = "script",
    afresh: bool = False,
    again: bool = False,
    as_rows: bool = False,
    preview: bool = False,
    answers: Mapping[str, str] | None = None,
) -> Receipt:
    """Read a file as its site's earlier files were read, and store what it changes.

    A `recipe` is followed in place of the site's recipe. With `afresh`, the file is read by `options` alone.
    Unless `again` is set, a file that was already imported changes nothing, even if its values were corrected since.
    `as_rows` is for rows sent by a program. Such rows may rightly go back to an earlier value, so they are always
    applied. A site's saved reading options describe its crew's files, so they are not applied to such rows.
    With `preview`, the receipt says what would happen and nothing is stored.
    `answers` holds the sender's answers to the new questions that a preview showed, keyed by each subject's JSON.
    """
    db, stock, options = project.db, project.settings.stock(stock_id), options or ReadOptions()
    chosen, document = stock.site(site) if site else None, Document(data, source) if isinstance(data, bytes) else data
    reader = SiteReader(db, stock, chosen, project.today(stock), as_rows)
    waiting = WaitingFile(chosen.id if chosen else "", source, actor, "", options.given())

    def wait_with(question: str) -> None:
        if sender == "unattended" and not (preview or as_rows):
            with writing(db):
                waiting_files.keep(db, stock.id, replace(waiting, question=question), document.data, project.now())

    try:
        if recipe or afresh:
            result = SiteReading(document.read(options, prefer=reader.prefer, recipe=recipe), options)
        else:
            result = reader.read(document, options, is_watched=sender == "person")
    except InputError as error:
        if isinstance(error, Misfit) or any(remedy.value for remedy in remedies_in(error.message)):
            wait_with(error.message)
        raise
    reading = _in_stored_units(project, stock, chosen, document, result.reading)
    document.log = reading.log
    rows, first_totals, of_sources = _under_ids(project, stock, chosen, reading, source)
    if reading.kind == "annual" and reading.recipe and (ages := document.ages()) is not None:
        rows = pd.concat([rows, ages], ignore_index=True)
    digest = _digest(document.data, of_sources, recipe.options.extended(options) if recipe else result.asked)
    if result.followed and options == ReadOptions():  # this may be the same file that first came with those options
        first = _digest(document.data, of_sources, ReadOptions.from_mapping(result.followed.recipe["options"]))
        digest = first if imports.with_digest(db, stock.id, first) else digest
    origin = Origin(source, actor, digest=digest, method=method_of(first_totals))
    with writing(db):
        rows, on_totals = continue_totals(db, stock, reading.kind, rows, first_totals)
        rows, doubts = _beside_stored(db, stock, reading, rows, reader)
        receipt = Receipt(reading.kind, rows, ImportEffect(), (*doubts, *reading.warnings, *on_totals), reading.skipped)
        receipt = replace(receipt, followed=result.followed)
        receipt = _store(project, stock, receipt, origin, again=again or as_rows, preview=preview, answers=answers)
        unanswered = [text for text in doubts if text.code == LEFT_OUT]  # even if the file was stored before
        receipt = replace(receipt, warnings=tuple(dict.fromkeys([*unanswered, *receipt.warnings])))
        if preview:
            return receipt
        confirmed = bool(recipe or sender == "person" or (result.followed and result.followed.confirmed))
        if reading.recipe and (receipt.import_id or recipe or sender == "person"):
            kept = StoredRecipe(reader.home_of(reading.kind), confirmed, reading.recipe.to_dict(), receipt.import_id)
            recipes.add(db, stock.id, kept)
        waiting_files.settle(db, stock.id, waiting.site, actor, document.data)
        for doubt in unanswered:
            wait_with(doubt)
    return receipt


def _digest(data: bytes, of_sources: str, options: ReadOptions) -> str:
    """Return the digest by which a file is recognised. It must never change, or old files would be imported again."""
    return hashlib.sha256(data + of_sources.encode() + repr(list(options.given().items())).encode()).hexdigest()


def _under_ids(
    project: Project, stock: Stock, chosen: SiteSettings | None, reading: Reading, source: str
) -> tuple[pd.DataFrame, tuple[FirstCumulativeTotal, ...], str]:
    """Return the rows and first totals with the stock's ids for their names, and the ids' part of the file's digest."""
    rows, ids, of_sources = reading.rows, {}, ""
    if reading.kind == "counts":
        ids = names.site_ids(rows, stock, chosen, source, reading.recipe)
        is_renamed, of_sources = any(name != site for name, site in ids.items()), repr(sorted(ids.values()))
        rows = rows.assign(site=rows["site"].map(ids)) if is_renamed else rows
    elif reading.kind == "removals":
        ids = fishery_ids(rows, tables.current(project.db, stock.id, "removals"), stock, chosen)
        rows, of_sources = rows.assign(fishery=rows["fishery"].map(ids)), ids.get("", "")
    elif reading.kind == "covariates":
        rows = as_stored_series(reading, tables.current(project.db, stock.id, "covariates"))
    return (
        rows,
        tuple(replace(total, site=ids.get(total.site, total.site)) for total in reading.first_totals),
        of_sources,
    )


def _in_stored_units(
    project: Project, stock: Stock, chosen: SiteSettings | None, document: Document, reading: Reading
) -> Reading:
    if not (reading.recipe and may_differ_from_stored(project.db, stock.id, reading.recipe)):
        return reading
    written = document.read(ReadOptions(units="as-written", kind=reading.kind), recipe=reading.recipe)
    written.log.options = reading.log.options
    rows = _under_ids(project, stock, chosen, written, document.name)[0]
    if reason := reason_to_keep_units(project.db, stock.id, reading.recipe, rows):
        return replace(written, warnings=(reason, *written.warnings))
    return reading


def _beside_stored(
    db: Database, stock: Stock, reading: Reading, rows: pd.DataFrame, reader: SiteReader
) -> tuple[pd.DataFrame, list[Message]]:
    """Compare the file with the stored rows that it does not replace, and return its rows with any warnings.

    The file may have moved fish to another day or size class, or the stored figures may have been read differently.
    """
    if not reading.recipe or reading.kind not in COLUMNS or reading.first_totals:
        return rows, []
    source, day, _ = COLUMNS[reading.kind]
    if not imports.in_force(db, stock.id):
        return rows, []
    if reading.kind == "counts":
        sites, ids = set(rows[source].unique()), counts.series_ids(db, stock.id)
        stored = counts.frame({series: counts.current_spans(db, ids[series]) for series in ids if series[0] in sites})
    else:
        stored = tables.current(db, stock.id, reading.kind)
    if stored.empty:
        return rows, []
    rows, doubts = set_beside_stored(rows, stored, reading.recipe)
    if (earlier := reader.read_otherwise(reading.recipe)) and not stored[day].isin(rows[day]).all():
        text = Message(
            "Import {number} had the same columns as this file, but different figures were read from them. The days "
            "that this file does not cover are still stored as they were read then. Send those days again, so that all "
            "days are read in the same way.",
            number=earlier,
        )
        doubts.append(text.coded("earlier_import_read_differently", "grave"))
    return rows, doubts


def import_typed(
    project: Project,
    stock: Stock,
    kind: str,
    rows: pd.DataFrame,
    *,
    source: str,
    actor: str,
    digest: str,
    preview: bool = False,
    answers: Mapping[str, str] | None = None,
) -> Receipt:
    """Store rows typed into a form, which bypass the file reader. `digest` identifies that submission of the form."""
    receipt, origin = Receipt(kind, rows, ImportEffect(), (), ()), Origin(source, actor, digest)
    stock = project.settings.stock(stock.id)  # the settings as written, without the answers to its questions applied
    return _store(project, stock, receipt, origin, again=True, typed=True, preview=preview, answers=answers)


def save_annual(project: Project, stock_id: str, rows: pd.DataFrame, *, method: str, source: str) -> Receipt:
    """Store an assessment's result as a stock's annual series."""
    receipt = Receipt("annual", rows.assign(line=range(1, len(rows) + 1)), ImportEffect(), (), ())
    return _store(project, project.settings.stock(stock_id), receipt, Origin(source, "command line", method=method))


@dataclass(frozen=True)
class Origin:
    source: str
    actor: str
    digest: str | None = None
    method: str | None = None


def _store(
    project: Project,
    stock: Stock,
    receipt: Receipt,
    origin: Origin,
    *,
    again: bool = False,
    typed: bool = False,
    preview: bool = False,
    answers: Mapping[str, str] | None = None,
) -> Receipt:
    """Store the receipt's rows, and return the receipt with the outcome.

    Somebody who `typed` the rows is shown each correction, so gets no warning about corrections.
    """
    db, rows, warnings = project.db, receipt.rows, list(receipt.warnings)
    if is_named_simulated(origin.source) and not stock.simulated:
        warnings.append(
            either(
                terminal=Message(
                    "This file's name says that its data are simulated, but the stock is not labelled as simulated. To "
                    "label it, set simulated = true in its settings."
                ),
                page=Message(
                    "This file's name says that its data are simulated, but this is a real river. Check that the file "
                    "belongs here."
                ),
            ).coded("simulated_file_in_real_stock")
        )
    with writing(db):
        if "size_class" in rows:
            names.check_size_classes(db, rows, stock, origin.source)
        new = NewCounts(db, stock, rows, origin.source) if receipt.kind == "counts" else None
        crew_notes = new_notes(db, stock.id, rows)
        corrections: Iterable[Correction] = ()
        if new:
            effect, append, corrections = new.effect(), new.store, new.corrections()
            warnings += new.warnings(project.today(), of_corrections=not typed)
        else:
            if receipt.kind == "removals":
                stored = tables.current(db, stock.id, "removals")
                refuse_overlaps(rows, stored, origin.source)
                corrections = corrected_removals(rows, stored)
            rows, effect = tables.compare(db, stock.id, receipt.kind, rows)
            if effect.corrected and not typed:
                warnings.append(
                    Message(
                        "This import replaces {n:,} stored {n:figure|figures}. Undoing the import restores "
                        "{n:it|them}.",
                        n=effect.corrected,
                    ).coded("figures_replaced", "ordinary", Remedy("page", "data"))
                )
            append = partial(tables.append, db, kind=receipt.kind, rows=rows)
        if origin.digest and not again and (earlier := imports.with_digest(db, stock.id, origin.digest)):
            warning = _seen_before(earlier, effect).coded("already_imported")
            return replace(receipt, effect=ImportEffect(unchanged=len(rows)), warnings=(warning,))
        first = tuple(islice(corrections, MOST_SHOWN + 1))
        receipt = replace(receipt, corrections=first[:MOST_SHOWN], has_more_corrections=len(first) > MOST_SHOWN)
        receipt = replace(
            receipt,
            effect=effect,
            warnings=tuple(warnings),
            has_new_notes=bool(crew_notes) or _has_new_origins(db, stock, rows),
        )
        if not receipt.changes_something:
            return receipt
        table = new.sites_once_stored() if new else tables.once_stored(db, stock.id, receipt.kind, rows)
        standing = questions_once_stored(db, stock, receipt.kind, table, project.today(stock))
        warnings += sent_again_though_discarded(db, stock, standing)
        receipt = replace(receipt, warnings=tuple(warnings))
        if preview:
            return replace(receipt, questions=tuple(question for question in standing if not question.answer))
        entry = {"stock": stock.id, "kind": receipt.kind, "at": stamp(project.now()), "warnings": texts.dump(warnings)}
        import_id = insert(db, "imports", **entry, **asdict(origin), **asdict(effect), format=FORMAT)
        append(import_id)
        notes.append(db, import_id, crew_notes)
        origins.append(db, import_id, rows)
        if effect.corrected:
            amendments.add(db, stock.id, _correction(stock, origin, receipt))
        else:
            revisions.advance(db, stock.id)
        still_open = ask(project, stock, standing, import_id, origin.actor, answers or {}, rows)
    return replace(receipt, import_id=import_id, questions=still_open)


def _has_new_origins(db: Database, stock: Stock, rows: pd.DataFrame) -> bool:
    sent = origins_of(rows)
    return not sent.empty and len(sent.merge(origins.from_imports(db, imports.in_force(db, stock.id)))) < len(sent)


def _correction(stock: Stock, origin: Origin, receipt: Receipt) -> Amendment:
    effect = receipt.effect
    text = Message(
        "This follows a correction by {who} ({file}), which replaced {n:,} {n:figure|figures}.",
        who=origin.actor,
        file=origin.source,
        n=effect.corrected,
    )
    if first := next((correction for correction in receipt.corrections if correction.column == "count"), None):
        count = Message(
            "The count at {site} for {day} was changed from {old} to {new}.",
            site=stock.sites[first.source].name,
            day=first.end,
            new=first.new.in_words(),
            old=first.old.in_words(),
        )
        text = Message("{first} {second}", first=text, second=count)
    return Amendment("correction", text, adds_data=effect.added > 0)


def _seen_before(import_id: int, effect: ImportEffect) -> Message:
    if not effect.corrected:
        return Message("This file was already stored as import {number}, so nothing changed.", number=import_id)
    about = {"number": import_id, "n": effect.corrected}
    return either(
        terminal=Message(
            "This file was already stored as import {number}. Since then, {n:,} of its figures {n:has|have} been "
            "corrected, and the corrected {n:value is|values are} still in use. To go back to this file's figures, "
            "undo the later imports or import the file with --again.",
            **about,
        ),
        page=Message(
            "This file was already stored as import {number}. Since then, {n:,} of its figures {n:has|have} been "
            "corrected, and the corrected {n:value is|values are} still in use. To go back to this file's figures, "
            "undo the later imports, or apply the file again under “More reading options”.",
            **about,
        ),
    )


def undo_import(project: Project, import_id: int, *, actor: str, stock_id: str | None = None) -> dict[str, Any]:
    """Undo an import, so that the store reads as if the import had never been made. Its rows stay in the history.

    Totals to date that were sent after the import keep their values, by means of a further import.
    """
    db = project.db
    with writing(db):
        entry = imports.find(db, import_id)
        if not entry or stock_id not in (None, entry["stock"]):
            raise UnknownName(Message("There is no import {number}. See the list of imports.", number=import_id))
        if entry["undone_at"]:
            raise InputError(
                Message("Import {number} is already undone. Import its file to restore it.", number=import_id)
            )
        stock = project.settings.stocks.get(entry["stock"])
        later = LaterTotals.of(db, stock, entry["kind"], import_id) if stock else None
        undone = {"undone_at": stamp(project.now()), "undone_by": actor}
        db.table("imports").update(import_id, undone)
        if entry["kind"] == "counts":
            counts.rebuild(db, entry["stock"], imports.in_force(db, entry["stock"]))
        if stock and later:
            source = f"Totals to date, as sent after import {import_id}"
            for rows, method in later.restated():
                receipt = Receipt(entry["kind"], rows, ImportEffect(), (), ())
                _store(project, stock, receipt, Origin(source, actor, method=method))
        if stock:  # the figures that the import had replaced may never have been screened
            kind = entry["kind"]
            rows = counts.current(db, stock.id) if kind == "counts" else tables.current(db, stock.id, kind)
            numbered(db, stock, questions_once_stored(db, stock, kind, rows, project.today(stock)), project.now())
        text = Message(
            "This follows an undo by {who}. Import {number} ({file}) is no longer in use.",
            who=actor,
            number=import_id,
            file=entry["source"],
        )
        amendments.add(db, entry["stock"], Amendment("undo", text))
    return entry | undone
