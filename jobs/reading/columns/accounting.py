"""Warn about columns that are not read but may change what the count means."""

import re

import numpy as np

from forecasts.core.messages import Message
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed
from jobs.reading.base.table import Column, Measure, Table
from jobs.reading.base.vocabulary import BYCATCH, KEPT, MOST_LABELS, SPECIES, fold
from jobs.reading.layouts.one_run import is_chosen, run_names
from jobs.reading.layouts.strays import SUBSET, may_be_more_fish

DEATHS = re.compile(rf"\b(brood\w*|mort(s|e?s?|alit\w+)|dead|deaths?|culled|sacrific\w+|removed|taken|{KEPT})\b")
ESTIMATED = re.compile(r"\b(expan|estim|adjust|ajust|correct|corrig|interpol|extrapol)")
COVERAGE = re.compile(r"\b(hours|hrs|heures|minutes|mins|duration|duree|coverage|efficien\w+|efficacite|factor)\b")
METHOD = re.compile(r"\b(survey|methode?|inventaire|releve)\b")
METHODS = re.compile(
    r"\b(aerial|aerien\w*|helicopter|foot|snorkel\w*|swim|plongee|weir|fence|tower|sonar|video|visual|redds?|carcass)\b"
)
FEWEST_SERIAL = 3  # a judgement: the rows that show a column to be numbering them


def account_for_columns(table: Table, measures: list[Measure], kind: str, options: ReadOptions, log: ReadLog) -> None:
    """Warn about each unread column that may matter.

    No warning is given for a column that a person has given a meaning, or for a column in a recipe, unless removals may
    be lost.
    """
    counts = [measure.column for measure in measures]
    for column in table.unread if kind in ("counts", "removals") else ():
        meaning, words = column.heading, fold(column.heading.text)
        of_the_catch = meaning.role in ("kept", "released") and any(count.heading.catch for count in counts)
        if meaning.role == "ignore" or of_the_catch or meaning.cumulative or _of_another_species(column, counts):
            continue
        about = {"column": column.name, "ignore": read_as(table.address(column), "ignore")}
        if not column.is_numeric:
            _check_methods(table, column, options, log)
        elif not (column.rough_values() > 0).any() or meaning.role == "weight":
            continue
        elif kind == "counts" and DEATHS.search(words) and not table.fish_list:
            text = Message(
                "The fish under '{column}' have not been subtracted from the spawners. To subtract them, send the file "
                "again with {removals} and {count_column}. If they are reported in another way, use {ignore}.",
                removals=option("kind", "removals", among=()),
                count_column=option("count_column", table.address(column), among=()),
                **about,
            )
            log.warn(text.coded("deaths_not_stored", "grave"))
        elif not (log.follows_recipe or meaning.renamed) and (doubt := _doubt(table, column, counts, kind, options)):
            log.warn(doubt)


def _of_another_species(column: Column, counts: list[Column]) -> bool:
    species = set(re.findall(rf"\b(?:{SPECIES}|{BYCATCH})\b", column.heading.rest))
    return bool(species) and not any(species & set(count.heading.rest.split()) for count in counts)


def _doubt(table: Table, column: Column, counts: list[Column], kind: str, options: ReadOptions) -> Message | None:
    meaning, words, values = column.heading, fold(column.heading.text), column.rough_values()
    about = {"column": column.name, "read": counts[0].name, "ignore": read_as(table.address(column), "ignore")}
    is_estimate = any(ESTIMATED.search(fold(count.name)) for count in counts)
    is_plain = meaning.role in ("other", "count", "total", "value") and not meaning.is_condition
    if COVERAGE.search(words) and (is_plain or meaning.role == "statistic") and kind == "counts":
        whole_days = np.isin(values[values > 0], (24, 1440, 100)).all()
        return (
            None
            if is_estimate or whole_days
            else Message(
                "'{column}' was not used, so each figure under '{read}' is taken as a whole day's count. If '{column}' "
                "is the time counted, use {as_hours}. If it does not affect the count, use {ignore}.",
                as_hours=read_as(table.address(column), "hours counted"),
                **about,
            ).coded("coverage_not_used", "grave")
        )
    if meaning.role == "released" and kind == "counts":
        return Message(
            "'{read}' was read as a count of the run, and '{column}' was not used. If this is a fishery's report, use "
            "{removals}. If not, use {ignore}.",
            removals=option("kind", "removals"),
            **about,
        ).coded("released_not_used")
    if options.count_column or table.fish_list or not is_plain or is_estimate:
        return None
    given = values[~np.isnan(values)]
    is_serial = len(given) >= FEWEST_SERIAL and (np.diff(given) == 1).all()
    is_known = (
        meaning.is_code or meaning.is_detail or meaning.is_number or is_serial or counts[0].heading.role == "total"
    )
    is_stray = may_be_more_fish(column, set()) and not (is_known or SUBSET.search(meaning.rest))
    if ESTIMATED.search(words) or (is_stray and not any(count.heading.size_class for count in counts)):
        return Message(
            "'{read}' was read, and the figures under '{column}' were not. To read '{column}' instead, use "
            "{count_column}. Otherwise, use {ignore}.",
            count_column=option("count_column", table.address(column)),
            **about,
        ).coded("figures_not_used", "grave" if ESTIMATED.search(words) else "ordinary")
    return None


def _check_methods(table: Table, column: Column, options: ReadOptions, log: ReadLog) -> None:
    """Warn if the rows mix survey methods, because an aerial survey sees fish that the weir has already counted."""
    if column.heading.role not in ("other", "count", "quantity") or table.first("angler", "kept", "fate"):
        return
    names = run_names(column.cells.texts) if len(column.cells.texts) <= MOST_LABELS else {}
    methods = {method[0] for name in names if len(name.split()) <= 2 and (method := METHODS.search(name))}
    is_headed_so = METHOD.search(fold(column.heading.text)) and not column.heading.is_code
    if len(names) > 1 and (is_headed_so or len(methods) > 1) and not is_chosen(table, column, options):
        log.warn(
            Message(
                "Rows with different values under '{column}' ({known}) were read as one series, but they may count the "
                "same fish. Choose one value with {where}. If each row counts different fish, use {ignore}.",
                column=column.name,
                known=listed(names.values()),
                where=table.choice_of_rows(column, names.values()),
                ignore=read_as(table.address(column), "ignore"),
            ).coded("mixed_methods", "grave")
        )
