"""A stock's questions, and their answers."""

from typing import Any

from flask import Response, jsonify
from flask_smorest import Blueprint
from marshmallow import Schema
from marshmallow.fields import Boolean, List, Nested, String

from jobs.settings import Stock
from jobs.stocks.state import StockState
from service.api.counts import TOKEN
from service.api.polling import polled
from service.api.queries import Query, described
from service.api.schemas import QuestionSchema, always
from service.web.answering import answer_as_asker
from service.web.context import project

blueprint = Blueprint("questions", __name__, url_prefix="/api/v1/stocks/<stock_id>")


class QuestionsQuery(Query):
    all = Boolean(**described("Also list the questions that have been answered."))


class QuestionsSchema(Schema):
    questions = always(List(Nested(QuestionSchema)))


class AnswerChoiceSchema(Schema):
    choice = String(required=True, **described("One of the question's `choices`."))


@blueprint.get("/questions")
@polled
@blueprint.arguments(QuestionsQuery, location="query")
@blueprint.response(200, QuestionsSchema)
@blueprint.alt_response(304, description="Unchanged since the ETag in If-None-Match.")
def list_questions(query: dict[str, Any], stock: Stock) -> Response:
    """List the open questions about the stock's data."""
    questions = StockState.load(project(), stock).questions
    return jsonify(questions=[question.document() for question in questions if query.get("all") or not question.answer])


@blueprint.post("/questions/<int:number>/answer")
@blueprint.doc(security=TOKEN)
@blueprint.arguments(AnswerChoiceSchema)
@blueprint.response(200, QuestionSchema)
def answer(body: dict[str, str], stock_id: str, number: int) -> Response:
    """Answer a question, or change its answer. Needs the manager role, or the field role for counts that you sent."""
    (answered,) = answer_as_asker(stock_id, [number], body["choice"])
    return jsonify(answered.document())
