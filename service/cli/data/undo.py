"""`runcast undo`"""

import click

from jobs.ingest import undo_import
from service.cli.base.project import config_option, local_user, open_project
from service.cli.base.terminal import say


@click.command("undo")
@click.argument("number", type=int)
@config_option
def command(number: int) -> None:
    """Undo an import, by its NUMBER in `runcast imports`. Its rows stay in the history."""
    undone = undo_import(open_project(), number, actor=local_user())
    say(f"Import {number} ({undone['source']}, {undone['stock']}) is undone. Any values that it replaced are restored.")
