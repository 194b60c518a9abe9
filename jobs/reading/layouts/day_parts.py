"""Add up hours, shifts or halves of the day that run across the columns, to give the day's count."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import heading
from jobs.reading.base.date_text import parse_year
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import CLOCK, TIMES_OF_DAY, fold, is_not_counted

HOUR = r"(?:[01]?\d|2[0-4])"
MOMENT = rf"(?:{CLOCK}|{HOUR}(?:00|15|30|45|59)|{HOUR})"
LEAD = r"(?:hours?|hr|h|heures?|p[eé]riode?|shift|quart|set|lift|lev[eé]e|check)"
# These are in order of certainty. A bare number could also be a trap or an age, so bare numbers are taken as hours only
# when there are many in a row.
PLAIN = re.compile(
    rf"(?<!\S)(?:(?:{LEAD} ?)?(?:{MOMENT} ?(?:-|–|to|à) ?{MOMENT}|{CLOCK}|0\d[03]0)|{LEAD} ?{MOMENT}"
    rf"|{TIMES_OF_DAY})(?!\S)",
    re.IGNORECASE,
)
BARE = re.compile(rf"(?<!\S)x?({HOUR}(?:00)?)(?:\.0)?(?!\S)", re.IGNORECASE)
FEWEST_BARE, FEWEST_BARE_NAMED = 6, 12  # judgements: for "0,1,2...", and for "Left 0,Left 1..."
ADDED_ROLES = ("count", "other", "kept", "released")


def names_hours(cells: Sequence[str]) -> bool:
    """Return whether a row's figures are hours of the day in order, in which case the row may be a header."""
    figures = [text for text in cells if text[:1].isdigit()]
    if len(figures) < 2 or not all(PLAIN.fullmatch(text) or BARE.fullmatch(text) for text in figures):
        return False
    hours = [int(text) for text in figures if text.isdigit()]
    return set(np.diff(hours).tolist()) <= {1, 2, 3, 4, 6, 8, 12, -23, *range(100, 1300, 100), -2300}


def with_days_added_up(table: Table, options: ReadOptions, log: ReadLog) -> Table:
    """Join each group of parts of the day into one column: "AM grilse" and "PM grilse" give "grilse"."""
    named = {column for name in (options.count_column or "").split(",") for column in table.named(name)}
    for fish, parts in _groups(table).items():
        meaning = heading(fish or "count", options)
        if meaning.role not in ADDED_ROLES or meaning.is_detail or named.intersection(parts):
            continue
        added = replace(parts[0], heading=replace(meaning, unit=parts[0].heading.unit), plus=tuple(parts[1:]))
        if not (meaning.cumulative or parts[0].heading.role in ("weight", "covariate")):
            table = _beside_stated_total(table, parts, added, named, log)
    return table


def _groups(table: Table) -> dict[str, list[Column]]:
    """Group the columns that differ only in their part of the day, keyed by the rest of their headers."""
    parts_by_fish: dict[str, dict[Column, re.Match[str]]] = defaultdict(dict)
    for column in table.columns:
        text = re.sub(r"[_()]|(?<=[a-z]{2})(?=\d)", " ", column.heading.text)
        part, is_season = PLAIN.search(text) or BARE.search(text), "-" in text and parse_year(text)
        if part and not (column.heading.renamed or is_season or _holds_words(column)):
            parts_by_fish[" ".join(text.replace(part[0], " ", 1).split())][column] = part
    groups = {}
    for fish, parts in parts_by_fish.items():
        part_names = {fold(part[0]) for part in parts.values()}
        if not part_names & {"night", "nuit"} or part_names & {
            "am",
            "morning",
            "matin",
        }:  # "Day" then means the day of the month
            parts = {column: part for column, part in parts.items() if fold(part[0]) not in ("day", "jour")}
        bare = [int(part[1]) for part in parts.values() if part.re is BARE]
        if len(parts) >= 2 and (len(bare) < len(parts) or _are_hours(bare, fish)):
            groups[fish] = list(parts)
    return groups


def _holds_words(column: Column) -> bool:
    return not any(re.search(r"\d", text) or is_not_counted(text) for text in filter(None, column.cells.texts)) and any(
        column.cells.texts
    )


def _are_hours(numbers: list[int], fish: str) -> bool:
    hours = [number // 100 for number in numbers] if max(numbers) > 24 else numbers
    steps = set((np.diff(hours) % 24).tolist())
    whole_day = len(steps) == 1 and min(steps) * len(hours) == 24 and len(hours) > 2
    return min(hours) <= 12 and (whole_day or len(hours) >= (FEWEST_BARE_NAMED if fish else FEWEST_BARE))


def _beside_stated_total(table: Table, parts: list[Column], added: Column, named: set[Column], log: ReadLog) -> Table:
    """Join the parts of the day, and check their sum against any figure that the table gives for the whole day."""
    joined = table.joining(parts, added)
    same_fish = [
        column
        for column in joined.having("total", "count")
        if column is not added
        and column.is_numeric
        and not column.heading.cumulative
        and (column.heading.rest, column.heading.size_class) == (added.heading.rest, added.heading.size_class)
    ]
    if not same_fish:
        return joined
    stated = next((column for column in same_fish if column in named), same_fish[0])
    stated_values, summed = stated.rough_values(), np.nansum([part.rough_values() for part in parts], axis=0)
    differs = np.abs(stated_values - summed) > 0.5
    if stated in named or (stated.heading.role == "count" and not stated.heading.total):
        return table.ignoring(parts)
    if 2 * differs.sum() > np.count_nonzero(stated_values > 0):
        raise InputError(
            Message(
                "{place}: '{column}' is not the sum of the day's parts. If it is the day's estimate, use "
                "{count_column}. To add up the parts, use {ignore}.",
                place=table.place(int(differs.argmax())),
                column=stated.name,
                count_column=option("count_column", table.address(stated)),
                ignore=read_as(table.address(stated), "ignore"),
            ).coded("parts_or_estimate")
        )
    if differs.any():
        log.warn(
            Message(
                "{place}: the day's parts do not add up to '{column}'. This affects {n:,} {n:row|rows}. The sum of the "
                "parts was used, so check them.",
                place=table.place(int(differs.argmax())),
                column=stated.name,
                n=int(differs.sum()),
            ).coded("parts_miss_total")
        )
    return joined.swap(stated, stated.with_role("ignore"))
