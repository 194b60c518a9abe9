"""`runcast restore`"""

from pathlib import Path

import click

from jobs.tasks.backup import dated_name, restore
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import say


@click.command("restore")
@click.argument("backup", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@config_option
def command(backup: Path) -> None:
    """Replace the database with a BACKUP, keeping a copy of what it held. Stop the service first."""
    project = open_project()
    database = project.settings.database
    set_aside = dated_name(database.parent / "backups", f"{database.stem}-before-restore", project.now())
    restore(backup, database, set_aside)
    say(f"Restored {backup}." + f" The database that it replaced is now {set_aside}." * set_aside.exists())
