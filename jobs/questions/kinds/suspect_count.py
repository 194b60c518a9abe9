"""Ask whether a count is right. A count is checked when stored, and its question lasts until it is replaced."""

from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from forecasts.core.arrays import Mask
from forecasts.core.evidence import ALL, Evidence
from forecasts.core.messages import Message
from forecasts.screening.suspect_counts import suspect_counts
from jobs.questions.kinds.kind import QuestionKind, Reasons
from jobs.questions.question import Assumption, Question, Subject
from jobs.questions.stock_data import StockData
from jobs.text.questions import COUNT_CHOICES, is_the_count_right

if TYPE_CHECKING:
    from jobs.settings import Stock


def rows_of(counts: pd.DataFrame, subjects: Collection[Subject]) -> dict[Subject, int]:
    """Return the row of `counts` that holds each subject, for the subjects that are there."""
    if not subjects:
        return {}
    near = np.flatnonzero(counts["end"].isin([pd.Timestamp(subject.end) for subject in subjects if subject.end]))
    rows = counts.iloc[near]
    keys = zip(rows["site"], rows["size_class"], rows["start"].dt.date, rows["end"].dt.date, rows["count"], strict=True)
    positions = dict(zip(keys, near.tolist(), strict=True))
    rows_by_subject = {
        subject: positions.get((subject.site, subject.size_class, subject.start, subject.end, subject.count))
        for subject in subjects
    }
    effort = counts["effort"].to_numpy()
    return {
        subject: row
        for subject, row in rows_by_subject.items()
        if row is not None and subject.effort in (None, effort[row])
    }


def marked(counts: pd.DataFrame, subjects: Collection[Subject]) -> Mask:
    return np.isin(np.arange(len(counts)), list(rows_of(counts, subjects).values()))


def not_yet_asked(stock: "Stock", evidence: Evidence, standing: Sequence[Question], today: date) -> list[Question]:
    """Return a new question for each suspect count that does not have a question yet."""
    count_questions = [question for question in standing if question.kind == KIND.name]
    reasons = _screen(StockData(stock, evidence), count_questions, None if stock.simulated else today)
    return [KIND.question(stock, subject, reason) for subject, reason in reasons.items()]


def _screen(data: StockData, standing: Sequence[Question], today: date | None) -> Reasons:
    counts = data.evidence.counts
    confirmed = marked(counts, [question.subject for question in standing if question.is_confirmed])
    left_out = marked(counts, [question.subject for question in standing if not question.is_confirmed])
    suspects = suspect_counts(data.evidence, today, confirmed, left_out)
    return {Subject.of_count(suspect): suspect.reason for suspect in suspects}


def _assumes(subject: Subject) -> Assumption:
    text = Message("This count is held back from the forecast until it is confirmed or corrected.")
    return Assumption("discard", text, "smaller" if (subject.count or 0) < 0 else "larger")


def _asks(stock: "Stock", subject: Subject) -> Message:
    assert subject.site and subject.start and subject.end and subject.count is not None
    site = stock.sites[subject.site].name
    return is_the_count_right(site, subject.size_class or ALL, subject.start, subject.end, subject.count)


def _in_doubt(data: StockData, asked: Sequence[Question]) -> Reasons:
    stored = rows_of(data.evidence.counts, [question.subject for question in asked])
    return {question.subject: question.reason for question in asked if question.subject in stored}


def _read(data: StockData, choices: Mapping[Subject, str]) -> StockData:
    """Replace each discarded count with a blank. A blank means not counted, even at a site whose absent days are 0."""
    counts = data.evidence.counts
    left_out = marked(counts, [subject for subject, choice in choices.items() if choice == "discard"])
    return data.with_evidence(counts=counts.assign(count=counts["count"].mask(left_out)))


KIND = QuestionKind("suspect_count", COUNT_CHOICES, _asks, _assumes, _in_doubt, _read, _screen)
