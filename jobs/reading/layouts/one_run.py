"""Keep only the rows of one run: the rows that --where chooses, for one species and one river."""

import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import looks_like_number
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import NO_FISH, OTHER_STAGE, SALMON, fold, is_not_counted, is_sum

RIVER = re.compile(r"\b(river|riviere|stream|cours d eau)\b")


def conditions(options: ReadOptions) -> dict[str, list[str]]:
    """Return the values that --where asks for, by column. Values given for the same column are alternatives."""
    wanted = defaultdict(list)
    for condition in options.where:
        name, _, value = condition.partition("=")
        wanted[name.strip().casefold()].append(value.strip())
    return wanted


def is_chosen(table: Table, column: Column, options: ReadOptions) -> bool:
    return any(column in table.named(name) for name in conditions(options))


def matching(tables: list[Table], options: ReadOptions, log: ReadLog) -> list[Table]:
    for name, values in conditions(options).items():
        tables = _where(tables, name, values, log)
    for table in tables:
        for column in table.having("species") + _stages(table) + _rivers(table):
            if not is_chosen(table, column, options):
                _check_one_value(table, column, tables)
    return tables


def _where(tables: list[Table], name: str, values: list[str], log: ReadLog) -> list[Table]:
    kept, seen = [], {}
    for table in tables:
        column = table.called(name)
        seen.update(dict.fromkeys(column.cells.texts))
        passes = is_among(column, values)
        what = Message("rows whose {column} is not {values}", column=column.name, values=listed(values))
        log.skip_lines(what, table.lines[~passes], table.sheet.tab)
        kept += [table.take(np.flatnonzero(passes))] if passes.any() else []
    if not kept:
        raise InputError(
            Message(
                "No row of {file} has {column}={values}. The column holds: {known}. Choose one with {where}.",
                file=tables[0].sheet.name,
                column=column.name,
                values=listed(values),
                known=listed(filter(None, seen)),
                where=table.choice_of_rows(column, seen),
            ).coded("no_row_matches")
        )
    return kept


def is_among(column: Column, values: list[str]) -> np.ndarray:
    folded = {_plain(value) for value in values}
    return column.cells.map(lambda text: _plain(text) in folded)


def _stages(table: Table) -> list[Column]:
    return [column for column in table.having("size_class") if any(map(_is_other_stage, column.cells.texts))]


def _rivers(table: Table) -> list[Column]:
    """Return the columns of rivers that share a site's name, because "Fence" on two rivers is not one site."""
    places = [column for column in table.having("site", "place") if len(column.cells.texts) > 1]
    return [
        river
        for river in places[1:]
        if RIVER.search(fold(river.name))
        and len(np.unique(places[0].cells.codes * len(river.cells.texts) + river.cells.codes))
        > len(places[0].cells.texts)
    ]


def run_names(texts: Iterable[str]) -> dict[str, str]:
    """Return the species or runs that these cells name, keyed by their folded form."""
    names = {fold(text): text for text in texts if not (is_not_counted(text) or is_sum(text))}
    return {folded: text for folded, text in names.items() if not NO_FISH.fullmatch(folded)}


def _check_one_value(table: Table, column: Column, tables: list[Table]) -> None:
    texts = [text for other in tables for same in other.named(column.heading.text) for text in same.cells.texts]
    if len(names := run_names(texts)) > 1:
        likeliest = min(names, key=lambda name: (_is_other_stage(name), not SALMON.search(name)))
        raise InputError(
            Message(
                "{name} holds more than one {column}: {known}. Choose one with {where}. If several belong to the run, "
                "choose each of them.",
                name=table.sheet.name,
                column=column.name,
                known=listed(names.values()),
                where=table.choice_of_rows(column, names.values(), names[likeliest]),
            ).coded("several_runs")
        )


def _is_other_stage(text: str) -> bool:
    return bool(OTHER_STAGE.search(fold(text)))


def _plain(text: str) -> str:
    """Return text for comparing. Names lose their case and accents, but numbers and lone signs are unchanged."""
    return text if looks_like_number(text) or text in ("+", "-") else fold(text)
