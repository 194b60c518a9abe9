"""Several stocks' forecasts at once, for the API and the pages' downloads."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import partial
from typing import Any

from forecasts.core.evidence import ALL
from forecasts.core.messages import RuncastError
from jobs.project.job_runs import log
from jobs.questions.question import Question
from jobs.settings import Stock
from jobs.stocks.document import forecast_document
from jobs.stocks.reporting import make_report
from jobs.stocks.since_last_week import with_change
from jobs.stocks.state import StockState
from service.web.context import project, service

Document = dict[str, Any]


def forecasts_of(
    stocks: Iterable[Stock], size_class: str | None, as_of: date | None
) -> tuple[list[Document], list[Document]]:
    """Return the forecasts, and a reason for each that cannot be made. With no `size_class`, forecast every class."""
    documents: list[Document] = []
    for stock in stocks:
        make = partial(_documents, stock, size_class, as_of)
        try:
            documents += service().cache.get(project(), stock, ("documents", size_class, as_of), make)
        except Exception:  # a failure in one river must not hide the others
            log.exception("The forecast for %s failed", stock.id)
            documents.append(
                _refusal(stock, size_class or ALL, "The forecast failed. The service's log has the details.")
            )
    return [entry for entry in documents if "reason" not in entry], [entry for entry in documents if "reason" in entry]


def _documents(stock: Stock, size_class: str | None, as_of: date | None) -> list[Document]:
    state, documents = StockState.load(project(), stock), []
    for name in [size_class] if size_class else state.served_classes:
        try:
            documents.append(forecast_document(with_change(project().db, state, make_report(state, name, as_of))))
        except RuncastError as error:
            documents.append(_refusal(stock, name, error.message, state.open_questions(as_of)))
    return documents


def _refusal(stock: Stock, size_class: str, reason: str, questions: Sequence[Question] = ()) -> Document:
    about = {"stock": stock.id, "simulated": stock.simulated, "size_class": size_class, "reason": reason}
    return {"questions": [question.document() for question in questions], **about}
