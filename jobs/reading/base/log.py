"""What a reading has to tell the user besides its rows."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

import pandas as pd

from forecasts.core.messages import Message, either
from jobs.reading.base.options import NO_OPTIONS, OPTIONS, ReadOptions
from jobs.reading.base.sheet import Sheet, listed
from jobs.reading.base.table import Measure, Table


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
    """`sheets`, `headed` and `understood` are how far the reading got: to show a person, even after a refusal.

    `understood` has each table by its number, with its measures once those are chosen.
    """

    options: ReadOptions = NO_OPTIONS
    follows_recipe: bool = False
    sheets: list[Sheet] = field(default_factory=list)
    headed: list[Table] = field(default_factory=list)
    understood: dict[int, tuple[Table, list[Measure] | None]] = field(default_factory=dict)
    lowest: pd.DataFrame | None = None  # of covariates: the lowest temperature of each day that has several
    _settled: dict[str, list[str]] = field(default_factory=dict)
    first_totals: list[FirstCumulativeTotal] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    skipped: list[Message] = field(default_factory=list)

    def settle(self, key: str, value: str) -> None:
        """Note an option's value that the cells have shown, so that the recipe need not work it out again."""
        if value not in self._settled.setdefault(key, []):
            self._settled[key].append(value)

    def settled(self) -> ReadOptions:
        """An option that was settled two ways in one file stays open."""
        lists = {key: values for key, values in self._settled.items() if OPTIONS[key].is_list}
        return ReadOptions.from_mapping({key: own[0] for key, own in self._settled.items() if len(own) == 1} | lists)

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
