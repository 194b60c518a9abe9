"""The flags that every command that reads a file shares."""

from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from jobs.reading.base.options import CHOICES, LISTS, ReadOptions

# Option: (placeholder, help). One with a fixed set of values shows them instead of a placeholder.
FLAGS = {
    "count_column": ("NAME", "The column of counts; several are joined by commas."),
    "where": ("COLUMN=VALUE", "Read only the rows with this value. May be repeated."),
    "date_column": ("NAME", "The column of dates."),
    "column": ("NAME=MEANING", "Read a column as if headed MEANING (site, effort, large, returns, ignore...)."),
    "sheet": ("NAME", "The workbook's sheet."),
    "kind": ("", "What the file holds, where its headers do not say."),
    "date_order": ("", "Whether 03/04/2024 has its day or its month first."),
    "year": ("YEAR", "The year of dates that have none."),
    "weeks": ("", "How weeks are numbered: DFO standard weeks or ISO weeks."),
    "span": ("", "What each date stands for."),
    "excel_origin": ("", "The year from which serial dates count."),
    "cumulative": ("", "Whether the figures are totals to date."),
    "decimal": ("", "The decimal mark, for numbers such as 1,234."),
    "not_counted": ("TEXT", "A cell that means 'not counted'. May be repeated."),
    "duplicates": ("", "What to do with two rows, or columns, for one day, site and class."),
    "encoding": ("NAME", "The text encoding, such as cp1252."),
}


def reading_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add every reading flag to a command, which receives them as one argument, `read_options`."""

    @wraps(command)
    def with_options(*arguments: Any, **named: Any) -> Any:
        given = {key: named.pop(f"read_{key}") for key in FLAGS}
        return command(*arguments, read_options=ReadOptions.from_mapping(given), **named)

    decorated: Callable[..., Any] = with_options
    for key in reversed(FLAGS):
        decorated = _flag(key)(decorated)
    return decorated


def _flag(key: str) -> Callable[..., Any]:
    flag, (placeholder, text) = key.replace("_", "-"), FLAGS[key]
    if key == "cumulative":
        return click.option(f"--{flag}/--no-{flag}", f"read_{key}", default=None, help=text)
    shown = placeholder or "|".join(CHOICES[key])
    return click.option(f"--{flag}", f"read_{key}", metavar=shown, multiple=key in LISTS, help=text)
