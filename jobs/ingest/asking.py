"""The questions that counts and annual figures raise as they are stored."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import pandas as pd
from sqlite_utils import Database

from forecasts.core.evidence import Evidence
from forecasts.core.messages import Message
from jobs.project import Project
from jobs.questions import register
from jobs.questions.answers import senders_of, store_answer
from jobs.questions.kinds import suspect_count, suspect_figure
from jobs.questions.question import Question, Subject
from jobs.settings import Stock
from jobs.store import tables


def questions_about(db: Database, stock: Stock, rows: pd.DataFrame, today: date) -> list[Question]:
    """Those that stand, open or answered, once `rows` are all the counts of their sites. The new have no number.

    Every count of those sites is judged again, since later counts or a history may show one up.
    """
    roles = {site.id: site.site for site in stock.sites.values()}
    evidence = Evidence(rows, tables.current(db, stock.id, "annual"), sites=roles, window=stock.window)
    if stock.window is None:  # once, for every check
        evidence = replace(evidence, window=evidence.inferred_window(today))
    sites = set(rows["site"].unique())
    asked = [question for question in register.ever_asked(db, stock) if question.subject.site in sites]
    standing = register.standing(stock, evidence, asked)
    new = suspect_count.not_yet_asked(stock, evidence, standing, today)
    return [*standing, *(question for question in new if not _is_stored(db, stock, question, store_format=1))]


def questions_about_annual(db: Database, stock: Stock, annual: pd.DataFrame) -> list[Question]:
    """The same, once `annual` is the whole annual table."""
    asked = [question for question in register.ever_asked(db, stock) if question.kind == suspect_figure.KIND.name]
    stored = suspect_figure.rows_of(annual, [question.subject for question in asked])
    standing = [question for question in asked if question.subject in stored]
    new = suspect_figure.not_yet_asked(stock, annual, standing)
    return [*standing, *(question for question in new if not _is_stored(db, stock, question, store_format=1))]


def sent_again_though_discarded(db: Database, stock: Stock, standing: Sequence[Question]) -> list[Message]:
    """Call before the counts are stored. A value that comes back is not asked about twice, so its sender is told."""
    return [
        Message(
            "{question} {who} said not, so it is left out. To use it, confirm question {number}.",
            question=question.asks,
            who=question.answer.actor,
            number=question.id,
        )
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
    """Call once the rows `sent` are stored. Store the new questions and the sender's answers, and return the open."""
    db, now, found = project.db, project.now(), []
    for before, question in zip(standing, register.numbered(db, stock, standing, now, import_id), strict=True):
        choice = answers.get(question.subject.to_json()) if before.id is None else None
        if choice and sender in senders_of(db, stock.id, question):
            store_answer(db, stock.id, question, choice, sender, now)
        elif not question.answer and _is_redated(question.subject, sent):
            store_answer(db, stock.id, question, "discard", sender, now)
        elif not question.answer:
            found.append(question)
    return tuple(found)


def _is_redated(about: Subject, sent: pd.DataFrame) -> bool:
    """A misdated count is corrected by sending it in another year, or with its day and month swapped."""
    if about.end is None or about.cause not in ("date", "year"):
        return False
    same = sent[
        (sent["count"] == about.count) & (sent["site"] == about.site) & (sent["size_class"] == about.size_class)
    ]
    days, (year, month, day) = set(same["end"].dt.date), about.end.timetuple()[:3]
    return about.end not in days and any(
        (one.month, one.day) == (month, day) or (one.year, one.month, one.day) == (year, day, month) for one in days
    )


def _is_stored(db: Database, stock: Stock, question: Question, store_format: int | None = None) -> bool:
    return bool(senders_of(db, stock.id, question, store_format))
