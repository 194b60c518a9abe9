"""Apply the units that a table states outside its header: in its title, or in a column of units."""

import re
from dataclasses import replace

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import FISH_ROLES, heading, with_unit
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import NO_OPTIONS, ReadOptions
from jobs.reading.base.sheet import listed
from jobs.reading.base.table import Column, Table
from jobs.reading.base.units import HOURS, Unit, is_unit, unit_in
from jobs.reading.base.vocabulary import is_blank

# "Landings (kg)", "in thousands" and "Run, thousands" state a unit. "Goal: 2 million" and "Thousand Islands" do not.
STATED = re.compile(
    r"\(([^()]*)\)|\b(?:in|en) ((?:\w+s|kg|lb)\b(?: (?:of|de) \w+)?)|([x×] ?1[, ]?000)\b|: (?=([^:]+)$)", re.IGNORECASE
)
NAMED_ROLES = ("eggs", "returns", "spawners", "effort")
MOST_FOOTNOTES = 10  # a judgement


def with_stated_units(table: Table, options: ReadOptions, log: ReadLog) -> Table:
    if options.units != "as-written":
        return _with_stated_units(table, log)
    table = _with_stated_units(table, ReadLog())
    return replace(table, columns=[_as_written(column) for column in table.columns])


def _as_written(column: Column) -> Column:
    unit = Unit("" if column.heading.role == "effort" else column.heading.unit.name)
    return replace(column, heading=replace(column.heading, unit=unit), plus=tuple(map(_as_written, column.plus)))


def _with_stated_units(table: Table, log: ReadLog) -> Table:
    for column in table.having("unit"):
        unit = _one_unit(table, column)
        table = _applied(table, unit, ("effort",) if unit.name in HOURS else ("count", "kept", "released", "value"))
    titles = _clauses(f"{table.title}; {table.sheet.tab or ''}")
    for clause in [*titles, *_clauses("; ".join(_footnotes(table)))]:
        for stated in STATED.finditer(clause):
            words = next(filter(None, stated.groups()), "")
            unit = unit_in(words)
            of_effort = unit.name in HOURS and "effort" in clause.casefold()
            if is_unit(words) and (unit.scale > 1 or of_effort or (unit.name == "weight" and clause in titles)):
                table = _from_title(table, clause, unit, log)
    return _with_readings_named(_with_pieces(table))


def _clauses(text: str) -> list[str]:
    """Split a title into clauses. A unit on its own is joined to the clause before it."""
    clauses = [""]
    for clause in re.split(r"[;.,](?![^()]*\))\s", text):
        clauses += [f"{clauses.pop()}: {clause}" if is_unit(clause.strip(" .")) else clause]
    return clauses


def _footnotes(table: Table) -> list[str]:
    """Return the sentences in the first column, under the figures."""
    last = [table.columns[0].cells[row] for row in range(max(0, len(table) - MOST_FOOTNOTES), len(table))]
    return [text for text in last if len(text.split()) >= 3]


def _with_readings_named(table: Table) -> Table:
    """Mark the figures as gauge readings and not fish, if another column's unit or name shows that they are."""
    figures = [column for column in table.having("value", "other") if column.is_numeric and not column.heading.is_code]
    if len(figures) != 1 or table.first("count", "covariate"):
        return table
    for names in table.having("quantity"):
        if names.cells.mostly(lambda text: heading(text, NO_OPTIONS).role == "covariate"):
            return table.swap(figures[0], figures[0].with_role("value"))
    is_water = figures[0].heading.unit.name == "water" and not table.first("quantity")
    return table.swap(figures[0], figures[0].with_role("covariate")) if is_water else table


def _one_unit(table: Table, column: Column) -> Unit:
    units = {unit_in(f"({text})"): text for text in column.cells.texts if not is_blank(text)}
    if len(units) > 1 and not table.first("quantity"):
        raise InputError(
            Message(
                "{name} has figures in more than one unit: {known}. Choose the rows that are numbers of fish with "
                "{where}.",
                name=table.sheet.name,
                known=listed(units.values()),
                where=table.choice_of_rows(column, units.values(), units[min(units)]),
            ).coded("several_units")
        )
    return next(iter(units)) if len(units) == 1 else Unit()


def _from_title(table: Table, clause: str, unit: Unit, log: ReadLog) -> Table:
    """Apply a title's unit. A title that names eggs, say, applies only to eggs. A header keeps its own unit."""
    named = {heading(word, NO_OPTIONS).role for word in clause.split()}.intersection(NAMED_ROLES)
    if unit.name == "weight" and any(column.heading.unit.name == "weight" for column in table.columns):
        return table
    roles = named if named <= {"eggs", "effort"} and named else {*FISH_ROLES, *named} - ({"eggs"} - named)
    changed = _applied(table, unit, tuple(roles))
    if unit.scale > 1 and (names := [new.name for new in changed.columns if new not in table.columns]):
        log.warn(
            Message(
                "Because of the unit in the title, {n:this column was|these columns were} multiplied by {scale:,.0f}: "
                "{columns}.",
                n=len(names),
                scale=unit.scale,
                columns=listed(names),
            ).coded("scaled_by_title")
        )
    return changed


def _applied(table: Table, unit: Unit, roles: tuple[str, ...]) -> Table:
    def changed(column: Column) -> Column:
        plus = tuple(map(changed, column.plus))
        return replace(column, heading=with_unit(column.heading, unit), plus=plus)

    for column in table.having(*roles):
        is_known_as_fish = unit.name == "weight" and (column.heading.renamed or _counts_pieces(column))
        if column.heading.unit.scale == 1 and column.is_numeric and not is_known_as_fish:
            table = table.swap(column, changed(column))
    return table


def _counts_pieces(column: Column) -> bool:
    return bool(re.search(r"\b(pieces|pcs|numbers?|nombre|nb|no)\b|#", column.heading.text, re.IGNORECASE))


def _with_pieces(table: Table) -> Table:
    """Read a number of fish as fish kept, if it is beside the weight of a harvest."""
    if table.first("kept") or not any(column.heading.weighs == "kept" for column in table.columns):
        return table
    for column in table.having("count", "other"):
        meaning = column.heading
        if not meaning.rest and meaning.text and column.is_numeric:
            table = table.swap(column, replace(column, heading=replace(meaning, role="kept")))
    return table
