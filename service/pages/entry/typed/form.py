"""What the typed forms share: reading a box's number or words, and keeping each box's error."""

import hashlib
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, TypeVar

import pandas as pd

from forecasts.core.evidence import COMPLETE, COUNT_COLUMNS, NOT_COUNTED, PARTIAL
from forecasts.core.messages import InputError, Message
from jobs.reading.base.sheet import clean
from jobs.reading.base.vocabulary import NO_FISH, fold, is_not_counted
from jobs.reading.rows.crew_columns import CREW_COLUMNS
from jobs.stocks.state import StockState
from service.pages.display.typed_numbers import whole_number

T = TypeVar("T")

LONGEST_REASON, LONGEST_NOTE = 60, 500
FISH_THEN_WORDS = re.compile(r"(?P<fish>[0-9][0-9,\s]*?)[\s,;:(-]*(?P<words>[^\W\d].*?)\)?")
IN_PART = re.compile(r"parti(al|el)(le|ly)?( count(ed)?| day)?|part(ly)? (day|counted)|incomplete?|at least|au moins")


@dataclass(frozen=True)
class TypedCount:
    fish: float | None
    status: str = COMPLETE
    reason: str | None = None


def typed_count(text: str) -> TypedCount | None:
    """Read a count box, or return None if it is blank.

    The box may hold a number of fish, a reason for not counting (such as "washout"), or both for a partial count.
    """
    text = one_line(text)
    if not any(letter.isalpha() for letter in text):
        return None if (fish := whole_number(text)) is None else TypedCount(fish)
    if is_not_counted(text):
        return TypedCount(None, NOT_COUNTED, text[:LONGEST_REASON])
    if (both := FISH_THEN_WORDS.fullmatch(text)) and (
        is_not_counted(both["words"]) or IN_PART.fullmatch(fold(both["words"]))
    ):
        return TypedCount(whole_number(both["fish"]), PARTIAL, both["words"][:LONGEST_REASON])
    if NO_FISH.fullmatch(fold(text)):
        raise InputError(Message("Type 0 if you counted and saw no fish."))
    raise InputError(Message("'{text}' is not a whole number.", text=text[:20]))


def with_one_status(boxes: Mapping[str, TypedCount | None]) -> dict[str, TypedCount | None]:
    """Apply a reason that was typed in one box to every size class, because an interruption affects them all.

    If no box has a number, the blank boxes are marked as not counted too.
    """
    reason = next((box.reason for box in boxes.values() if box and box.reason), None)
    if reason is None:
        return dict(boxes)
    is_all_lost = all(box is None or box.fish is None for box in boxes.values())
    lost = TypedCount(None, NOT_COUNTED, reason)
    return {
        name: (lost if is_all_lost or box else None)
        if box is None or box.fish is None
        else replace(box, status=PARTIAL, reason=reason)
        for name, box in boxes.items()
    }


def one_line(text: str) -> str:
    return " ".join(clean(text).split())


class TypedForm(ABC):
    """A form of typed figures. `typed` has the submitted text, and `problems` the errors, by box name."""

    kind = "counts"
    always_checked = False  # show the sender a preview, even if it corrects nothing

    def __init__(self, state: StockState, typed: Mapping[str, str]) -> None:
        self.stock, self.revision, self.typed = state.stock, state.revision, typed
        self.problems: dict[str, str] = {}

    @property
    @abstractmethod
    def title(self) -> Message:
        """The entry's title, for its pages and the list of imports."""

    @abstractmethod
    def rows(self) -> pd.DataFrame:
        """Return what was typed, in the file reader's format. If it is invalid, note the `problems` and raise."""

    @abstractmethod
    def held_now(self) -> list[object]:
        """What the store holds for the days of this form. It is empty if nothing is stored."""

    @property
    def seen(self) -> str:
        """A checksum of what is stored. An entry that waited on a phone carries the one that its sender last saw."""
        return hashlib.sha256(repr(held).encode()).hexdigest()[:16] if (held := self.held_now()) else ""

    def read(self, box: str, parse: Callable[[str], T]) -> T | None:
        try:
            return parse(self.typed.get(box, ""))
        except InputError as error:
            self.problems[box] = error.message
            return None

    def check_boxes(self) -> None:
        if self.problems:
            raise InputError(Message("Nothing was stored. Correct the boxes marked below."))


def count_row(
    site: str,
    span: tuple[date, date],
    size_class: str,
    count: TypedCount | None,
    effort: float | None,
    note: str | None = None,
) -> tuple[Any, ...]:
    fish, status, reason = (count.fish, count.status, count.reason) if count else (None, None, None)
    return *span, site, size_class, fish, effort, status, reason, note


def as_counts(rows: list[tuple[Any, ...]]) -> pd.DataFrame:
    """Build a table of counts from rows that `count_row` made."""
    frame = pd.DataFrame(rows, columns=[*COUNT_COLUMNS, *CREW_COLUMNS], dtype=object).astype(COUNT_COLUMNS)
    return frame.sort_values("end", kind="stable", ignore_index=True).assign(line=range(1, len(rows) + 1))
