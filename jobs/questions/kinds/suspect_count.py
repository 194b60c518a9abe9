"""Is a count right? It is judged as it is stored, and the question stands for as long as that count does."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from forecasts.core.arrays import Mask
from forecasts.core.evidence import ALL, Evidence
from forecasts.core.messages import Message
from forecasts.screening.suspect_counts import suspect_counts
from jobs.questions.kinds.kind import QuestionKind
from jobs.questions.question import Question, Subject
from jobs.settings import Stock
from jobs.text.questions import COUNT_CHOICES, is_the_count_right


def rows_of(counts: pd.DataFrame, subjects: Collection[Subject]) -> dict[Subject, int]:
    """The position among the counts of each subject that is one of them."""
    if not subjects:
        return {}
    near = np.flatnonzero(counts["end"].isin([pd.Timestamp(one.end) for one in subjects if one.end]))
    rows = counts.iloc[near]
    keys = zip(rows["site"], rows["size_class"], rows["start"].dt.date, rows["end"].dt.date, rows["count"], strict=True)
    positions = dict(zip(keys, near.tolist(), strict=True))
    found = {one: positions.get((one.site, one.size_class, one.start, one.end, one.count)) for one in subjects}
    effort = counts["effort"].to_numpy()
    return {one: row for one, row in found.items() if row is not None and one.effort in (None, effort[row])}


def marked(counts: pd.DataFrame, subjects: Collection[Subject]) -> Mask:
    return np.isin(np.arange(len(counts)), list(rows_of(counts, subjects).values()))


def not_yet_asked(stock: Stock, evidence: Evidence, standing: Sequence[Question], today: date) -> list[Question]:
    """A question for each suspect count that has none. A simulated stock's dates are not real ones."""
    asked = [question for question in standing if question.kind == KIND.name]
    confirmed = marked(evidence.counts, [one.subject for one in asked if one.is_confirmed])
    set_aside = marked(evidence.counts, [one.subject for one in asked if not one.is_confirmed])
    suspects = suspect_counts(evidence, None if stock.simulated else today, confirmed, set_aside)
    return [KIND.question(stock, Subject.of_count(one), one.reason) for one in suspects]


def _asks(stock: Stock, subject: Subject) -> Message:
    assert subject.site and subject.start and subject.end and subject.count is not None
    site = stock.sites[subject.site].name
    return is_the_count_right(site, subject.size_class or ALL, subject.start, subject.end, subject.count)


def _in_doubt(stock: Stock, evidence: Evidence, asked: Sequence[Question]) -> dict[Subject, Message]:
    stored = rows_of(evidence.counts, [question.subject for question in asked])
    return {question.subject: question.reason for question in asked if question.subject in stored}


def _read(stock: Stock, evidence: Evidence, choices: Mapping[Subject, str]) -> tuple[Stock, Evidence]:
    """A count that is left out becomes a blank, which is not a zero even where absent days are."""
    counts = evidence.counts
    left_out = marked(counts, [subject for subject, choice in choices.items() if choice == "discard"])
    return stock, replace(evidence, counts=counts.assign(count=counts["count"].mask(left_out)))


KIND = QuestionKind(
    name="suspect_count",
    choices=COUNT_CHOICES,
    cautious="discard",
    meanwhile=Message("Until it is confirmed or corrected, it is treated as not counted."),
    asks=_asks,
    in_doubt=_in_doubt,
    read=_read,
)
