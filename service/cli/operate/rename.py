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
    """Move a stock's stored data from its OLD id to its NEW id. Change the id in the settings first."""
    rename_stock(open_project(), old, new)
    say(f"Everything that was stored under '{old}' is now under '{new}'.")
