"""`runcast backup`"""

from pathlib import Path

import click

from forecasts.core.messages import InputError
from jobs.project.backups import backup_folder, prepare_backup_folder
from jobs.project.loss import refuse_if_lost
from jobs.store.copies import back_up, dated_name
from jobs.tasks.backup import run_backup
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import say


@click.command("backup")
@click.argument("target", type=click.Path(path_type=Path), required=False)
@click.option("--scheduled", is_flag=True, help="Make a scheduled backup, which also deletes old scheduled backups.")
@config_option
def command(target: Path | None, scheduled: bool) -> None:
    """Back up the database to TARGET, a file or folder.

    The default is the backups folder. It is safe to do this while the service is running.
    """
    project = open_project()
    database, folder = project.settings.database, backup_folder(project.settings)
    if scheduled:
        if target or (run := run_backup(project)) is None:
            raise InputError("--scheduled cannot be used with a TARGET, or when `backups.keep` is 0.")
        if run.problems:
            raise InputError("\n".join(run.problems))
        target = folder / run.done[0]
    else:
        refuse_if_lost(project.settings)
        if target is None or target.is_dir():
            target = dated_name(
                target or (prepare_backup_folder(project.settings) if database.exists() else folder),
                database.stem,
                project.now(),
            )
        back_up(database, target)
    say(str(target))
