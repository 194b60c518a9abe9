"""Combine counts that a table gives in two columns: fish kept and released, or fish going up and down."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import Heading
from jobs.reading.base.doubts import read_as
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import Cells, listed, shown
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import DOWN, NO, PLACE, UP, YES, direction_of, fate_of, fold, is_sum
from jobs.reading.layouts.one_run import is_chosen

NET = re.compile(r"\bnett?e?\b")


def combined(table: Table, kind: str, options: ReadOptions) -> Table:
    """Combine each pair of columns. A column that --count-column names without its partner is left as it is."""
    if kind != "counts":
        return _less_released(_by_fate(table)) if kind == "removals" else table
    named = {column for name in (options.count_column or "").split(",") for column in table.named(name)}
    return _with_catch(_with_net(table, named), named)


def signed(table: Table, values: np.ndarray, options: ReadOptions, log: ReadLog) -> np.ndarray:
    """Return the values with fish going downstream as negative, unless only downstream fish are being counted."""
    column = table.only("direction")
    if column is None:
        return values
    with_fish, signs = np.abs(values) > 0, column.cells.map(direction_of, int)
    ways = set(column.cells.take(np.flatnonzero(with_fish)).texts)
    if len(ways) > 1 and (unknown := with_fish & (signs == 0) & ~column.cells.map(is_net)).any():
        row = int(unknown.argmax())
        raise InputError(
            Message(
                "{place}: it is not clear whether '{text}' under '{column}' means up or down. Write Up or Down. To "
                "leave such rows out, give {where} once for each of the other values: {known}.",
                place=table.place(row, column),
                text=shown(column.cells[row]),
                column=column.name,
                known=listed(f"{table.address(column)}={way}" for way in sorted(ways - {column.cells[row]})),
                where=table.choice_of_rows(column, sorted(ways - {column.cells[row]})),
            ).coded("unknown_direction")
        )
    if not (signs < 0).any() or ((signs <= 0).all() and is_chosen(table, column, options)):
        return values
    if (signs <= 0).all() and not table.fish_list:  # a fence for smolts or kelts
        log.warn(
            Message(
                "'{column}' shows every fish going downstream, so the downstream fish were read as the run.",
                column=column.name,
            ).coded("all_downstream")
        )
        return values
    log.warn(
        Message(
            "Fish that '{column}' shows going downstream were subtracted from the count, not added to it. To count "
            "only one direction, choose it with {where}.",
            column=column.name,
            where=table.choice_of_rows(column, column.cells.texts),
        ).coded("net_by_direction", "minor")
    )
    return np.where(signs < 0, -np.abs(values), values) + 0.0


def is_net(text: str) -> bool:
    return bool(NET.fullmatch(fold(text))) or is_sum(text)


def _by_fate(table: Table) -> Table:
    """For removals, split each column of counts into kept and released, by the fate that each row gives."""
    fates = table.only("fate")
    if fates is None:
        return table
    fate = fates.cells.map(fate_of, object)
    for column in table.having("count"):
        if (unknown := (fate == "") & (column.rough_values() > 0)).any():
            row = int(unknown.argmax())
            raise InputError(
                Message(
                    "{place}: it is not clear whether '{text}' under '{column}' means kept or released. Write Kept or "
                    "Released.",
                    place=table.place(row, fates),
                    text=shown(fates.cells[row]),
                    column=fates.name,
                ).coded("unknown_fate")
            )
        texts, zero = [*column.cells.texts, "0"], len(column.cells.texts)
        kept, released = (
            replace(
                column,
                heading=replace(column.heading, role=role),
                cells=Cells(texts, np.where(fate == other, zero, column.cells.codes)),
            )
            for role, other in (("kept", "released"), ("released", "kept"))
        )
        table = table.swap(column, kept).adding(released)
    return table


def _less_released(table: Table) -> Table:
    """Work out the fish kept as the fish caught less the fish released, if a table gives only those two."""
    for caught in [] if table.first("kept") else [column for column in table.columns if column.heading.is_caught]:
        if released := [
            other for other in table.having("released") if other.heading.size_class == caught.heading.size_class
        ]:
            kept = replace(
                caught, heading=replace(caught.heading, role="kept", rest=""), minus=(table.one_of(released),)
            )
            table = table.swap(caught, kept)
    return table


def _fish(heading: Heading) -> Heading:
    """Return the heading without its fate or direction, so that columns about the same fish compare as equal."""
    rest = " ".join(NET.sub("", DOWN.sub("", UP.sub("", heading.rest))).split())
    return replace(heading, text="", role="count", rest=rest, renamed=False)


def _as_count(column: Column, plus: tuple[Column, ...] = (), minus: tuple[Column, ...] = ()) -> Column:
    heading = replace(
        _fish(column.heading), text=column.heading.text, catch=column.heading.role in ("kept", "released")
    )
    return replace(column, heading=heading, plus=column.plus + plus, minus=minus)


def _direction(heading: Heading) -> str:
    if NET.search(fold(heading.text)) and not heading.renamed:
        return "net"
    if DOWN.search(heading.rest):
        return "down"
    return "up" if UP.search(heading.rest) or "montaison" in fold(heading.text) else ""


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
            table = table.joining(pair, _as_count(pair[0], minus=(pair[1],)))
    return table


def _with_catch(table: Table, named: set[Column]) -> Table:
    """Add the kept and released fish to give the catch, for each size class that has no count of its own."""
    if not (named or table.first("kept")) and table.first("released"):
        for caught in (column for column in table.columns if column.heading.is_caught):
            table = table.swap(caught, replace(caught, heading=replace(caught.heading, role="count", rest="")))
    counts = [column.heading for column in table.having("count") if column.heading.is_daily_count]
    counted = {heading.size_class for heading in counts if not heading.is_species}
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
            table = table.joining(group, _as_count(group[0], plus=tuple(group[1:])))
    return table


def direction_or_not(table: Table, column: Column) -> Message:
    return Message(
        "{name}: does '{column}' say which way the fish went? If so, use {as_direction}. If not, use {ignore}.",
        name=table.sheet.name,
        column=column.name,
        as_direction=read_as(table.address(column), "direction"),
        ignore=read_as(table.address(column), "ignore"),
    ).coded("direction_or_not", "grave")


def as_fate(column: Column) -> Column:
    """Turn yes and no under a header like "Released?" into fates. In a column of only ticks, a blank means no."""
    asked = column.heading.role
    opposite = {"kept": "released", "released": "kept"}.get(asked, "")
    ticks = all(re.fullmatch(YES, fold(text)) for text in column.cells.texts if text)

    def fate(text: str) -> str:
        if opposite and re.fullmatch(YES, fold(text)):
            return asked
        return opposite if opposite and (re.fullmatch(NO, fold(text)) or (ticks and not text)) else text

    return replace(column.with_role("fate"), cells=column.cells.renamed(fate))
