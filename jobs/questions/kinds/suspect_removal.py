"""Ask whether a very large catch report is right. Its removals are counted until somebody says that it is wrong."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from forecasts.core.arrays import Mask
from forecasts.core.evidence import ALL
from forecasts.core.messages import Message
from forecasts.screening.removals import suspect_removals
from jobs.questions.kinds.kind import QuestionKind, Reasons
from jobs.questions.question import Assumption, Question, Subject
from jobs.questions.stock_data import StockData
from jobs.text.questions import COUNT_CHOICES, is_the_catch_right

if TYPE_CHECKING:
    from jobs.settings import Stock

IN_USE = Assumption(
    "confirm", Message("Until this is answered, the reported catch is included in the removals."), "larger"
)


def subjects_of(removals: pd.DataFrame) -> list[Subject]:
    """Return each catch report as the subject of a possible question."""
    columns = removals["fishery"], removals["size_class"], removals["start"].dt.date, removals["date"].dt.date
    figures = (removals[name].fillna(0).tolist() for name in ("kept", "released"))
    return [
        Subject(fishery=fishery, size_class=size_class, start=start, end=end, kept=kept, released=released)
        for fishery, size_class, start, end, kept, released in zip(*columns, *figures, strict=True)
    ]


def _marked(removals: pd.DataFrame, subjects: Iterable[Subject]) -> Mask:
    wanted = set(subjects)
    near = removals["date"].isin([pd.Timestamp(subject.end) for subject in wanted if subject.end]).to_numpy()
    marked = np.zeros(len(removals), bool)
    marked[near] = [subject in wanted for subject in subjects_of(removals[near])]
    return marked


def _screen(data: StockData, standing: Sequence[Question], today: date | None) -> Reasons:
    removals, stock = data.removals, data.stock
    if removals.empty:
        return {}
    confirmed = _marked(removals, (question.subject for question in standing if question.is_confirmed))
    left_out = _marked(removals, (question.subject for question in standing if not question.is_confirmed))
    targets = {fishery.id: float(sum(fishery.targets.values())) for fishery in stock.fisheries.values()}
    window = data.evidence.inferred_window(today)
    reasons = suspect_removals(removals, window, stock.release_mortality, targets, confirmed, left_out)
    return dict(zip(subjects_of(removals.iloc[list(reasons)]), reasons.values(), strict=True))


def _in_doubt(data: StockData, asked: Sequence[Question]) -> Reasons:
    if not asked:
        return {}
    reasons = {question.subject: question.reason for question in asked}
    return {subject: reasons[subject] for subject in subjects_of(data.removals[_marked(data.removals, reasons)])}


def _read(data: StockData, choices: Mapping[Subject, str]) -> StockData:
    left_out = _marked(data.removals, (subject for subject, choice in choices.items() if choice == "discard"))
    return StockData(data.stock, data.evidence, data.removals[~left_out])


def _asks(stock: "Stock", subject: Subject) -> Message:
    assert subject.end and subject.fishery is not None
    fishery = stock.fisheries[subject.fishery].name if subject.fishery in stock.fisheries else subject.fishery
    return is_the_catch_right(fishery, subject.size_class or ALL, subject.end, subject.kept or 0, subject.released or 0)


KIND = QuestionKind(
    "suspect_removal", COUNT_CHOICES, _asks, lambda subject: IN_USE, _in_doubt, _read, _screen, tables=("removals",)
)
