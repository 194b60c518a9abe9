"""A question, its subject and its answer. This module depends on neither the settings nor the store."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import date
from functools import reduce
from operator import and_
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from forecasts.core.messages import Message, Remedy
from forecasts.screening.annual_figures import LowCause, SuspectFigure
from forecasts.screening.low_counts import LowCount
from forecasts.screening.suspect_counts import Cause, SuspectCount
from jobs.records.fields import as_json
from jobs.records.forecast import AnswerRecord, QuestionRecord

PROVISIONAL_NUMBERS = range(90_000_000, 100_000_000)  # far above any number that the store gives


@dataclass(frozen=True)
class Subject:
    """What a question is about: a site, some of its counts, an annual figure or a catch report.

    A figure's value is part of its identity, so a corrected figure is a new subject. A count has its `effort` only when
    the effort is in doubt. A low count has no `size_class` when it is the sum of the site's size classes.
    """

    site: str | None = None
    size_class: str | None = None
    start: date | None = None
    end: date | None = None
    count: float | None = None
    cause: Cause | LowCause | None = None
    effort: float | None = None
    year: int | None = None
    quantity: str | None = None
    value: float | None = None
    fishery: str | None = None
    kept: float | None = None
    released: float | None = None

    @classmethod
    def of_count(cls, suspect: SuspectCount) -> Self:
        count = int(suspect.count) if suspect.count.is_integer() else suspect.count
        return cls(suspect.site, suspect.size_class, suspect.start, suspect.end, count, suspect.cause, suspect.effort)

    @classmethod
    def of_figure(cls, suspect: SuspectFigure) -> Self:
        return cls(
            size_class=suspect.size_class,
            year=suspect.year,
            quantity=suspect.quantity,
            value=suspect.value,
            cause=suspect.cause,
        )

    @classmethod
    def of_low_count(cls, low: LowCount) -> Self:
        count = int(low.count) if low.count.is_integer() else low.count
        return cls(low.site, low.size_class, low.start, low.end, count, "low")

    def is_among(self, rows: pd.DataFrame) -> bool:
        """Return whether an import's rows include the subject, in which case their sender can answer the question."""
        day = pd.Timestamp(self.end) if self.end else None
        wanted = {"site": self.site, "year": self.year, "fishery": self.fishery, "end" if self.site else "date": day}
        tests = [rows[name] == value if name in rows else False for name, value in wanted.items() if value is not None]
        return bool(np.any(reduce(and_, tests)))

    def covers(self, other: "Subject") -> bool:
        """Return whether these low counts include all of `other`, as a longer series of zeros includes its start."""
        if not (self.cause == other.cause == "low" and self.start and self.end and other.start and other.end):
            return False
        same_series = self.site == other.site and self.size_class in (None, other.size_class)
        return same_series and self.count == other.count and self.start <= other.start and other.end <= self.end

    @classmethod
    def from_json(cls, text: str) -> Self:
        given = json.loads(text)
        return cls(**given | {name: date.fromisoformat(given[name]) for name in ("start", "end") if name in given})

    def to_json(self) -> str:
        """Return the subject as JSON. Unset fields are left out, so that adding a field changes no stored subject."""
        return json.dumps({name: value for name, value in asdict(self).items() if value is not None}, default=str)


@dataclass(frozen=True)
class GivenAnswer:
    choice: str
    actor: str
    at: str


@dataclass(frozen=True)
class Assumption:
    """How the data are used while a question is open.

    choice          is the answer that is assumed
    text            is the sentence that tells people what is assumed
    other_reading   says whether the other answer would make the run, or its spawners, larger or smaller
    """

    choice: str
    text: Message
    other_reading: Literal["larger", "smaller"]


@dataclass(frozen=True)
class Question:
    """A question about a stock's data, with its answer if it has been answered.

    `id` is None when the data themselves are not stored, as in a preview or a one-shot command.
    """

    id: int | None
    kind: str
    subject: Subject
    asks: Message
    reason: Message
    assumed: Assumption
    choices: Mapping[str, Message]  # each possible answer, with its label
    answer: GivenAnswer | None = None

    @property
    def meanwhile(self) -> Message:
        return self.assumed.text

    @property
    def is_stored(self) -> bool:
        return self.id is not None and self.id not in PROVISIONAL_NUMBERS

    def provisional_number(self, stock_id: str) -> int:
        """Return a number for the question that any process can work out without writing to the store.

        The number stays valid after the question is stored.
        """
        checksum = zlib.crc32(f"{stock_id} {self.kind} {self.subject.to_json()}".encode())
        return PROVISIONAL_NUMBERS[checksum % len(PROVISIONAL_NUMBERS)]

    def choice(self, otherwise: bool = False) -> str:
        """Return the answer given. For an open question, return the assumed answer, or with `otherwise` the other."""
        if self.answer:
            return self.answer.choice
        return next(choice for choice in self.choices if (choice == self.assumed.choice) != otherwise)

    @property
    def text(self) -> Message:
        text = Message("{first} {second}", first=self.asks, second=self.reason)
        return text if self.answer else Message("{first} {second}", first=text, second=self.meanwhile)

    @property
    def numbered(self) -> Message:
        if self.id is None:
            return Message("Question: {text}", text=self.text).coded("open_question", "grave")
        text = Message("Question {number}: {text}", number=self.id, text=self.text)
        return text.coded("open_question", "grave", Remedy("page", "data"))

    @property
    def is_confirmed(self) -> bool:
        return self.answer is not None and self.answer.choice == "confirm"

    def bears_on(self, as_of: date | None) -> bool:
        """Return whether the question matters on this day: always at present, and on past days from its own date on."""
        subject = self.subject
        return as_of is None or ((subject.end or as_of) <= as_of and (subject.year or 0) <= as_of.year)

    def record(self) -> QuestionRecord:
        return QuestionRecord(
            id=self.id,
            kind=self.kind,
            text=self.text,
            choices=list(self.choices),
            about=json.loads(self.subject.to_json()),
            answer=AnswerRecord(**asdict(self.answer)) if self.answer else None,
        )

    def document(self) -> dict[str, Any]:
        return as_json(self.record())
