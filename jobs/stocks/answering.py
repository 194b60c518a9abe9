"""Answer questions by their numbers."""

from collections.abc import Sequence

from forecasts.core.messages import InputError, Message
from jobs.project import Project
from jobs.questions.answers import store_answer
from jobs.questions.question import Question
from jobs.settings import Stock
from jobs.settings.names import UnknownName
from jobs.stocks.state import StockState
from jobs.store import questions
from jobs.store.database import writing


def find_questions(project: Project, stock: Stock, numbers: Sequence[int]) -> list[Question]:
    """Only a question that still stands can be answered."""
    standing = {question.id: question for question in StockState(project, stock).questions}
    for number in numbers:
        if questions.stock_of(project.db, number) != stock.id:
            raise no_such_question(number)
        if number not in standing:
            raise InputError(
                Message(
                    "Question {number} is closed: its counts have been corrected or undone, or a setting answers it.",
                    number=number,
                )
            )
    return [standing[number] for number in dict.fromkeys(numbers)]


def no_such_question(number: int) -> UnknownName:
    return UnknownName(Message("There is no question {number}. See the list of questions.", number=number))


def answer_questions(
    project: Project, stock: Stock, found: Sequence[Question], choice: str, *, actor: str
) -> list[Question]:
    """Give them all one answer, or none of them."""
    with writing(project.db):
        return [store_answer(project.db, stock.id, question, choice, actor, project.now()) for question in found]
