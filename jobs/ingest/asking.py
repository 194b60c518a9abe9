"""The questions that counts, annual figures and catch reports raise as they are stored."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import pandas as pd
from sqlite_utils import Database

from forecasts.core.messages import Message, Remedy
from jobs.project import Project
from jobs.questions.answers import senders_of, store_answer
from jobs.questions.question import Question, Subject
from jobs.questions.register import KINDS, new_questions, standing_questions
from jobs.questions.stored import ever_asked, numbered, stored_data
from jobs.settings import Stock
from jobs.store import counts


def questions_once_stored(
    db: Database, stock: Stock, table: str, rows: pd.DataFrame, today: date | None
) -> list[Question]:
    """Return the open and answered questions that will apply to a table once it holds `rows`.

    New questions have no number yet. For counts, `rows` are all the counts of the sites that an import touches. Each
    count is screened again, because later counts or past seasons may show that an earlier count is wrong.
    """
    kinds = [kind.name for kind in KINDS.values() if kind.tables[0] == table]
    if not kinds:
        return []
    sites = {None, *(rows["site"].unique() if table == "counts" else ())}
    census = {site.id for site in stock.sites.values() if site.site.role == "census"}
    if table == "counts" and census & sites and census - sites:  # annual returns are compared with the whole census
        stored = counts.current(db, stock.id)
        rows = pd.concat([rows, stored[stored["site"].isin(census - sites)]], ignore_index=True)
    data = stored_data(db, stock, **{table: rows})
    if stock.window is None:  # infer the season once, and share it among the checks
        data = data.with_evidence(window=data.evidence.inferred_window(today))
    standing = [
        question if question.is_stored else replace(question, id=None)
        for question in standing_questions(data, ever_asked(db, stock))
    ]
    new = new_questions(data, standing, today, table)
    new = [question for question in new if not _is_stored(db, stock, question, store_format=1)]
    kept = [
        question
        for question in standing
        if question.kind in kinds
        and (question.answer or not any(later.subject.covers(question.subject) for later in new))
    ]
    return [question for question in (*kept, *new) if question.subject.site in sites]


def sent_again_though_discarded(db: Database, stock: Stock, standing: Sequence[Question]) -> list[Message]:
    """Return a warning for each discarded figure that is being sent again. Call this before the rows are stored.

    The same value is never asked about twice, so without the warning its sender would not know that it is left out.
    """
    return [
        Message(
            "{question} {who} has already answered that this figure is wrong, so it is left out. To use it, confirm "
            "question {number}.",
            question=question.asks,
            who=question.answer.actor,
            number=question.id,
        ).coded("discarded_figure_sent_again", "ordinary", Remedy("page", "data"))
        for question in standing
        if question.answer and question.answer.choice == "discard" and not _is_stored(db, stock, question)
    ]


def ask(
    project: Project,
    stock: Stock,
    standing: Sequence[Question],
    import_id: int,
    sender: str,
    answers: Mapping[str, str],
    sent: pd.DataFrame,
) -> tuple[Question, ...]:
    """Store the new questions and the sender's answers, and return the questions that remain open.

    Call this after the rows in `sent` are stored.
    """
    db, now, still_open = project.db, project.now(), []
    for before, question in zip(standing, numbered(db, stock, standing, now, import_id), strict=True):
        choice = answers.get(question.subject.to_json()) if before.id is None else None
        if choice and sender in senders_of(db, stock.id, question):
            store_answer(db, stock.id, question, choice, sender, now)
        elif not question.answer and _is_redated(question.subject, sent):
            store_answer(db, stock.id, question, "discard", sender, now)
        elif not question.answer:
            still_open.append(question)
    return tuple(still_open)


def _is_redated(subject: Subject, sent: pd.DataFrame) -> bool:
    """Return whether a misdated count has been sent again in another year, or with its day and month swapped."""
    if subject.end is None or subject.cause not in ("date", "year"):
        return False
    same = sent[
        (sent["count"] == subject.count) & (sent["site"] == subject.site) & (sent["size_class"] == subject.size_class)
    ]
    days, (year, month, day) = set(same["end"].dt.date), subject.end.timetuple()[:3]
    return subject.end not in days and any(
        (sent_day.month, sent_day.day) == (month, day)
        or (sent_day.year, sent_day.month, sent_day.day) == (year, day, month)
        for sent_day in days
    )


def _is_stored(db: Database, stock: Stock, question: Question, store_format: int | None = None) -> bool:
    return bool(senders_of(db, stock.id, question, store_format))
