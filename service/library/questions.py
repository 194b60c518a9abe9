"""Handle questions in the one-shot commands, where there is nobody to ask. Each names the flags that answer it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, cast

import numpy as np
import pandas as pd

from forecasts.core.evidence import UNNAMED_SITE, Evidence
from forecasts.core.messages import Message
from jobs.questions.question import GivenAnswer, Question
from jobs.questions.register import apply_answers, new_questions, standing_questions
from jobs.questions.stock_data import StockData
from jobs.reading.base.doubts import option

if TYPE_CHECKING:
    from jobs.settings import Stock

MOST_NOTES = 10  # a judgement

LOW_KINDS = ("low_count", "low_figure")


def with_questions_applied(
    evidence: Evidence,
    as_of: date | None,
    today: date | None,
    *,
    absent_days: str | None = None,
    suspect_counts: str | None = None,
    low_counts: str | None = None,
) -> tuple[Evidence, list[Question]]:
    """Return the evidence with the flags' answers applied, and the questions that no flag answers.

    `suspect_counts="discard"` leaves low counts in use, so that a flag left in a script never hides a collapse. Only
    what was known on `as_of` is screened. `today` is None if the dates are simulated.
    """
    data = _as_stock(evidence)
    counts, annual, last = evidence.counts, evidence.annual, as_of or date.max
    known = data.with_evidence(
        counts=counts[counts["end"].to_numpy().astype("datetime64[D]") <= np.datetime64(last)],
        annual=annual[annual["year"] <= last.year],
    )
    about_sites = [] if absent_days else [replace(question, id=None) for question in standing_questions(known, [])]
    low_counts = low_counts or ("confirm" if suspect_counts == "confirm" else None)
    about_figures = [] if suspect_counts == low_counts == "confirm" else new_questions(known, about_sites, today)
    about_figures.sort(key=lambda question: question.subject.end or date.min, reverse=True)
    questions = [
        _as_read(question, low_counts if question.kind in LOW_KINDS else suspect_counts, evidence, as_of)
        for question in (*about_sites, *about_figures)
    ]
    still_open = [question for question in questions if not question.answer]
    return apply_answers(data, questions).evidence, still_open


@dataclass(frozen=True)
class _FileSite:
    id: str
    name: str
    absent_days: str | None = None


@dataclass(frozen=True)
class _FileStock:
    """A stand-in for a stock's settings, for the questions. The real class is slow to import, and a file has none."""

    sites: dict[str, _FileSite]
    id: str = ""
    simulated: bool = False


def _as_stock(evidence: Evidence) -> StockData:
    sites = {name: _FileSite(name, name) for name in evidence.counts["site"].unique()}
    return StockData(cast("Stock", _FileStock(sites)), evidence)


def _as_read(question: Question, flag: str | None, evidence: Evidence, as_of: date | None) -> Question:
    """Return the question with the flag's answer, or else with the answer that a one-shot command assumes.

    A suspect count is used, because nobody can confirm it here. The exception is a count whose year is in doubt and is
    not the year of `as_of`, because that count would decide which season is forecast.
    """
    subject, assumed = question.subject, question.assumed
    if question.kind == "absent_days":
        flags = {choice: option("absent_days", choice) for choice in question.choices}
        text = Message(
            "The unlisted days are treated as days with no fish. To answer, use {zero} or {missing}.", **flags
        )
        return replace(question, assumed=replace(assumed, text=text))
    if flag:
        return replace(question, answer=GivenAnswer(flag, actor="", at=""))
    if question.kind == "suspect_count":
        window = evidence.inferred_window(as_of) if subject.cause == "year" else None
        if not window or (as_of and subject.end and window.season_of(as_of) == window.season_of(subject.end)):
            assumed = replace(
                assumed, choice="confirm", other_reading="larger" if (subject.count or 0) < 0 else "smaller"
            )
    keyword = "low_counts" if question.kind in LOW_KINDS else "suspect_counts"
    flags = {choice: option(keyword, choice) for choice in question.choices}
    if assumed.choice == "confirm":
        text = Message("The figure is used. Correct it, or answer with {confirm} or {discard}.", **flags)
    else:
        text = Message("The figure is left out. Correct it, or answer with {confirm} or {discard}.", **flags)
    return replace(question, assumed=replace(assumed, text=text))


def notes_on_counts(rows: pd.DataFrame) -> list[str]:
    """Return a note, with its line, on each doubtful count in a table that is only being read."""
    counts = rows.assign(site=rows["site"].replace("", UNNAMED_SITE))
    notes = []
    for question in reversed(new_questions(_as_stock(Evidence(counts)), [], date.today())):
        subject = question.subject
        day_rows = counts[
            (counts["site"] == subject.site) & (counts["start"] == pd.Timestamp(subject.start or date.min))
        ]
        line = day_rows["line"][day_rows["size_class"].eq(subject.size_class) | (subject.size_class is None)].iloc[0]
        notes.append(f"Line {line}: {question.asks} {question.reason}")
    return _shortened(notes)


def question_lines(questions: Sequence[Question]) -> list[str]:
    return _shortened([question.numbered for question in questions])


def _shortened(notes: Sequence[str]) -> list[str]:
    more = len(notes) - MOST_NOTES
    rest = Message("There {n:is|are} {n:,} more such {n:question|questions}.", n=more).coded("more_questions")
    return [*notes[:MOST_NOTES], *([rest] if more > 0 else [])]
