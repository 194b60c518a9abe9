"""Detect whether a table holds counts, annual figures, removals or covariates."""

import re

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import DAILY_ROLES, WEEK_ROLES
from jobs.reading.base.doubts import option
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fate_of, fold
from jobs.reading.detect.candidates import count_candidates, may_be_counts

ANGLING = re.compile(r"\b(anglers?|pecheurs?|fly|mouche|lure|pool|fosse|beat|licen[cs]e|fishery)\b")


def detect_kind(table: Table, options: ReadOptions, prefer: str | None) -> str:
    if not table.first(*DAILY_ROLES, *WEEK_ROLES, "month") and table.first("year"):
        return "annual"
    counts = [
        column for column in count_candidates(table) if column.heading.role == "count" or column.heading.is_species
    ]
    if (fates := table.first("fate")) and "kept" in map(fate_of, fates.cells.texts):
        return prefer or _removals_if_angled(table, fates)
    if options.count_column:
        return "counts"
    if _is_catch(table, counts):
        return prefer or _removals_unless_fished(table)
    if counts and table.first("fishery") and not table.first("site", "place"):
        raise InputError(
            Message(
                "{name} has a fishery column. If its figures are fish removed from the run, use {removals}. If they "
                "are an index of the run, use {counts}.",
                name=table.sheet.name,
                removals=option("kind", "removals"),
                counts=option("kind", "counts"),
            ).coded("which_kind")
        )
    if counts:
        return "counts"
    if (table.first("quantity") and table.first("value")) or (table.first("covariate") and not may_be_counts(table)):
        return "covariates"
    return "counts"


def _removals_if_angled(table: Table, fates: Column) -> str:
    if not any(ANGLING.search(fold(column.name)) for column in table.columns):
        raise InputError(
            Message(
                "In {name}, '{column}' shows that some fish were kept. If the file is a count of the run, use "
                "{counts}. If it is a list of fish removed, use {removals}.",
                name=table.sheet.name,
                column=fates.name,
                counts=option("kind", "counts"),
                removals=option("kind", "removals"),
            ).coded("which_kind")
        )
    return _removals_unless_fished(table)


def _is_catch(table: Table, counts: list[Column]) -> bool:
    """Return whether the fish are given as kept or released, with at most a bycatch of other species beside them."""
    catch = [column.heading for column in table.having("kept", "released")]
    of_salmon = any(heading.size_class or heading.salmon for heading in catch)
    daily = [column.heading for column in counts if not column.heading.cumulative]
    return bool(catch) and all(of_salmon and heading.is_species for heading in daily)


def _removals_unless_fished(table: Table) -> str:
    if table.first("effort"):
        raise InputError(
            Message(
                "{name} has both effort and fish kept or released. If its catch is an index of the run, use {counts}. "
                "If it reports fish removed from the run, use {removals}.",
                name=table.sheet.name,
                counts=option("kind", "counts"),
                removals=option("kind", "removals"),
            ).coded("which_kind")
        )
    return "removals"
