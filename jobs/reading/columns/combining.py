"""Counts that a table gives in two columns: fish kept and released, or fish going up and down."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from forecasts.core.messages import Message
from jobs.reading.base.column_roles import Heading
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import fold

UP = re.compile(r"\b(up( ?stream)?|upriver|u s|amont|montants?|montees?)\b")
DOWN = re.compile(r"\b(down( ?stream)?|downriver|d s|aval|devalaisons?|devalants?|descentes?|fall ?backs?)\b")
# An upstream and a downstream trap are two sites.
PLACE = re.compile(r"\b(traps?|fence|weir|site|station|camp|pool|reach|piege|barriere|fosse|secteur)\b")
NET = re.compile(r"\bnett?e?\b")


def combined(table: Table, options: ReadOptions) -> Table:
    """A column that --count-column names without its partner is left as it is."""
    named = {column for name in (options.count_column or "").split(",") for column in table.named(name)}
    return _with_catch(_with_net(table, named), named)


def row_signs(table: Table, log: ReadLog) -> np.ndarray | None:
    """-1 for rows of fish going down, where a column of directions has fish going up as well."""
    for column in table.having("species"):
        down = column.cells.map(lambda text: bool(DOWN.fullmatch(fold(text))))
        if down.any() and not down.all():
            log.warn(Message("Rows of fish going downstream were taken from the count, not added to it."))
            return np.where(down, -1, 1)
    return None


def _fish(found: Heading) -> Heading:
    """Which fish a column is about, whatever became of them."""
    rest = " ".join(NET.sub("", DOWN.sub("", UP.sub("", found.rest))).split())
    return replace(found, text="", role="count", rest=rest, renamed=False)


def _as_count(column: Column, plus: tuple[Column, ...] = (), minus: tuple[Column, ...] = ()) -> Column:
    found = replace(_fish(column.heading), text=column.heading.text, catch=column.heading.role in ("kept", "released"))
    return replace(column, heading=found, plus=plus, minus=minus)


def _replaced(table: Table, old: list[Column], new: Column) -> Table:
    return replace(table, columns=[new if one is old[0] else one for one in table.columns if one not in old[1:]])


def _direction(found: Heading) -> str:
    if NET.search(fold(found.text)) and not found.renamed:
        return "net"
    if DOWN.search(found.rest):
        return "down"
    return "up" if UP.search(found.rest) or "montaison" in fold(found.text) else ""


def _with_net(table: Table, named: set[Column]) -> Table:
    groups: dict[Heading, dict[str, list[Column]]] = defaultdict(lambda: defaultdict(list))
    for column in table.having("count", "other", "total"):
        groups[replace(_fish(column.heading), total=False)][_direction(column.heading)].append(column)
    for fish, group in groups.items():
        pair, net = group["up"] + group["down"], group["net"]
        if PLACE.search(fish.rest) or len(group["up"]) != 1 or len(pair) != 2 or len(named.intersection(pair)) == 1:
            continue
        if net and not named.intersection(pair):
            table = table.swap(net[0], _as_count(net[0]))
            for column in pair:
                table = table.swap(column, column.with_role("ignore"))
        else:
            table = _replaced(table, pair, _as_count(pair[0], minus=(pair[1],)))
    return table


def _with_catch(table: Table, named: set[Column]) -> Table:
    """Kept plus released is the catch, of any class that has no count of its own."""
    counts = [column.heading for column in table.having("count") if column.heading.is_daily_count]
    counted = {found.size_class for found in counts if not found.is_species}
    groups = defaultdict(list)
    for column in table.having("kept", "released"):
        groups[_fish(column.heading)].append(column)
    classed = any(fish.size_class for fish in groups) or any(counted)
    for fish, group in groups.items():
        roles = [column.heading.role for column in group]
        wanted = fish.size_class not in counted and counted != {None} and (fish.size_class or not classed)
        beside_a_species = counts and len(group) == 1 and not (fish.size_class or fish.salmon)
        if len(set(roles)) < len(roles) or 0 < len(named.intersection(group)) < len(group):
            continue
        if named.intersection(group) or (wanted and not beside_a_species):
            table = _replaced(table, group, _as_count(group[0], plus=tuple(group[1:])))
    return table
