"""Answer questions by their numbers."""

from collections.abc import Sequence

from forecasts.core.messages import InputError, Message, Remedy
from jobs.project import Project
from jobs.questions.answers import store_answer
from jobs.questions.question import PROVISIONAL_NUMBERS, Question
from jobs.questions.stored import numbered, stored_questions
from jobs.settings import Stock
from jobs.settings.names import UnknownName
from jobs.store import questions
from jobs.store.database import writing


def stock_asked(project: Project, number: int) -> str | None:
    """The id of the stock that the question with this number is about."""
    if number not in PROVISIONAL_NUMBERS:
        return questions.stock_of(project.db, number)
    return next((stock.id for stock in project.settings.stocks.values() if number in _by_number(project, stock)), None)


def _by_number(project: Project, stock: Stock) -> dict[int | None, Question]:
    standing = stored_questions(project.db, stock)
    return {
        number: question for question in standing for number in (question.provisional_number(stock.id), question.id)
    }


def find_questions(project: Project, stock: Stock, numbers: Sequence[int]) -> list[Question]:
    """Find questions by their numbers. A question that has been closed is refused."""
    standing = _by_number(project, stock)
    for number in numbers:
        if number in standing:
            continue
        if questions.stock_of(project.db, number) != stock.id:
            raise no_such_question(number)
        raise InputError(
            Message(
                "Question {number} is closed. Its figures have been corrected or undone, a newer question has "
                "replaced it, or a setting answers it.",
                number=number,
            ).coded("question_closed", "ordinary", Remedy("page", "data"))
        )
    return list({standing[number].id: standing[number] for number in numbers}.values())


def no_such_question(number: int) -> UnknownName:
    return UnknownName(Message("There is no question {number}. See the list of questions.", number=number))


def answer_questions(
    project: Project, stock: Stock, asked: Sequence[Question], choice: str, *, actor: str
) -> list[Question]:
    """Give the same answer to several questions. If any answer fails, none is stored."""
    with writing(project.db):
        stored = numbered(project.db, stock, asked, project.now())
        return [store_answer(project.db, stock.id, question, choice, actor, project.now()) for question in stored]
