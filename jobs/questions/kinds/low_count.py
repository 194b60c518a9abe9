"""Ask whether a very low count, or a series of zeros, is right.

The count is used until somebody says that it is wrong, so that a collapse is never hidden.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from forecasts.core.arrays import Ints, Mask
from forecasts.core.evidence import ALL, PARTIAL, has_status
from forecasts.core.messages import Message
from forecasts.screening.low_counts import low_counts
from jobs.questions.kinds.kind import QuestionKind, Reasons
from jobs.questions.question import Assumption, Question, Subject
from jobs.questions.stock_data import StockData
from jobs.text.questions import LOW_COUNT_CHOICES, did_no_fish_pass, is_the_count_right

if TYPE_CHECKING:
    from jobs.settings import Stock

IN_USE = Assumption("confirm", Message("Until this is answered, the forecast uses what was reported."), "larger")


def _rows_of(counts: pd.DataFrame, subject: Subject) -> tuple[Ints, bool]:
    """Return the positions of the subject's counts that are still uncorrected, and whether all of its counts are."""
    first, last = np.datetime64(subject.start), np.datetime64(subject.end)
    within = np.flatnonzero((counts["start"].to_numpy() >= first) & (counts["end"].to_numpy() <= last))
    rows = counts.iloc[within]
    is_in_series = (
        (rows["site"] == subject.site) & (rows["size_class"].eq(subject.size_class) | (not subject.size_class))
    ).to_numpy()
    within, rows = within[is_in_series], rows[is_in_series]
    _, day = np.unique(rows["end"].to_numpy(), return_inverse=True)
    totals = np.bincount(day, np.where(has_status(rows, PARTIAL), np.nan, rows["count"]))[day]
    same = np.isclose(totals, subject.count or 0)
    spans_subject = same.any() and rows["start"][same].min() == first and rows["end"][same].max() == last
    return within[same], bool(spans_subject and (same | np.isnan(totals)).all())


def _marked(counts: pd.DataFrame, subjects: Iterable[Subject]) -> Mask:
    marked = np.zeros(len(counts), bool)
    for subject in subjects:
        marked[_rows_of(counts, subject)[0]] = True
    return marked


def _screen(data: StockData, standing: Sequence[Question], today: date | None) -> Reasons:
    counts, answered = data.evidence.counts, [question for question in standing if question.answer]
    confirmed = _marked(counts, (question.subject for question in answered if question.is_confirmed))
    discarded = _marked(counts, (question.subject for question in answered if not question.is_confirmed))
    reasons = {Subject.of_low_count(low): low.reason for low in low_counts(data.evidence, today, confirmed, discarded)}
    return {
        subject: reason
        for subject, reason in reasons.items()
        if not any(question.subject.covers(subject) for question in standing)
    }


def _in_doubt(data: StockData, asked: Sequence[Question]) -> Reasons:
    """Return the low counts whose questions still apply.

    An answer applies to whichever of its counts remain stored. An open question closes when any of its counts is
    corrected, or when its series of zeros has grown and a later question covers the whole series.
    """
    standing: list[Question] = []
    for question in sorted(asked, key=_widest_first):
        if not question.answer and any(wider.subject.covers(question.subject) for wider in standing):
            continue
        rows, is_whole = _rows_of(data.evidence.counts, question.subject)
        if is_whole or (question.answer and len(rows)):
            standing.append(question)
    return {question.subject: question.reason for question in standing}


def _widest_first(question: Question) -> tuple[timedelta, bool]:
    subject = question.subject
    assert subject.start and subject.end
    return subject.start - subject.end, subject.size_class is not None


def _read(data: StockData, choices: Mapping[Subject, str]) -> StockData:
    counts = data.evidence.counts
    left_out = _marked(counts, (subject for subject, choice in choices.items() if choice == "discard"))
    return data.with_evidence(counts=counts.assign(count=counts["count"].mask(left_out))) if left_out.any() else data


def _asks(stock: "Stock", subject: Subject) -> Message:
    assert subject.site and subject.start and subject.end
    about = stock.sites[subject.site].name, subject.size_class or ALL, subject.start, subject.end
    return is_the_count_right(*about, subject.count) if subject.count else did_no_fish_pass(*about)


KIND = QuestionKind("low_count", LOW_COUNT_CHOICES, _asks, lambda subject: IN_USE, _in_doubt, _read, _screen)
