"""Make sure that an unrecognised column of fish is not dropped in favour of a smaller, recognised column."""

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import SEA_AGES
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold
from jobs.reading.layouts.strays import SUBSET, may_be_more_fish, not_like_the_others

FEWEST_ROW_NUMBERS = 4  # a judgement


def check_strays(table: Table, chosen: list[Column], roles: tuple[str, ...]) -> None:
    """Refuse an unread column of whole numbers, in one of `roles`, beside size classes, a species or a catch."""
    classes = {column.heading.size_class for column in chosen} - {None}
    salmon = any(column.heading.salmon for column in chosen)
    if not (classes or salmon or "kept" in roles or any(column.heading.is_species for column in chosen)):
        return
    doubtful = [column for column in table.having(*roles) if column not in chosen and may_be_more_fish(column, classes)]
    if not doubtful or (table.fish_list and "kept" not in roles):
        return
    read = np.nansum([part.rough_values() for column in chosen for part in column.parts], axis=0)
    strays = [column for column in doubtful if not _accounted_for(table, column, chosen, read)]
    summed = np.nansum([column.rough_values() for column in strays], axis=0)
    if not strays or (len(strays) > 1 and chosen[0].heading.total and np.allclose(summed, read)):
        return
    if not (classes or salmon):
        raise InputError(
            Message(
                "{name} has figures under both '{column}' and '{read}'. Choose the column of counts with "
                "{count_column}.",
                name=table.sheet.name,
                column=strays[0].name,
                read=chosen[0].name,
                count_column=table.choice_of("count_column", [*chosen, *strays]),
            ).coded("which_count")
        )
    raise InputError(
        Message(
            "{name} has figures under '{column}', which would be left out. If they are more fish of the run, give "
            "their size class, as in {as_large} (or small, adult, jack), and also use {add} if two columns then share "
            "a class. If not, use {ignore}.",
            name=table.sheet.name,
            column=strays[0].name,
            as_large=read_as(strays[0].name, "large"),
            add=option("duplicates", "add"),
            ignore=read_as(strays[0].name, "ignore"),
        ).coded("stray_figures")
    )


def check_every_period(table: Table, across: list[Column], chosen: list[Column]) -> None:
    """Refuse a year or a month whose only figures are in a kind of column that is left out for the other years too."""
    read = {(column.heading.year, column.heading.month) for column in chosen if column.filled().any()}
    kinds = [(column.heading.rest, column.heading.cumulative) for column in across]
    for column, kind in zip(across, kinds, strict=True):
        has_fish = (column.rough_values() > 0).any()
        if (column.heading.year, column.heading.month) not in read and kinds.count(kind) > 1 and has_fish:
            raise not_like_the_others(table, column)


def _is_sea_age(column: Column) -> bool:
    return column.heading.size_class in SEA_AGES and column.heading.is_daily_count and not column.heading.rest


def _accounted_for(table: Table, column: Column, chosen: list[Column], read: np.ndarray) -> bool:
    """Return whether an unread column is part of the fish read, numbers the rows, or is outside the file's total."""
    values = column.rough_values()
    if SUBSET.search(column.heading.rest) and np.nansum(values) <= read.sum():
        return True
    if column.heading.size_class == "adult":
        return not (values > read).any()
    if column.heading.size_class in SEA_AGES:
        ages = np.nansum([other.rough_values() for other in table.columns if _is_sea_age(other)], axis=0)
        return any(not (ages > other.rough_values()).any() for other in chosen if other.heading.size_class == "large")
    given = values[~np.isnan(values)]
    if (np.diff(given) == 1).all() and (column.position == 0 or len(given) >= FEWEST_ROW_NUMBERS):
        return True
    totals = [
        total.rough_values() for total in table.columns if fold(total.heading.text) in ("total", "totals", "totaux")
    ]
    return bool((values > 0).any()) and any((total == read)[values > 0].all() for total in totals)
