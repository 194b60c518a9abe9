"""Explain how each column was read, and why. After a refusal, the explanation goes as far as the reader got."""

from dataclasses import dataclass

import numpy as np

from forecasts.core.messages import Message
from jobs.reading.base.column_roles import FISH_ROLES, Heading
from jobs.reading.base.log import ReadLog
from jobs.reading.base.meanings import LABELS, MEANINGS, TIMES
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import Sheet
from jobs.reading.base.table import Column, Measure, Table
from jobs.reading.base.units import HOURS
from jobs.reading.base.vocabulary import fold
from jobs.reading.layouts.one_run import conditions, is_among
from jobs.reading.rows.crew_columns import CREW_COLUMNS

NOT_USED, UNDECIDED = Message("not used"), Message("not decided")
# The name of a role in the pages' menus, where it differs from the role's own name.
MEANING_OF_ROLE = {
    "day_of_year": "julian",
    "iso_week": "week",
    "standard_week": "week",
    "place": "site",
    "angler": "part",
    "hours": "hours counted",
}
HEEDED = ("direction", "fate", "species", "hours", "part", "time", "angler")  # used, but not as figures or labels
WHY = {
    "option": Message("You chose this."),
    "recipe": Message("The recipe says so."),
    "header": Message("Its header says so."),
    "cells": Message("This is a guess from its cells."),
    "only": Message("This is a guess, because no other column fits better."),
    "unused": Message("Nothing from this column is stored."),
    "open": Message("Its meaning has not been decided yet."),
}


@dataclass(frozen=True)
class Explained:
    """How one column was read. `meaning` is a key of `MEANINGS` if any fits, and `source` is a key of `WHY`."""

    position: int
    name: str
    address: str
    words: str
    source: str
    meaning: str = ""

    @property
    def why(self) -> Message:
        return WHY[self.source]

    @property
    def is_guess(self) -> bool:
        return self.source in ("cells", "only")


def explain(table: Table, options: ReadOptions, log: ReadLog) -> list[Explained]:
    """Explain each column of a table, which must be one of the tables in `log.headed`."""
    understood, measures = log.understood.get(table.number, (table, None))
    wholes = {part.position: column for column in understood.columns for part in column.parts}
    wholes |= {column.position: column for column in understood.columns}
    named = {column for name in (options.count_column or "").split(",") for column in table.named(name)}
    explained = []
    for column in table.columns:
        if column.position is None:
            continue
        meaning, words, source = _use(column, wholes.get(column.position), understood, measures)
        is_named = column in named or column in table.named(options.date_column or "")
        if column.heading.renamed or is_named or (source == "only" and options.count_column):
            source = "option"
        if log.follows_recipe and source != "unused":
            source = "recipe"
        explained.append(Explained(column.position, column.name, table.address(column), words, source, meaning))
    return explained


def _use(column: Column, whole: Column | None, table: Table, measures: list[Measure] | None) -> tuple[str, str, str]:
    """Return the column's meaning as a key and in words, and the source of that meaning."""
    if whole is None:
        is_crews = fold(column.name).replace(" ", "_") in CREW_COLUMNS
        return (
            "",
            Message("the crew's note") if is_crews else Message("figures for {period}", period=column.name),
            "header",
        )
    role = whole.heading.role
    for measure in measures or ():
        if measure.effort and measure.effort.key == whole.key:
            key = "effort (hours)" if whole.heading.unit.name in HOURS else "effort"
            return key, MEANINGS[key], "header"
        if measure.column.key == whole.key and measure.column.heading.role == role:
            key, words = _figures(measure, column)
            is_plain = role not in ("other", "value") and (not whole.heading.rest or whole.heading.is_species)
            return key, words, "header" if is_plain else "only"
    key = MEANING_OF_ROLE.get(role, role.replace("_", " "))
    key = f"length ({whole.heading.unit.name})" if role == "length" else key
    is_heeded = role in HEEDED or (table.fish_list and role in ("length", "tag", "size_class"))
    if measures is None and (role in FISH_ROLES or role == "effort") and whole.is_numeric:
        return "", UNDECIDED, "open"
    if not is_heeded and (
        whole in table.unread or (measures is None and key not in TIMES | LABELS) or role == "ignore"
    ):
        return "", NOT_USED, "unused"
    words = MEANINGS.get(key) or (Message("length") if role == "length" else Message("name of each figure"))
    return key * (key in MEANINGS), words, "header" if role == column.heading.role else "cells"


def _figures(measure: Measure, column: Column) -> tuple[str, str]:
    meaning, key = measure.column.heading, measure.quantity or "value"
    if key == "count":
        key = meaning.size_class or ("cumulative" if meaning.cumulative else key)
    words: str = MEANINGS.get(key, key)
    asides = [
        MEANINGS.get(meaning.size_class, meaning.size_class) if meaning.size_class not in (None, key) else None,
        Message("to date") if meaning.cumulative and key != "cumulative" else None,
        Message("at {site}", site=measure.site) if measure.site else None,
        str(meaning.year or ""),
        Message("times {scale:,.0f}", scale=meaning.unit.scale) if meaning.unit.scale > 1 else None,
    ]
    if column.position in [part.position for part in measure.column.minus]:
        asides.append(Message("subtracted"))
    elif measure.column.plus:
        asides.append(Message("added up"))
    for aside in filter(None, asides):
        words = Message("{text}, {aside}", text=words, aside=aside)
    return key * (key in MEANINGS), words


def unheaded(sheet: Sheet) -> Table:
    """Return a table for a sheet in which no header was found. Its columns are known only by their places."""
    rows = np.flatnonzero(np.any([cells.map(bool) for cells in sheet.columns], axis=0))
    columns = [Column(Heading(""), cells.take(rows), at) for at, cells in enumerate(sheet.columns)]
    return Table(sheet, columns, sheet.lines[rows], rows * 0, rows * 0)


def left_out_rows(table: Table, options: ReadOptions) -> np.ndarray:
    """Return which of a table's rows the `where` option leaves out."""
    left_out = np.zeros(len(table), bool)
    for name, values in conditions(options).items():
        for column in table.named(name)[:1]:
            left_out |= ~is_among(column, values)
    return left_out
