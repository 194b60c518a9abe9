"""Ask whether an annual figure is right. There is one kind of question for high figures, and one for low figures.

A figure is checked when it is stored, and its question lasts until the figure is replaced.
"""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from forecasts.core.messages import Message
from forecasts.screening.annual_figures import low_figures, suspect_figures
from jobs.questions.kinds.kind import QuestionKind, Reasons
from jobs.questions.question import Assumption, Question, Subject
from jobs.questions.stock_data import StockData
from jobs.text.questions import COUNT_CHOICES, is_the_figure_right

if TYPE_CHECKING:
    from jobs.settings import Stock

LEFT_OUT = Assumption("discard", Message("This figure is left out until it is confirmed or corrected."), "larger")
IN_USE = Assumption("confirm", Message("Until this is answered, the forecast uses what was reported."), "larger")
IMPOSSIBLE = Assumption("discard", LEFT_OUT.text, "smaller")


def rows_of(annual: pd.DataFrame, subjects: Collection[Subject]) -> dict[Subject, int]:
    """Return the row of the annual table that holds each subject, for the subjects that are there."""
    if not subjects:
        return {}
    keys = zip(annual["year"], annual["size_class"], annual["quantity"], annual["value"], strict=True)
    positions = {key: row for row, key in enumerate(keys)}
    rows_by_subject = {
        subject: positions.get((subject.year, subject.size_class, subject.quantity, subject.value))
        for subject in subjects
    }
    return {subject: row for subject, row in rows_by_subject.items() if row is not None}


def _screen_high(data: StockData, standing: Sequence[Question], today: date | None) -> Reasons:
    annual = data.evidence.annual
    confirmed = rows_of(annual, [question.subject for question in standing if question.is_confirmed])
    left_out = rows_of(annual, [question.subject for question in standing if not question.is_confirmed])
    suspects = suspect_figures(annual, confirmed.values(), left_out.values())
    return {Subject.of_figure(suspect): suspect.reason for suspect in suspects}


def _screen_low(data: StockData, standing: Sequence[Question], today: date | None) -> Reasons:
    annual = data.evidence.annual
    asked = rows_of(annual, [question.subject for question in standing])
    confirmed = rows_of(annual, [question.subject for question in standing if question.is_confirmed])
    return {
        Subject.of_figure(low): low.reason for low in low_figures(data.evidence, asked.values(), confirmed.values())
    }


def without_doubted(annual: pd.DataFrame, questions: Sequence[Question]) -> pd.DataFrame:
    """Return a table of the stock's annual figures without the figures that are held back or discarded."""
    return _without(
        annual, [question.subject for question in questions if question.subject.year and question.choice() == "discard"]
    )


def _without(annual: pd.DataFrame, subjects: Collection[Subject]) -> pd.DataFrame:
    return annual[~np.isin(np.arange(len(annual)), list(rows_of(annual, subjects).values()))]


def _asks(stock: "Stock", subject: Subject) -> Message:
    assert subject.year and subject.size_class and subject.quantity and subject.value is not None
    return is_the_figure_right(subject.year, subject.size_class, subject.quantity, subject.value)


def _in_doubt(data: StockData, asked: Sequence[Question]) -> Reasons:
    stored = rows_of(data.evidence.annual, [question.subject for question in asked])
    return {question.subject: question.reason for question in asked if question.subject in stored}


def _read(data: StockData, choices: Mapping[Subject, str]) -> StockData:
    left_out = [subject for subject, choice in choices.items() if choice == "discard"]
    return data.with_evidence(annual=_without(data.evidence.annual, left_out))


def _assumes(subject: Subject) -> Assumption:
    """Return the answer to assume for a doubtful figure.

    A high figure is left out. A low figure is used, because runs do collapse, unless the season's own counts show that
    it is impossible.
    """
    return {None: LEFT_OUT, "impossible": IMPOSSIBLE}.get(subject.cause, IN_USE)


HIGH = QuestionKind("suspect_figure", COUNT_CHOICES, _asks, _assumes, _in_doubt, _read, _screen_high, ("annual",))
LOW = QuestionKind("low_figure", COUNT_CHOICES, _asks, _assumes, _in_doubt, _read, _screen_low, ("annual", "counts"))
