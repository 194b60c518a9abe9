"""A stored figure and its replacement, to show to the sender of a correction."""

from dataclasses import dataclass
from datetime import date

from forecasts.core.messages import Message

MOST_SHOWN = 30  # a judgement: more than a week of two size classes with their effort


@dataclass(frozen=True)
class Figure:
    """A figure before or after a correction. `value` is None for a period that was not counted."""

    value: float | None
    is_partial: bool = False

    def in_words(self) -> Message:
        if self.value is None:
            return Message("not counted")
        number = Message("{n:,.0f}" if self.value == round(self.value) else "{n:,.2f}", n=self.value)
        return Message("at least {n}", n=number) if self.is_partial else number


@dataclass(frozen=True)
class Correction:
    """One corrected figure. `source` is a site or a fishery, and `column` is count, effort, kept or released."""

    source: str
    size_class: str
    start: date
    end: date
    column: str
    old: Figure
    new: Figure
