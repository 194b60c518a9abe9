"""Collect what the reader has to tell the user about a file, besides its rows."""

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
    """A season's first total to date in a file. Its row holds the whole total, part of which may already be stored."""

    line: int
    site: str  # or fishery
    size_class: str
    day: date
    column: str


@dataclass
class ReadLog:
    """The warnings, skipped items and progress of one attempt to read a file.

    `sheets`, `headed` and `understood` record how far the reader got, so that it can be shown even after a refusal.
    `understood` holds each table by its number, with its measures once they are chosen.
    """

    options: ReadOptions = NO_OPTIONS
    follows_recipe: bool = False
    sheets: list[Sheet] = field(default_factory=list)
    headed: list[Table] = field(default_factory=list)
    understood: dict[int, tuple[Table, list[Measure] | None]] = field(default_factory=dict)
    lowest: pd.DataFrame | None = None  # for covariates, the lowest temperature of each day that has several
    _settled: dict[str, list[str]] = field(default_factory=dict)
    first_totals: list[FirstCumulativeTotal] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    skipped: list[Message] = field(default_factory=list)

    def settle(self, key: str, value: str) -> None:
        """Record an option's value that the cells have shown, so that the recipe need not work it out again."""
        if value not in self._settled.setdefault(key, []):
            self._settled[key].append(value)

    def settled(self) -> ReadOptions:
        """Return the options that the cells settled. An option settled in two ways in one file is left unset."""
        lists = {key: values for key, values in self._settled.items() if OPTIONS[key].is_list}
        single = {key: values[0] for key, values in self._settled.items() if len(values) == 1}
        return ReadOptions.from_mapping(single | lists)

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
            by_line = Message("Skipped {what}: {n:,} ({n:line|lines} {lines}).", **values)
            self.skip(either(terminal=by_line, page=Message("Skipped {what}: {n:,} ({n:row|rows} {lines}).", **values)))
        else:
            self.skip(Message("Skipped {what}: {n:,} (sheet '{sheet}', {n:row|rows} {lines}).", sheet=sheet, **values))
