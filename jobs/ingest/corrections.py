"""A stored figure and the one that replaces it, for the sender to see."""

from dataclasses import dataclass
from datetime import date

from forecasts.core.messages import Message

MOST_SHOWN = 30  # a judgement: a week of two size classes with their effort, and more


@dataclass(frozen=True)
class Figure:
    """`value` is None for a span not counted."""

    value: float | None
    is_partial: bool = False

    def in_words(self) -> Message:
        if self.value is None:
            return Message("not counted")
        number = Message("{n:,.0f}" if self.value == round(self.value) else "{n:,.2f}", n=self.value)
        return Message("at least {n}", n=number) if self.is_partial else number


@dataclass(frozen=True)
class Correction:
    """`source` is a site or a fishery, and `column` one of count, effort, kept and released."""

    source: str
    size_class: str
    start: date
    end: date
    column: str
    old: Figure
    new: Figure
