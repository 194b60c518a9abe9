"""The columns of a table with a row for each year."""

import re
from collections import defaultdict
from dataclasses import replace

from forecasts.core.evidence import ANNUAL_QUANTITIES
from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import Heading
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.sheet import listed
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold
from jobs.reading.columns.candidates import (
    Measure,
    weight_refusal,
)

# In a table of years, these words for a count say which of its quantities it is.
ANNUAL_WORDS = {"returns": r"\bmontaisons?\b", "spawners": r"\b(escapements?|echappements?|echappees?)\b"}


def annual_meaning(found: Heading) -> Heading:
    for role, pattern in ANNUAL_WORDS.items():
        if found.role in ("count", "other", "total") and re.search(pattern, fold(found.text)):
            return replace(found, role=role, rest=re.sub(pattern, "", found.rest).strip())
    return found


def annual_measures(table: Table, named: list[Column]) -> list[Measure]:
    """The column that --count-column names holds returns. "Spawners" comes before "escapement"."""
    slots = defaultdict(list)
    for column in table.columns:
        found = annual_meaning(column.heading)
        if found.role in ANNUAL_QUANTITIES and not (found.rest or column in named):
            slots[found.role, found.size_class].append(column)
    measures = [Measure(column, "returns") for column in named]
    for (quantity, _), columns in slots.items():
        if not (named and quantity == "returns"):
            plain = [column for column in columns if column.heading.role == quantity]
            measures.append(Measure(table.one_of(plain or columns), quantity))
    if measures:
        return measures
    _check_a_row_a_year(table)
    if weights := [column for column in table.columns if column.heading.weighs in ANNUAL_QUANTITIES]:
        raise weight_refusal(table, weights[0])
    raise InputError(
        Message(
            "{name} has a row a year, but none of its columns ({known}) is one of: {quantities}. Say which is which, "
            "as in {as_returns}.",
            name=table.sheet.name,
            known=listed(column.name for column in table.columns),
            quantities=listed(ANNUAL_QUANTITIES),
            as_returns=option("column", "NAME=returns", among=()),
        ).coded("no_annual_figures")
    )


def _check_a_row_a_year(table: Table) -> None:
    labels = table.having("year", "site", "place", "size_class", "species", "quantity")
    if not table.first("year") or not table.repeats(labels):
        return
    unknown = [column for column in table.having("other", "day") if len(column.cells.texts) > 1]
    raise InputError(
        Message(
            "{name} has several rows for one year, and no column of days, weeks or months that runcast knows among: "
            "{known}. Say which it is, as in {as_week} (or month, julian, date).",
            name=table.sheet.name,
            known=listed(column.name for column in table.columns),
            as_week=read_as(table.address(unknown[0]) if unknown else "NAME", "week"),
        ).coded("several_rows_a_year")
    )
