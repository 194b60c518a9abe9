"""The kinds of question, and what is done alike for all of them."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime

from sqlite_utils import Database

from forecasts.core.evidence import Evidence
from jobs.questions.kinds import absent_days, suspect_count, suspect_figure
from jobs.questions.question import GivenAnswer, Question, Subject
from jobs.settings import Stock
from jobs.store import questions
from jobs.store.database import writing

KINDS = {kind.name: kind for kind in (absent_days.KIND, suspect_count.KIND, suspect_figure.KIND)}


def ever_asked(db: Database, stock: Stock) -> list[Question]:
    """The stored questions about the stock and its present sites, whether or not they still stand."""
    found = []
    for row in questions.of_stock(db, stock.id):
        if (subject := Subject.from_json(row["subject"])).site in (None, *stock.sites):
            answer = GivenAnswer(row["choice"], row["actor"], row["at"]) if row["choice"] else None
            question = KINDS[row["kind"]].question(stock, subject, row["reason"])
            found.append(replace(question, id=row["id"], answer=answer))
    return found


def standing(stock: Stock, evidence: Evidence, asked: Sequence[Question]) -> list[Question]:
    """The questions, open or answered, that the data and settings raise now. One not yet `asked` has no number."""
    found = []
    for kind in KINDS.values():
        own = {question.subject: question for question in asked if question.kind == kind.name}
        for subject, reason in kind.in_doubt(stock, evidence, list(own.values())).items():
            found.append(own.get(subject) or kind.question(stock, subject, reason))
    return sorted(found, key=lambda question: question.id or math.inf)


def numbered(
    db: Database, stock: Stock, found: Sequence[Question], now: datetime, import_id: int | None = None
) -> list[Question]:
    """Store those that have no number yet."""
    if all(question.id for question in found):
        return list(found)

    def number(one: Question) -> int:
        return one.id or questions.add(db, stock.id, one.kind, one.subject.to_json(), one.reason, now, import_id)

    with writing(db):
        return [replace(question, id=number(question)) for question in found]


def read_with(
    stock: Stock, evidence: Evidence, found: Sequence[Question], otherwise: Collection[Question] = ()
) -> tuple[Stock, Evidence]:
    """The settings and data with each answer applied. An open question is read cautiously, or else `otherwise`."""
    turned = {question.id for question in otherwise}
    for kind in KINDS.values():
        choices = {
            one.subject: one.answer.choice if one.answer else kind.other if one.id in turned else kind.cautious
            for one in found
            if one.kind == kind.name
        }
        if choices:
            stock, evidence = kind.read(stock, evidence, choices)
    return stock, evidence
