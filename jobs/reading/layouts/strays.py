"""Decide whether a column that is not read may hold more fish of the run."""

import re

from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import read_as
from jobs.reading.base.numbers import readings
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import BYCATCH, MONTHS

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


def check_among(table: Table, across: list[Column]) -> None:
    """Refuse a column of figures that lies among columns for years, months or days, but has another kind of header."""
    places = [column.position or 0 for column in across]
    for column in table.having("other", "count"):
        words, at = column.heading.rest, column.position or 0
        timely = re.search(r"\d", words) or MONTHS.keys() & set(words.split())
        among = min(places) < at < max(places) or (timely and min(places) - 1 <= at <= max(places) + 1)
        if column not in across and at and among and may_be_more_fish(column, set()):
            raise not_like_the_others(table, column)


def not_like_the_others(table: Table, column: Column) -> InputError:
    return InputError(
        Message(
            "{name} has figures under '{column}', among columns for years, months, weeks or days. Give it a header "
            "like the others, or use {ignore}.",
            name=table.sheet.name,
            column=column.name,
            ignore=read_as(column.name, "ignore"),
        ).coded("stray_period")
    )


def may_be_more_fish(column: Column, classes: set[str | None]) -> bool:
    heading = column.heading
    if not heading.text or heading.total or heading.cumulative or heading.is_species or heading.year:
        return False
    if heading.size_class in classes and (heading.role == "count" or not heading.rest):
        return bool(BEYOND.search(heading.rest))  # otherwise a part of that class
    if heading.role == "count" and not (heading.rest or heading.size_class):
        return False  # the sum of the classes
    if NOT_THE_RUN.search(heading.rest) or not column.is_numeric:
        return False
    return column.cells.mostly(lambda text: any(number.is_integer() for number in readings(text).values()))
