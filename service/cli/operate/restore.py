"""`runcast restore`"""

from pathlib import Path

import click

from jobs.store import copies
from jobs.tasks.restore import losses, restore
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import say


@click.command("restore")
@click.argument("backup", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@config_option
def command(backup: Path) -> None:
    """Replace the database with a BACKUP, keeping a copy of what it held. Stop the service first."""
    project = open_project()
    database = project.settings.database
    set_aside = copies.dated_name(database.parent / copies.FOLDER, f"{database.stem}-before-restore", project.now())
    differences = restore(project, backup, set_aside)
    say(f"Restored {backup}." + f" The database that it replaced is now {set_aside}." * set_aside.exists())
    for stock_id, lost in sorted(differences.lost.items()):
        say(f"{stock_id}: {losses(lost)}")
    say("Everybody has been signed out. Those who came in by a link need a new one: `runcast invite NAME`.")
    if differences.tokens_still_revoked:
        say(f"Tokens revoked since the backup stay revoked: {', '.join(differences.tokens_still_revoked)}.")
    if differences.tokens_gone:
        say(f"Tokens made since the backup no longer work: {', '.join(differences.tokens_gone)}.")
    if differences.tokens_unchecked:
        say(
            "Warning: these tokens work, and there is no record of whether they were revoked after the backup: "
            f"{', '.join(differences.tokens_unchecked)}. If one was, run `runcast token revoke NAME` before you start."
        )
