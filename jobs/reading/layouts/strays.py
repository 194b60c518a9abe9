"""A column of fish that the reader does not know must not be dropped for a lesser one that it does."""

import re

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.numbers import readings
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import BYCATCH, MONTHS, fold
from jobs.reading.layouts.count_columns import SEA_AGES

NOT_THE_RUN = re.compile(
    r"\b(weather|meteo|air|water|eau|clouds?|sky|moon|lune|ph|visibility|clarity|pressure|stage|gates?"
    r"|hours?|hrs?|heures?|time|minutes?|days?|sets?|lifts?|nets|boats?|anglers?|pecheurs?|licen[cs]es?|permits?|cpue"
    r"|rate|id|code|row|line|page|week|wk|last|previous|goal|target|objectif|forecast"
    rf"|mort(s|e?s?|alit\w+)|dead|carcass\w*|(other|autres?) (species|especes?)|bycatch|seals?|otters?|{BYCATCH})\b"
)
SUBSET = re.compile(
    r"\b((un|ad ?)?clip\w*|adipose|(un)?tag\w*|(un)?mark\w*|marquee?s?|etiquet\w+|recap\w*|hatchery|wild|sauvages?"
    r"|farm\w*|aquaculture|escapees?|sampled?|samples|scales?|brood\w*|lice|scar\w*|injur\w+|wounds?|of which|dont)\b"
)
BEYOND = re.compile(r"\b(very|extra|x|tres|unknown|unsized)\b")
FEWEST_ROW_NUMBERS = 4  # a judgement


def check_strays(table: Table, chosen: list[Column], roles: tuple[str, ...]) -> None:
    """Refuse an unread column of whole numbers, in one of `roles`, beside size classes, a species or a catch."""
    classes = {column.heading.size_class for column in chosen} - {None}
    salmon = any(column.heading.salmon for column in chosen)
    if not (classes or salmon or "kept" in roles or any(column.heading.is_species for column in chosen)):
        return
    doubtful = [column for column in table.having(*roles) if column not in chosen and _unknown(column, classes)]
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
                "{name} has figures under '{column}' as well as '{read}'. Choose the count with {count_column}.",
                name=table.sheet.name,
                column=strays[0].name,
                read=chosen[0].name,
                count_column=table.choice_of("count_column", [*chosen, *strays]),
            ).coded("which_count")
        )
    raise InputError(
        Message(
            "{name} has figures under '{column}', which would be left out. If they are more fish of the run, give "
            "their class, as in {as_large} (or small, adult, jack), with {add} where columns share a class. If not, "
            "use {ignore}.",
            name=table.sheet.name,
            column=strays[0].name,
            as_large=read_as(strays[0].name, "large"),
            add=option("duplicates", "add"),
            ignore=read_as(strays[0].name, "ignore"),
        ).coded("stray_figures")
    )


def check_among(table: Table, across: list[Column]) -> None:
    """Refuse a column of figures that stands with those for years, months or days, under a header that is none."""
    places = [column.position or 0 for column in across]
    for column in table.having("other", "count"):
        words, at = column.heading.rest, column.position or 0
        timely = re.search(r"\d", words) or MONTHS.keys() & set(words.split())
        among = min(places) < at < max(places) or (timely and min(places) - 1 <= at <= max(places) + 1)
        if column not in across and at and among and _unknown(column, set()):
            raise _not_like_the_others(table, column)


def check_every_period(table: Table, across: list[Column], chosen: list[Column]) -> None:
    """Refuse a year or a month whose figures are only in a column that is passed over for the other years too."""
    read = {(column.heading.year, column.heading.month) for column in chosen if column.filled().any()}
    kinds = [(column.heading.rest, column.heading.cumulative) for column in across]
    for column, kind in zip(across, kinds, strict=True):
        has_fish = (column.rough_values() > 0).any()
        if (column.heading.year, column.heading.month) not in read and kinds.count(kind) > 1 and has_fish:
            raise _not_like_the_others(table, column)


def _not_like_the_others(table: Table, column: Column) -> InputError:
    return InputError(
        Message(
            "{name} has figures under '{column}', among columns for years, months, weeks or days. Head it like the "
            "others, or use {ignore}.",
            name=table.sheet.name,
            column=column.name,
            ignore=read_as(column.name, "ignore"),
        ).coded("stray_period")
    )


def _is_sea_age(column: Column) -> bool:
    return column.heading.size_class in SEA_AGES and column.heading.is_daily_count and not column.heading.rest


def _unknown(column: Column, classes: set[str | None]) -> bool:
    found = column.heading
    if not found.text or found.total or found.cumulative or found.is_species or found.year:
        return False
    if found.size_class in classes and (found.role == "count" or not found.rest):
        return bool(BEYOND.search(found.rest))  # otherwise a part of that class
    if found.role == "count" and not (found.rest or found.size_class):
        return False  # the sum of the classes
    if NOT_THE_RUN.search(found.rest) or not column.is_numeric:
        return False
    return column.cells.mostly(lambda text: any(number.is_integer() for number in readings(text).values()))


def _accounted_for(table: Table, column: Column, chosen: list[Column], read: np.ndarray) -> bool:
    """Whether the figures are a part of those read, or number the rows, or the file's own total leaves them out."""
    own = column.rough_values()
    if SUBSET.search(column.heading.rest) and np.nansum(own) <= read.sum():
        return True
    if column.heading.size_class == "adult":
        return not (own > read).any()
    if column.heading.size_class in SEA_AGES:
        ages = np.nansum([one.rough_values() for one in table.columns if _is_sea_age(one)], axis=0)
        return any(not (ages > one.rough_values()).any() for one in chosen if one.heading.size_class == "large")
    given = own[~np.isnan(own)]
    if (np.diff(given) == 1).all() and (column.position == 0 or len(given) >= FEWEST_ROW_NUMBERS):
        return True
    totals = [
        total.rough_values() for total in table.columns if fold(total.heading.text) in ("total", "totals", "totaux")
    ]
    return bool((own > 0).any()) and any((total == read)[own > 0].all() for total in totals)
