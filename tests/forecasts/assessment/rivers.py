"""The example rivers, the reports' printed results, and ways to change a river for a test."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd
from click.testing import CliRunner

from jobs.rivers import load_river
from service.cli import main

example = cache(load_river)


def published(river, table):
    """A table as its report prints it, misprints included. The river's river.toml has the citation."""
    return pd.read_csv(Path(__file__).parent / "published" / river / f"{table}.csv")


def figure(result, quantity, size_class="all", year=None):
    rows = result.estimates
    in_year = rows.year.isna() if year is None else rows.year == year
    [found] = rows[(rows.quantity == quantity) & (rows.size_class == size_class) & in_year].itertuples()
    return found


def value(result, quantity, size_class="all", year=None):
    return figure(result, quantity, size_class, year).estimate


def warned(result, words):
    return any(words in warning for warning in result.warnings)


def with_tables(river, **tables):
    """The river with these tables in place of its own. None removes one."""
    changed = {**river.tables, **tables}
    return replace(river, tables={name: pd.DataFrame(table) for name, table in changed.items() if table is not None})


def edited(river, table, year=None, **cells):
    """The river with these cells changed, in one year or in all."""
    frame = river.tables[table].copy()
    for column, cell in cells.items():
        frame.loc[frame.year == (year or frame.year), column] = cell
    return with_tables(river, **{table: frame})


def runcast(*arguments):
    return CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)
