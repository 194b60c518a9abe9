"""Print tables and JSON. Users' text is never read as markup."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

import click

CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class DateParameter(click.DateTime):
    def __init__(self) -> None:
        super().__init__(["%Y-%m-%d"])

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return "YYYY-MM-DD"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        moment: datetime = super().convert(value, param, ctx)
        if not 1800 <= moment.year <= 2999:
            self.fail(f"the year must be from 1800 to 2999, not {moment.year}.", param, ctx)
        return date(moment.year, moment.month, moment.day)


def has_terminal() -> bool:
    """Whether the input is a terminal, so that a person can be asked a question."""
    return sys.stdin is not None and sys.stdin.isatty()


def say(text: str = "", err: bool = False) -> None:
    click.echo(CONTROLS.sub("?", text), err=err)


def print_json(document: Any) -> None:
    click.echo(json.dumps(document, indent=2))


def print_csv(text: str) -> None:
    """Print CSV as UTF-8, whatever the console's code page, so that redirected output can be imported again."""
    click.echo(text.encode(), nl=False)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]], numbers_from: int | None = None) -> None:
    """Print a table. The columns from `numbers_from` on are aligned right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for position, heading in enumerate(headings):
        numeric = numbers_from is not None and position >= numbers_from
        table.add_column(heading, justify="right" if numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*("" if cell is None else CONTROLS.sub("?", str(cell)) for cell in row))
    console = Console(markup=False, emoji=False, highlight=False)
    console.width = console.width if console.is_terminal else 160
    console.print(table)
