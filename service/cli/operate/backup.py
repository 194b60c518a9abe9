"""`runcast backup`"""

from pathlib import Path

import click

from jobs.tasks.backup import back_up, dated_name
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import say


@click.command("backup")
@click.argument("target", type=click.Path(path_type=Path), required=False)
@config_option
def command(target: Path | None) -> None:
    """Copy the database to TARGET, a file or folder (default: backups/ beside it). Safe while serving."""
    project = open_project()
    database = project.settings.database
    if target is None or target.is_dir():
        target = dated_name(target or database.parent / "backups", database.stem, project.now())
    back_up(database, target)
    say(str(target))
