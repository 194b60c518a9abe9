"""Who may answer a question, and the storing of an answer."""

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
    """A manager may answer any. A field user answers for the counts that they sent, unless somebody else has."""
    if holder.may("manager", stock_id):
        return True
    if not holder.may("field", stock_id) or (question.answer and question.answer.actor != holder.name):
        return False
    return holder.name in senders_of(db, stock_id, question)


def senders_of(db: Database, stock_id: str, question: Question, store_format: int | None = None) -> set[str]:
    """Who sent the stored counts, annual figure or catch report that a question is about."""
    about = question.subject
    if about.fishery is not None:
        report = about.fishery, about.size_class, str(about.start), str(about.end), about.kept, about.released
        return tables.removal_senders(db, stock_id, report, store_format)
    if about.site is None:
        figure = about.year, about.size_class, about.quantity, about.value
        return tables.annual_senders(db, stock_id, figure, store_format)
    return counts.senders(db, stock_id, about.site, about.size_class, about.end, about.count, store_format)


def store_answer(db: Database, stock_id: str, question: Question, choice: str, actor: str, now: datetime) -> Question:
    """The question with its answer. To repeat the answer that stands changes nothing."""
    if choice not in question.choices:
        known = ", ".join(question.choices)
        raise InputError(
            Message("The answer to question {number} is one of: {known}.", number=question.id, known=known)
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
