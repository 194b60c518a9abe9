"""Decide who may answer a question, and store the answer."""

from dataclasses import replace
from datetime import datetime

from sqlite_utils import Database

from forecasts.core.messages import InputError, Message
from jobs.questions.question import GivenAnswer, Question
from jobs.store import amendments, counts, questions, tables
from jobs.store.amendments import Amendment
from jobs.store.database import stamp, writing
from jobs.store.tokens import Holder


def may_answer(db: Database, stock_id: str, question: Question, holder: Holder) -> bool:
    """Return whether this user may answer the question.

    A manager may answer any question. A field user may answer for the data that they sent, unless somebody else has
    already answered.
    """
    if holder.may("manager", stock_id):
        return True
    if not holder.may("field", stock_id) or (question.answer and question.answer.actor != holder.name):
        return False
    return holder.name in senders_of(db, stock_id, question)


def senders_of(db: Database, stock_id: str, question: Question, store_format: int | None = None) -> set[str]:
    """Return the users who sent the stored counts, annual figure or catch report that a question is about."""
    subject = question.subject
    if subject.fishery is not None:
        report = (
            subject.fishery,
            subject.size_class,
            str(subject.start),
            str(subject.end),
            subject.kept,
            subject.released,
        )
        return tables.removal_senders(db, stock_id, report, store_format)
    if subject.site is None:
        figure = subject.year, subject.size_class, subject.quantity, subject.value
        return tables.annual_senders(db, stock_id, figure, store_format)
    return counts.senders(db, stock_id, subject.site, subject.size_class, subject.end, subject.count, store_format)


def store_answer(db: Database, stock_id: str, question: Question, choice: str, actor: str, now: datetime) -> Question:
    """Store an answer, and return the answered question. Repeating the current answer changes nothing."""
    if choice not in question.choices:
        known = ", ".join(question.choices)
        raise InputError(
            Message("The answer to question {number} must be one of: {known}.", number=question.id, known=known)
        )
    if question.answer and question.answer.choice == choice:
        return question
    assert question.id is not None
    text = Message(
        "This follows an answer by {who} to question {number}. {question} {answer}.",
        who=actor,
        number=question.id,
        question=question.asks,
        answer=question.choices[choice],
    )
    with writing(db):
        questions.add_answer(db, question.id, choice, actor, now)
        amendments.add(db, stock_id, Amendment("answer", text))
    return replace(question, answer=GivenAnswer(choice, actor, stamp(now)))
