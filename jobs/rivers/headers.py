"""Match a file's headers to a river table's columns, by what they mean."""

import re
from dataclasses import replace

from forecasts.core.messages import InputError
from jobs.reading.base.column_roles import Heading, heading, is_named
from jobs.reading.base.options import NO_OPTIONS
from jobs.reading.base.table import Column, Table
from jobs.reading.base.units import HOURS, is_unit, split_scale
from jobs.reading.base.vocabulary import fold
from jobs.reading.columns.annual import annual_meaning

# Other headers for the columns that the reader has no words for.
OTHER_NAMES = {
    "river": ("tributary", "riviere", "affluent"),
    "tributary": ("affluent",),
    "method": ("methode",),
    "complete": ("complet",),
    "marked": ("marques",),
    "examined": ("examines",),
    "recaptured": ("recaptures",),
    "coverage": ("couverture",),
    "pass": ("passe", "passage"),
}
BY_MEANING = ("year", "count", "kept", "released", "returns", "spawners", "effort")


def with_known_names(table: Table, names: list[str], table_name: str) -> Table:
    """Rename each column to its match in `names`, or else to its own header in plain letters."""
    plain = {column: plain_name(column.heading.text) for column in table.columns}
    for name in (name for name in names if name not in plain.values()):
        free = [column for column in table.columns if plain[column] not in names]
        matching = [candidate for candidate in free if _is_called(candidate, name)] or [
            candidate for candidate in free if _means(candidate, name, table_name)
        ]
        if len(matching) > 1:
            first, second = matching[0].name, matching[1].name
            raise InputError(
                f"{table.sheet.name}: both '{first}' and '{second}' could be the column {name}. Rename the right one "
                f"to {name}."
            )
        plain |= dict.fromkeys(matching, name)
    for column, name in plain.items():
        _check_unit(table, column, name, names)
    return replace(
        table,
        columns=[replace(candidate, heading=replace(candidate.heading, text=plain[candidate])) for candidate in plain],
    )


def plain_name(header: str) -> str:
    return re.sub(r"[\W_]+", "_", header.lower()).strip("_")


def _is_called(column: Column, name: str) -> bool:
    """Whether a header has the words of this name, in any order and with any scale: 'Clipped small (thousands)'."""
    text = split_scale(column.heading.text)[1]
    same_words = sorted(fold(text).split()) == sorted(fold(name).split())
    return same_words or any(is_named(text, None, other) for other in (name, *OTHER_NAMES.get(name, ())))


def _means(column: Column, name: str, table_name: str) -> bool:
    """Whether a header means this name, as 'Grilse kept' means small_kept.

    Words that only name the table, as in 'Fence count', are ignored.
    """

    def meaning(header: Heading) -> tuple[object, ...]:
        rest = {word for word in header.rest.split() if not is_unit(word)} - {"all", *table_name.split("_")}
        return header.weighs or header.role, header.size_class, header.cumulative, rest

    wanted = heading(name, NO_OPTIONS)
    given = annual_meaning(column.heading) if table_name == "reported" else column.heading
    return wanted.role in BY_MEANING and meaning(given) == meaning(wanted)


def _check_unit(table: Table, column: Column, name: str, names: list[str]) -> None:
    unit, wanted = column.heading.unit.name, heading(name, NO_OPTIONS)
    if name in names and unit == "weight" and wanted.role != "weight":
        raise InputError(f"{table.sheet.name}: '{column.name}' is a weight, but {name} must be a number of fish.")
    if name == "effort_rod_days" and unit in HOURS:
        raise InputError(f"{table.sheet.name}: '{column.name}' is in {unit}. Give the effort in rod days.")
