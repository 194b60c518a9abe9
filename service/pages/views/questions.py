"""A stock's questions, and answering them."""

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from forecasts.core.messages import InputError, Message
from jobs.questions.answers import may_answer
from jobs.questions.question import Question
from jobs.settings import Stock
from jobs.stocks.state import StockState
from service.pages.display import links
from service.pages.views.sign_in import signed_in
from service.web.access import stock_for
from service.web.answering import answer_as_asker
from service.web.context import project, service

blueprint = Blueprint("questions", __name__, url_prefix="/stocks/<stock_id>/questions")


def open_questions(stock: Stock) -> tuple[Question, ...]:
    """The open questions for the top of a river's pages.

    The stock is fetched again from the settings, since a page's copy may already have the assumed answers applied.
    """
    stock = project().settings.stock(stock.id)
    return service().cache.get(
        project(), stock, "questions", lambda: StockState.load(project(), stock).open_questions()
    )


def reader_may_answer(stock: Stock, question: Question) -> bool:
    holder = signed_in()
    return holder is not None and may_answer(project().db, stock.id, question, holder)


@blueprint.get("")
def page(stock_id: str) -> str:
    stock = stock_for(stock_id)
    state = StockState.load(project(), stock)
    answered = [question for question in reversed(state.questions) if question.answer]
    about_counts = (question for question in state.open_questions() if question.kind == "suspect_count")
    counts = [question for question in about_counts if reader_may_answer(stock, question)]
    return render_template(
        "questions.html", stock=stock, asked=state.open_questions(), answered=answered, counts=counts
    )


@blueprint.post("")
def answer(stock_id: str) -> ResponseReturnValue:
    stock, numbers = stock_for(stock_id, "field"), request.form.getlist("question", type=int)
    if not numbers:
        raise InputError(Message("Choose a question to answer."))
    answer_as_asker(stock.id, numbers, request.form.get("choice", ""))
    return redirect(links.local_only(request.args.get("next") or links.to("questions.page", stock)), 303)
