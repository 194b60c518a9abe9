"""Choose the columns that hold a table's figures."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import Heading
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.log import ReadLog
from jobs.reading.base.meanings import MEANINGS
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed
from jobs.reading.base.table import Column, Measure, Table
from jobs.reading.base.units import HOURS
from jobs.reading.base.vocabulary import FISH_NAME, ORIGINS, SALMON, fold, origin_in, without_origin
from jobs.reading.columns.totals import AGREES, best_sum, totals_among
from jobs.reading.detect.annual import annual_measures, error_measures
from jobs.reading.detect.candidates import (
    count_candidates,
    may_be_counts,
    named_columns,
    no_figures,
    slot,
    weight_refusal,
    which_column,
)
from jobs.reading.detect.count_columns import best_headings
from jobs.reading.detect.strays import check_every_period, check_strays
from jobs.reading.layouts.strays import check_among

# Headers for a figure of the run that need not be a whole number.
ESTIMATE = re.compile(r"\b(cp?ue|index|indice|estim|expan)")
NOT_WHOLE_FISH = "not_whole_fish"  # the code of a warning
RATES = {"unit", "cpue", "cpe"}  # words that mark a catch per unit of effort


def choose_measures(table: Table, kind: str, options: ReadOptions, log: ReadLog) -> list[Measure]:
    """Return the columns to read. Columns that are to be added up are returned as one column."""
    named = named_columns(table, options.count_column, options) if options.count_column else []
    if kind != "covariates" and (weights := [column for column in named if column.heading.role == "weight"]):
        if kind != "counts":
            raise weight_refusal(table, weights[0])
        log.warn(
            Message("'{column}' is a weight, and can serve only as an index of the run.", column=weights[0].name).coded(
                "weight_as_index"
            )
        )
    if kind != "counts":
        figures = _other_measures(table, kind, named, options, log)
        return figures + error_measures(table, figures, log) if kind == "annual" else figures
    columns = named or _counts(table, options, log)
    if options.duplicates == "add":
        columns = _added(table, columns, options, log)
    as_sites = len({slot(column.heading) for column in columns}) < len(columns)
    return [
        Measure(column, "count", _site_name(column) if as_sites else None, _effort_column(table, column))
        for column in columns
    ]


def _added(table: Table, columns: list[Column], options: ReadOptions, log: ReadLog) -> list[Column]:
    """Join the columns of each year and size class into one, leaving out any column that is the total of others."""
    slots = defaultdict(list)
    for column in columns:
        slots[slot(column.heading), column.heading.cumulative].append(column)
    sums = []
    for parts in slots.values():
        if len(parts) > 1:
            figures, names = np.array([part.rough_values() for part in parts]).T, [part.name for part in parts]
            totals = totals_among(figures, names, table.sheet.name, options, log)
            parts = [part for at, part in enumerate(parts) if at not in totals]
        sums.append(replace(parts[0], plus=parts[0].plus + tuple(parts[1:])))
    return sums


def _other_measures(table: Table, kind: str, named: list[Column], options: ReadOptions, log: ReadLog) -> list[Measure]:
    if kind in ("annual", "covariates") and table.first("quantity") and table.first("value") and not named:
        months = [column for column in table.having("value") if column.heading.month]
        return [Measure(column, None) for column in months or [table.one_of(table.having("value"))]]
    if kind == "annual":
        return annual_measures(table, named)
    if kind == "covariates":
        return _covariates(table, named)
    named = [column for column in named if column.heading.role != "released" or not table.first("fate")]
    kept, released = named or _by_class(table, "kept"), _by_class(table, "released")
    if not kept and released and (caught := table.first("count")):
        raise InputError(
            Message(
                "{name} has the column '{column}' beside the fish released. If it holds only the fish kept, name it "
                "with {count_column}. If it is the whole catch, use {as_caught}.",
                name=table.sheet.name,
                column=caught.name,
                count_column=table.choice_of("count_column", [caught]),
                as_caught=read_as(table.address(caught), "caught"),
            ).coded("caught_or_kept")
        )
    if not kept and (weighed := [column for column in table.columns if column.heading.weighs == "kept"]):
        raise weight_refusal(table, weighed[0])
    if not (kept or released):
        kept = _counts(table, options, log)
    if not named:
        check_strays(table, kept + released, ("kept", "released"))
    as_fisheries = options.duplicates != "add" and len({slot(column.heading) for column in kept}) < len(kept)
    measures = [Measure(column, "kept", _site_name(column) if as_fisheries else None) for column in kept]
    return measures + [Measure(column, "released") for column in released]


def _covariates(table: Table, named: list[Column]) -> list[Measure]:
    known = table.having("covariate", "other", "value")
    columns = named or [column for column in known if column.is_numeric and not column.heading.is_code]
    if not columns:
        raise no_figures(table)
    by_name = defaultdict(list)
    for column in columns:
        by_name[column.name, column.position if column.heading.renamed else None].append(column)
    return [Measure(column, column.heading.text or column.name) for column in map(table.one_of, by_name.values())]


def _family(heading: Heading) -> Heading:
    """Return what the columns of different years or months have in common."""
    return replace(heading, text="" if heading.year or heading.month else heading.text, year=None, month=None)


def _counts(table: Table, options: ReadOptions, log: ReadLog) -> list[Column]:
    candidates = may_be_counts(table) if table.first("covariate") else count_candidates(table)
    across = [column for column in candidates if column.heading.year or column.heading.month]
    if len({(column.heading.year, column.heading.month) for column in across}) > 1:
        if any(column.heading.is_daily_count and column.is_numeric for column in candidates if column not in across):
            raise which_column(table, candidates)  # this season's count, with earlier years for comparison
        check_among(table, across)
        candidates = across
        if len({(column.heading.year, column.heading.month) for column in across}) == len(across):
            return across
    if _are_origins(candidates):
        return _added(table, candidates, options, log)
    if total := _total_of(candidates):
        log.warn(
            Message(
                "'{column}' was read as the count, because it is the sum of the other columns.", column=total.name
            ).coded("total_as_count", "minor")
        )
        return [total]
    best = best_headings(list(dict.fromkeys(_family(column.heading) for column in candidates)))
    chosen = [column for column in candidates if _family(column.heading) in best]
    if not chosen or not (_distinct_classes(best) or not any(heading.size_class for heading in best)):
        raise which_column(table, candidates)
    _check_one_each(table, chosen, candidates, options)
    if candidates is across:
        check_every_period(table, across, chosen)
    catch = ("kept", "released") if any(column.heading.catch for column in chosen) else ()
    check_strays(table, chosen, ("other", "count", "value", "returns", "spawners", *catch))
    _check_sizes(table, chosen, log)
    only = chosen[0].heading
    if len(best) == 1 and not only.is_species and (only.rest or only.role in ("other", "value")):
        log.warn(_read_as_the_count(table, chosen[0], options))
    return chosen


def _are_origins(columns: list[Column]) -> bool:
    """Return whether the columns are the wild and the hatchery fish of each size class, and nothing else."""
    origins = defaultdict(list)
    for heading in (column.heading for column in columns):
        origins[slot(heading)].append(
            "" if without_origin(heading.rest) or heading.cumulative else origin_in(heading.rest)
        )
    return bool(columns) and all(sorted(names) == sorted(ORIGINS) for names in origins.values())


def _check_sizes(table: Table, chosen: list[Column], log: ReadLog) -> None:
    """Warn about a header such as "Large mesh", whose size may describe something other than the fish."""
    for column in chosen:
        heading, words = column.heading, fold(column.heading.text)
        is_loose = re.search(r"\b(small|large|petits?|grands?)\b", words) and not SALMON.search(words)
        if (
            is_loose
            and heading.size_class
            and without_origin(heading.rest)
            and not (heading.renamed or heading.is_species)
        ):
            text = Message(
                "'{column}' was read as {size}, because of one word in its header. If that word is not a size of fish, "
                "use {as_count}.",
                column=column.name,
                size=MEANINGS.get(heading.size_class, heading.size_class),
                as_count=read_as(table.address(column), "count"),
            )
            log.warn(text.coded("size_from_one_word", "grave"))


def _read_as_the_count(table: Table, column: Column, options: ReadOptions) -> Message:
    """Return the warning that a column with an unknown header was read as the count.

    The warning is grave if most figures have decimals, because they may then be a gauge's readings and not an index.
    """
    heading = column.heading
    is_unexplained = heading.role == "other" and not (
        heading.renamed or options.kind or ESTIMATE.search(fold(heading.text))
    )
    values = column.rough_values() * heading.unit.scale
    if is_unexplained and 2 * np.count_nonzero(values.round(6) % 1 > 0) > np.count_nonzero(values > 0):
        return Message(
            "In {name}, '{column}' was read as the count, but its figures are not whole numbers of fish. If they are "
            "river gauge readings, use {covariates}. If they are a count or an index of the run, use {counts}.",
            name=table.sheet.name,
            column=column.name,
            covariates=option("kind", "covariates"),
            counts=option("kind", "counts"),
        ).coded(NOT_WHOLE_FISH, "grave")
    text = Message("'{column}' was read as the count, because it is the only column of figures.", column=column.name)
    return text.coded("only_column_as_count")


def _total_of(candidates: list[Column]) -> Column | None:
    """Return the column that totals other columns that name no fish, such as two river banks, if there is one.

    A total over species or size classes is not returned, because it is not the run's count.
    """
    totals = [column for column in candidates if column.heading.role == "total" and not column.heading.rest]
    parts = [column for column in candidates if column not in totals]
    named = any(column.heading.role != "other" or FISH_NAME.search(column.heading.rest) for column in parts)
    if len(totals) != 1 or named or len(parts) < 2:
        return None
    formula = best_sum(totals[0].rough_values(), np.array([column.rough_values() for column in parts]).T)
    return totals[0] if formula and formula.share >= AGREES and len(formula.parts) == len(parts) else None


def _check_one_each(table: Table, chosen: list[Column], candidates: list[Column], options: ReadOptions) -> None:
    """Refuse columns that share a size class, unless --column put them in it and --duplicates says to add them."""
    slots = defaultdict(list)
    for column in chosen:
        slots[slot(column.heading)].append(column)
    for shared in (columns for columns in slots.values() if len(columns) > 1):
        if sum(not column.heading.renamed for column in shared) > 1:
            raise which_column(table, candidates)
        if options.duplicates != "add":
            raise InputError(
                Message(
                    "{name} has several columns for one size class: {known}. Use {add} to add them up.",
                    name=table.sheet.name,
                    known=listed(column.name for column in shared),
                    add=option("duplicates", "add"),
                ).coded("shared_class")
            )


def _distinct_classes(headings: list[Heading]) -> bool:
    return len(headings) == 1 or all(heading.size_class for heading in headings)


def _site_name(column: Column) -> str:
    """Return the site in a header: 'Left bank grilse 2024' is at the site 'Left bank'."""
    heading = column.heading
    if not (heading.size_class or heading.year):
        return heading.text
    words = [word for word in heading.text.replace("_", " ").split() if fold(word) in heading.rest.split()]
    return " ".join(words) or heading.text


def _by_class(table: Table, role: str) -> list[Column]:
    columns = table.having(role)
    columns = [column for column in columns if not column.heading.cumulative] or columns
    columns = [column for column in columns if not column.heading.rest] or columns
    columns = [column for column in columns if column.heading.size_class] or columns
    if len({slot(column.heading) for column in columns}) < len(columns):
        raise which_column(table, columns)
    return columns


def _effort_column(table: Table, counts: Column) -> Column | None:
    """Return the column of effort that goes with a column of counts.

    Among several, prefer the count's own effort, then days to hours, then each row's effort to a running total, and
    then the plainest header.
    """

    def doubt(column: Column) -> tuple[bool, ...]:
        heading = column.heading
        is_for_count = bool(heading.rest) and heading.rest == counts.heading.rest
        return not heading.renamed, not is_for_count, heading.unit.name in HOURS, heading.cumulative, bool(heading.rest)

    efforts = [
        column
        for column in table.having("effort")
        if column.heading.year in (None, counts.heading.year)
        and column.heading.size_class in (None, counts.heading.size_class)
        and not RATES.intersection(column.heading.rest.split())
    ]
    if not any(column.filled().any() for column in efforts):
        return min(efforts, key=doubt, default=None)  # a later file may fill it
    efforts = [column for column in efforts if column.filled().any()]
    efforts = [column for column in efforts if doubt(column) == min(map(doubt, efforts))]
    return table.one_of([effort for effort in efforts if "day" in effort.name.lower()] or efforts)
