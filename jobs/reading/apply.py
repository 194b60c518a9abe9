"""Apply a recipe to a file's tables. This may refuse or warn, but never decides what a column is."""

import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.table import Table
from jobs.reading.columns.combining import combined
from jobs.reading.columns.long_table import long_frame
from jobs.reading.columns.series import LongTable
from jobs.reading.dates.order import date_order
from jobs.reading.dates.undated import filled_down
from jobs.reading.fitting import check_species, layout_for, measures_in, misfit, with_roles
from jobs.reading.layouts.fish_lists import as_fish_list, sized
from jobs.reading.layouts.one_run import matching
from jobs.reading.layouts.selection import finest
from jobs.reading.layouts.stated_units import with_stated_units
from jobs.reading.recipe import Layout, Misfit, Recipe
from jobs.reading.rows.beside_counts import with_origins, with_short_days
from jobs.reading.rows.crew_columns import set_aside_crew_columns, with_crew_columns
from jobs.reading.rows.kinds import ROWS


def apply(tables: list[Table], recipe: Recipe, log: ReadLog) -> pd.DataFrame:
    """Read the tables as the recipe says, and return rows of the recipe's kind."""
    options, kind = recipe.all_options, recipe.kind
    layouts = {table.number: layout_for(table, recipe) for table in tables}
    fitting = {number: layout for number, layout in layouts.items() if isinstance(layout, Layout)}
    tables = [with_roles(table, fitting[table.number]) if table.number in fitting else table for table in tables]
    tables, crew_cells = set_aside_crew_columns(finest(tables, log), log)
    if not any(table.number in fitting for table in tables):
        _layout(tables[0], layouts)
    tables = prepared(tables, fitting, options, log)
    for table in tables:
        check_species(table, _layout(table, layouts), options)
    chosen = [measures_in(combined(table, kind, options), fitting[table.number]) for table in tables]
    log.understood |= {table.number: (table, measures) for table, measures in chosen}
    order = options.date_order or date_order(tables, log)
    long = LongTable.gather([long_frame(table, measures, kind, order, options, log) for table, measures in chosen])
    rows = ROWS[kind](long, options, log) if len(long) else ()
    if not len(rows):
        text = Message(
            "{name} has a header but no dated figures. Check that it is complete.", name=tables[0].sheet.name
        )
        raise InputError(text.coded("no_rows"))
    if kind != "counts":
        return rows
    rows = with_crew_columns(rows, long, crew_cells) if crew_cells else rows
    return with_origins(with_short_days(rows, long, options, log), long, log)


def _layout(table: Table, layouts: dict[int, Layout | Misfit]) -> Layout:
    if isinstance(layout := layouts[table.number], Misfit):
        raise layout
    if not layout.figures:
        raise misfit(table, Message("It holds only a table that was skipped as a summary in the earlier file."))
    return layout


def prepared(tables: list[Table], layouts: dict[int, Layout], options: ReadOptions, log: ReadLog) -> list[Table]:
    """Return the tables cut down to one run's rows, with their dates and units filled in.

    A list of fish also gains its counts and size classes.
    """
    for at, table in enumerate(tables := list(tables)):
        if (layout := layouts.get(table.number)) and layout.lists_fish:
            table = as_fish_list(table, [column for column in table.columns if column.key in layout.fish_counts])
        tables[at] = filled_down(table, log)
    return [sized(with_stated_units(table, options, log), options, log) for table in matching(tables, options, log)]
