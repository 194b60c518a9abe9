"""The kinds of question, and the pure functions that find questions and apply their answers."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date

from jobs.questions.kinds import absent_days, low_count, suspect_count, suspect_figure, suspect_removal
from jobs.questions.question import Question
from jobs.questions.stock_data import StockData

# The order matters: each kind is screened after the answers to the earlier kinds have been applied.
KINDS = {
    kind.name: kind
    for kind in (
        absent_days.KIND,
        suspect_figure.HIGH,
        suspect_count.KIND,
        low_count.KIND,
        suspect_figure.LOW,
        suspect_removal.KIND,
    )
}


def standing_questions(data: StockData, asked: Sequence[Question]) -> list[Question]:
    """Return the open and answered questions that apply to the stored data now, given all that were ever `asked`.

    A question that has not been stored yet has a provisional number, by which it can be answered.
    """
    standing = []
    for kind in KINDS.values():
        asked_by_subject = {question.subject: question for question in asked if question.kind == kind.name}
        for subject, reason in kind.in_doubt(data, list(asked_by_subject.values())).items():
            question = asked_by_subject.get(subject) or kind.question(data.stock, subject, reason)
            standing.append(replace(question, id=question.id or question.provisional_number(data.stock.id)))
    return sorted(standing, key=lambda question: question.id or math.inf)


def new_questions(
    data: StockData, standing: Sequence[Question], today: date | None, table: str | None = None
) -> list[Question]:
    """Screen the data, and return an unnumbered question for each doubtful figure that has no question yet.

    With a `table`, only the kinds that an import of that table can raise are screened. A simulated stock's dates are
    not compared with today's date.
    """
    new: list[Question] = []
    for kind in KINDS.values():
        of_this_kind = [question for question in standing if question.kind == kind.name]
        if table is None or table in kind.tables:
            reasons = kind.screen(data, of_this_kind, None if data.stock.simulated else today)
            new += [kind.question(data.stock, subject, reason) for subject, reason in reasons.items()]
        data = apply_answers(data, [question for question in (*of_this_kind, *new) if question.kind == kind.name])
    return new


def apply_answers(data: StockData, questions: Sequence[Question], otherwise: Collection[Question] = ()) -> StockData:
    """Return the data with each answer applied.

    An open question takes its assumed answer, or its other possible answer if it is listed in `otherwise`.
    """
    answered_otherwise = {(question.kind, question.subject) for question in otherwise}
    for kind in KINDS.values():
        choices = {
            question.subject: question.choice(otherwise=(kind.name, question.subject) in answered_otherwise)
            for question in questions
            if question.kind == kind.name
        }
        if choices:
            data = kind.read(data, choices)
    return data
