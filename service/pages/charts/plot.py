"""A chart's shapes and labels, placed in percent of its area: it stretches to any width, and its text does not."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from flask_babel import format_date

from forecasts.core.messages import Message
from service.pages.display import formats
from service.pages.display.language import local
from service.pages.display.table import DisplayTable

# A line of text and one of its letters on a phone, in percent of the area.
LINE, LETTER = 7.0, 2.3


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    title: str = ""

    def percent(self, value: float) -> float:
        return round(100 * (value - self.low) / ((self.high - self.low) or 1), 2)


def amounts(high: float, title: str, low: float = 0) -> Axis:
    high = max(high, low + 4)
    step = _step(high - low)
    first, last = math.floor(low / step), math.ceil(high / step)
    unit = formats.MILLION if step >= formats.MILLION / 10 else 1
    ticks = [(n * step, formats.number(n * step / unit)) for n in range(first, last + 1)]
    return Axis(first * step, last * step, ticks, Message("{fish} (millions)", fish=title) if unit > 1 else title)


def chances(title: str) -> Axis:
    return Axis(0, 1, [(n / 4, formats.share(n / 4)) for n in range(5)], title)


def years(first: int, last: int) -> Axis:
    step = int(_step(max(last - first, 4)))
    return Axis(first - 0.7, last + 0.7, [(year, str(year)) for year in range(first, last + 1) if year % step == 0])


def days(first: date, last: date) -> Axis:
    """An axis of dates, whose values are date ordinals."""
    every = [first + timedelta(n) for n in range((last - first).days + 1)]
    marked, pattern = [day for day in every if day.day == 1], "MMM"
    if len(marked) < 3:
        marked, pattern = every[::7], local(Message("MMM d"))
    ticks = [(day.toordinal(), format_date(day, pattern)) for day in marked[:: math.ceil(len(marked) / 6)]]
    return Axis(first.toordinal(), last.toordinal(), ticks)


def short_day(day: date) -> str:
    """Format a date as "Jul 15", for an axis or a narrow cell."""
    return format_date(day, local(Message("MMM d"))).replace(" ", "\N{NO-BREAK SPACE}")


def _step(span: float) -> float:
    power = 10 ** math.floor(math.log10(span / 5))
    return max(1, next(power * n for n in (1, 2, 5, 10) if span / (power * n) <= 5))


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    text: str
    style: str
    anchor: str

    def covers(self, other: "Label") -> bool:
        (a, b), (c, d) = self.extent(), other.extent()
        return abs(self.y - other.y) < LINE - 0.1 and a < d and c < b

    def extent(self) -> tuple[float, float]:
        width = LETTER * (len(self.text) + 2)
        return (self.x, self.x + width) if self.anchor == "start" else (self.x - width, self.x)


@dataclass
class Plot:
    """A chart. Its text alternative is the `note`, which says what it shows, and the `table` of its figures."""

    title: str
    note: Sequence[str]
    x: Axis
    y: Axis
    table: DisplayTable
    paths: list[tuple[str, str]] = field(default_factory=list)
    dots: list[tuple[str, float, float]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def line(self, xs: Iterable[float], ys: Iterable[float], style: str) -> None:
        if points := self._points(xs, ys):
            self.paths.append((f"line {style}", "M" + "L".join(points)))

    def band(self, xs: Sequence[float], lows: Iterable[float], highs: Iterable[float], style: str) -> None:
        if points := self._points(xs, highs) + self._points(xs, lows)[::-1]:
            self.paths.append((style, "M" + "L".join(points) + "Z"))

    def dot(self, x: float, y: float, style: str) -> None:
        self.dots.append((style, *self._place(x, y)))

    def level(self, y: float, text: str, style: str, label_below: bool = False) -> None:
        self.line((self.x.low, self.x.high), (y, y), style)
        self.label(self.x.low, y, text, style, below=label_below)

    def label(self, x: float, y: float, text: str, style: str, anchor: str = "start", below: bool = False) -> None:
        """Put a label just above or below a point. If it does not fit, move it to the other side or to another line."""
        (left, top), text = self._place(x, y), local(text)
        top += 8.5 * below
        start, end = Label(left, top, text, style, anchor).extent()
        anchor = "end" if end > 100 and left > 50 else "start" if start < 0 and left < 50 else anchor
        options = [Label(left, round(top - 2.5 + n * LINE, 2), text, style, anchor) for n in (0, -1, 1.3, -2, 2.3, -3)]
        free = (new for new in options if -3 <= new.y <= 99 and not any(new.covers(old) for old in self.labels))
        self.labels.append(next(free, options[0]))

    def fits_after(self, x: float, text: str) -> bool:
        return Label(self.x.percent(x), 0, local(text), "", "start").extent()[1] <= 100

    def _place(self, x: float, y: float) -> tuple[float, float]:
        return min(max(self.x.percent(x), 0), 100), round(100 - min(max(self.y.percent(y), 0), 100), 2)

    def _points(self, xs: Iterable[float], ys: Iterable[float]) -> list[str]:
        pairs = zip(xs, ys, strict=True)
        return [f"{self.x.percent(x):.1f} {100 - self.y.percent(y):.1f}" for x, y in pairs if math.isfinite(y)]
