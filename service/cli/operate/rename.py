"""`runcast rename`"""

import click

from jobs.tasks.rename import rename_stock
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import say


@click.command("rename")
@click.argument("old")
@click.argument("new")
@config_option
def command(old: str, new: str) -> None:
    """Move all that is stored under a stock's OLD id to the NEW id that it has in the settings."""
    rename_stock(open_project(), old, new)
    say(f"Everything of '{old}' now belongs to '{new}'.")
