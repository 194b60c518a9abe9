"""Answer questions for the user who makes the request, through the API or a page."""

from collections.abc import Sequence

from werkzeug.exceptions import Forbidden, NotFound

from forecasts.core.messages import Message
from jobs.questions.answers import may_answer
from jobs.questions.question import Question
from jobs.settings.names import UnknownName
from jobs.stocks.answering import answer_questions, find_questions
from service.web.access import require, stock_for
from service.web.context import project


def answer_as_asker(stock_id: str, numbers: Sequence[int], choice: str) -> list[Question]:
    stock, holder = stock_for(stock_id, "field"), require("field")
    try:
        questions = find_questions(project(), stock, numbers)
    except UnknownName as error:
        raise NotFound(error.message) from None
    if not all(may_answer(project().db, stock.id, question, holder) for question in questions):
        raise Forbidden(
            Message(
                "Field staff can answer only questions that are about data they sent, and that nobody else has "
                "answered. Ask a manager to answer."
            )
        )
    return answer_questions(project(), stock, questions, choice, actor=holder.name)
