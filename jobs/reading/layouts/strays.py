"""A column of fish that the reader does not know must not be dropped for a lesser one that it does."""

import re

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.numbers import looks_like_number, readings
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import MONTHS, fold
from jobs.reading.layouts.count_columns import SEA_AGES

NOT_THE_RUN = re.compile(
    r"\b(weather|meteo|air|water|eau|clouds?|sky|moon|lune|ph|visibility|clarity|pressure|stage|gates?"
    r"|hours?|hrs?|heures?|time|minutes?|days?|sets?|lifts?|nets|boats?|anglers?|pecheurs?|licen[cs]es?|permits?|cpue"
    r"|^(kg|lbs?)$|rate"
    r"|id|code|row|line|page|week|wk|last|previous|goal|target|objectif|forecast"
    r"|mort(s|e?s?|alit\w+)|dead|carcass\w*|(other|autres?) (species|especes?)|bycatch|seals?|otters?"
    r"|bass|perch|suckers?|pike|whitefish|grayling|smelts?|sturgeon|carp|dolly|cutthroat|rainbow|brook|brown|fry"
    r"|bars?|meuniers?|brochets?|eperlans?)\b"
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
    if not doubtful:
        return
    read = np.nansum([_numbers(part) for column in chosen for part in column.parts], axis=0)
    strays = [column for column in doubtful if not _accounted_for(table, column, chosen, read)]
    if not strays:
        return
    if not (classes or salmon):
        raise InputError(
            Message(
                "{name} has figures under '{column}' as well as '{read}'. Choose the count with --count-column.",
                name=table.sheet.name,
                column=strays[0].name,
                read=chosen[0].name,
            )
        )
    raise InputError(
        Message(
            "{name} has figures under '{column}', which would be left out. If they are more fish of "
            'the run, give their class, as in --column "{column}=large" (or small, adult, jack), with '
            '--duplicates add where columns share a class. If not, give --column "{column}=ignore".',
            name=table.sheet.name,
            column=strays[0].name,
        )
    )


def check_among(table: Table, across: list[Column]) -> None:
    """Refuse a column of figures that stands with those for years, months or days, under a header that is none."""
    places = [column.position or 0 for column in across]
    for column in table.having("other", "count"):
        words, at = column.heading.rest, column.position or 0
        timely = re.search(r"\d", words) or MONTHS.keys() & set(words.split())
        among = min(places) < at < max(places) or (timely and min(places) - 1 <= at <= max(places) + 1)
        if column not in across and at and among and _unknown(column, set()):
            raise InputError(
                Message(
                    "{name} has figures under '{column}', among columns for years, months, weeks or days. Head it "
                    'like the others, or give --column "{column}=ignore".',
                    name=table.sheet.name,
                    column=column.name,
                )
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
    if NOT_THE_RUN.search(found.rest) or not column.cells.mostly(looks_like_number):
        return False
    return column.cells.mostly(lambda text: any(number.is_integer() for number in readings(text).values()))


def _numbers(column: Column) -> np.ndarray:
    return column.cells.map(lambda text: max(readings(text).values(), default=np.nan), float)


def _accounted_for(table: Table, column: Column, chosen: list[Column], read: np.ndarray) -> bool:
    """Whether the figures are a part of those read, or number the rows, or the file's own total leaves them out."""
    own = _numbers(column)
    if SUBSET.search(column.heading.rest) and np.nansum(own) <= read.sum():
        return True
    if column.heading.size_class == "adult":
        return not (own > read).any()
    if column.heading.size_class in SEA_AGES:
        ages = np.nansum([_numbers(one) for one in table.columns if _is_sea_age(one)], axis=0)
        return any(not (ages > _numbers(one)).any() for one in chosen if one.heading.size_class == "large")
    given = own[~np.isnan(own)]
    if (np.diff(given) == 1).all() and (column.position == 0 or len(given) >= FEWEST_ROW_NUMBERS):
        return True
    totals = [_numbers(total) for total in table.columns if fold(total.heading.text) in ("total", "totals", "totaux")]
    return bool((own > 0).any()) and any((total == read)[own > 0].all() for total in totals)
