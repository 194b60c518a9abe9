"""Propose a recipe for a file's tables."""

from dataclasses import replace

from jobs.reading.apply import prepared
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.table import Measure, Table
from jobs.reading.columns.combining import combined
from jobs.reading.detect.fish_lists import find_fish_list
from jobs.reading.detect.kind import detect_kind
from jobs.reading.detect.measures import choose_measures
from jobs.reading.detect.roles import settled
from jobs.reading.fitting import lone_species
from jobs.reading.layouts.selection import finest
from jobs.reading.recipe import ColumnRule, FigureRule, Layout, Recipe
from jobs.reading.rows.crew_columns import set_aside_crew_columns


def detect(plain: list[Table], options: ReadOptions, prefer: str | None, log: ReadLog) -> Recipe:
    """Return a recipe for the tables. Only guesses go in `log`; the rest is logged when the recipe is applied."""
    trial, layouts = ReadLog(), {}
    every = [settled(table, options, log) for table in plain]
    tables = finest(every, trial)
    summaries = [
        Layout(_column_rules(plain[table.number], table, options), number=table.number)
        for table in every
        if table not in tables
    ]
    for at, table in enumerate(tables):
        log.understood[table.number] = table, None
        tables[at], lists_fish, counts = find_fish_list(table, options, log)
        rules = _column_rules(plain[table.number], tables[at], options)
        layouts[table.number] = Layout(rules, (), lists_fish, tuple(column.key for column in counts), table.number)
    tables = prepared(set_aside_crew_columns(tables, trial)[0], layouts, options, trial)
    kind = options.kind or detect_kind(max(tables, key=len), options, prefer)
    proposed = []
    for table in (combined(table, kind, options) for table in tables):
        figures = tuple(_figure_rule(table, measure) for measure in choose_measures(table, kind, options, log))
        proposed.append(replace(layouts[table.number], figures=figures))
    if len({replace(layout, number=0) for layout in proposed}) == 1:
        proposed = proposed[:1]
    return Recipe(kind, (*proposed, *summaries), options)


def _column_rules(plain: Table, table: Table, options: ReadOptions) -> tuple[ColumnRule, ...]:
    rules = []
    for before, column in zip(plain.columns, table.columns, strict=True):
        meaning, is_dates = (
            column.heading,
            bool(options.date_column) and before in plain.named(options.date_column or ""),
        )
        rules.append(
            ColumnRule(
                column.key,
                meaning.role,
                "option"
                if before.heading.renamed or is_dates
                else "header"
                if meaning.role == before.heading.role
                else "cells",
                meaning.size_class or "",
                meaning.cumulative,
                tuple(part.name for part in column.parts) if column.plus else (),
                lone_species(table, column, options),
            )
        )
    return tuple(rules)


def _figure_rule(table: Table, measure: Measure) -> FigureRule:
    column, effort = measure.column, measure.effort
    keys = {other.key for other in table.columns}
    return FigureRule(
        column.key,
        measure.quantity or "",
        measure.site or "",
        tuple(part.key for part in column.plus if part.key in keys),
        effort.key if effort else "",
        effort.heading.unit.name if effort else "",
        *column.heading.unit,
    )
