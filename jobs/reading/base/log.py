"""What a reading has to tell the user besides its rows."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from forecasts.core.messages import Message, either
from jobs.reading.base.sheet import listed


@dataclass(frozen=True)
class FirstCumulativeTotal:
    """A season's first total to date in a file. Its row holds the whole total, some of which may be stored already."""

    line: int
    site: str  # or fishery
    size_class: str
    day: date
    column: str


@dataclass
class ReadLog:
    first_totals: list[FirstCumulativeTotal] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    skipped: list[Message] = field(default_factory=list)

    def warn(self, message: Message) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def skip(self, message: Message) -> None:
        if message not in self.skipped:
            self.skipped.append(message)

    def skip_lines(self, what: Message, lines: Iterable[int], sheet: str | None = None) -> None:
        distinct = sorted({int(line) for line in lines})
        if not distinct:
            return
        values = {"what": what, "n": len(distinct), "lines": listed(distinct[:7], 6)}
        if sheet is None:
            by_line = Message("Skipped {what}: {n:,} (line {lines}).", **values)
            self.skip(either(terminal=by_line, page=Message("Skipped {what}: {n:,} (row {lines}).", **values)))
        else:
            self.skip(Message("Skipped {what}: {n:,} (sheet '{sheet}', row {lines}).", sheet=sheet, **values))
