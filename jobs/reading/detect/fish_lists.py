"""Detect a table that has a row for each fish, and not for each day."""

import re
from dataclasses import replace

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import DAILY_ROLES
from jobs.reading.base.date_text import TIME
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold
from jobs.reading.layouts.fish_lists import MEASURED, about_one_fish

MOSTLY = 2 / 3  # the share of a list's rows that are a single fish


COUNT_ROLES = ("count", "total", "kept", "released", "value", "returns", "spawners")


def find_fish_list(table: Table, options: ReadOptions, log: ReadLog) -> tuple[Table, bool, list[Column]]:
    """Return the table without any columns of row numbers, whether it lists fish, and if so its columns of counts."""
    if options.each_row == "count" or options.kind in ("annual", "covariates") or not table.first(*DAILY_ROLES):
        return table, False, []
    fish_columns = about_one_fish(table)
    measured = any(column.heading.role in MEASURED for column in fish_columns)
    named = table.named(options.count_column or "")
    figures = [column for column in table.having(*COUNT_ROLES, "other") if _may_be_fish(column)]
    if options.each_row == "fish" and not named:
        return table.ignoring(figures), True, []
    serials = [column for column in figures if fish_columns and column not in named and _numbers_rows(column, measured)]
    figures = [column for column in figures if column not in serials]
    counts = named or [column for column in figures if column.heading.role != "other" or column.heading.is_number]
    if counts:
        return (
            (table.ignoring(serials), True, counts) if _are_single(table, counts, fish_columns) else (table, False, [])
        )
    if options.count_column or not fish_columns or table.first("weight") not in (None, *fish_columns):
        return table, False, []
    if figures and measured:
        if len(figures) > 1 or _has_several_a_day(table) or table.first("time"):
            raise InputError(_count_or_fish(table, figures[0]))
        log.warn(_count_or_fish(table, figures[0]))
    of_a_gauge = table.first("covariate") and all(column.heading.role == "part" for column in fish_columns)
    if figures or of_a_gauge or not (measured or table.first("angler", "time") or _has_several_a_day(table)):
        return table, False, []
    return table.ignoring(serials), True, []


def _may_be_fish(column: Column) -> bool:
    heading = column.heading
    if heading.role != "other" or heading.is_species:
        return column.is_numeric or not column.filled().any() or not heading.rest
    values = column.rough_values()
    whole = column.is_numeric and not (values % 1 > 0).any()
    return whole and bool(heading.text) and not (heading.is_code or heading.is_detail)


def _numbers_rows(column: Column, measured: bool) -> bool:
    """Return whether the figures go 1, 2, 3..., perhaps starting again each day or hour."""
    numbered = re.search(r"^(no|total|.+ (no|number))$|^n de", fold(column.heading.text)) or column.name == "#"
    values = column.rough_values()
    values = values[~np.isnan(values)]
    rises = np.diff(values) == 1
    steady = np.count_nonzero(rises[1:] & rises[:-1])
    enough = (measured and numbered and rises.any()) or (steady and (measured or numbered))
    return bool(enough and (rises | (values[1:] == 1)).all())


def _has_several_a_day(table: Table) -> bool:
    return table.repeats(table.having(*DAILY_ROLES, "year", "month")) or ":" in table.having(*DAILY_ROLES)[0].cells[0]


def _are_single(table: Table, counts: list[Column], fish_columns: list[Column]) -> bool:
    """Return whether the counts are of single fish: all of them, or most of them if the rows are timed or measured."""
    values = np.array([column.rough_values() for column in counts])
    if np.nanmin(np.abs(values), initial=np.inf, where=values != 0) != 1 or any(column.plus for column in counts):
        return False
    fish = np.nansum(np.abs(values), axis=0)[~np.isnan(values).all(axis=0)]
    roles = {column.heading.role for column in fish_columns}
    timed = table.first("time") or ":" in table.having(*DAILY_ROLES)[0].cells[0]
    if roles.intersection(MEASURED) or (timed and "direction" in roles):
        return bool(np.mean(fish[fish > 0] == 1) >= MOSTLY)
    return bool((fish_columns or timed or len(counts) > 1) and (fish == 1).all()) and _repeats_labels(table)


def _repeats_labels(table: Table) -> bool:
    """Return whether some rows share their day, site and size class."""
    labels = table.having(*DAILY_ROLES, "year", "month", "site", "place", "size_class", "fishery")
    return table.repeats(
        [replace(column, cells=column.cells.renamed(lambda text: TIME.sub("", text))) for column in labels]
    )


def _count_or_fish(table: Table, column: Column) -> Message:
    return Message(
        "{name} seems to list one fish in each row, but has whole numbers under '{column}'. If those are numbers of "
        "fish, use {count_column}. If not, use {fish}.",
        name=table.sheet.name,
        column=column.name,
        count_column=option("count_column", table.address(column)),
        fish=option("each_row", "fish"),
    ).coded("count_or_fish", "grave")
