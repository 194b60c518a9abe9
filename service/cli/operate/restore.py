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
    """Replace the database with a BACKUP. Stop the service first. A copy of the old database is kept."""
    project = open_project()
    database = project.settings.database
    set_aside = copies.dated_name(database.parent / copies.FOLDER, f"{database.stem}-before-restore", project.now())
    differences = restore(project, backup, set_aside)
    say(f"Restored {backup}." + f" The old database was saved as {set_aside}." * set_aside.exists())
    for stock_id, lost in sorted(differences.lost.items()):
        say(f"{stock_id}: {losses(lost)}")
    say("Everybody has been signed out. Anybody who signed in with a link needs a new one: run `runcast invite NAME`.")
    if differences.tokens_still_revoked:
        say(f"Tokens revoked since the backup stay revoked: {', '.join(differences.tokens_still_revoked)}.")
    if differences.tokens_gone:
        say(f"Tokens made since the backup no longer work: {', '.join(differences.tokens_gone)}.")
    if differences.tokens_unchecked:
        say(
            "Warning: these tokens work, but runcast cannot tell whether they were revoked after the backup: "
            f"{', '.join(differences.tokens_unchecked)}. If any was, run `runcast token revoke NAME` before you start "
            "the service."
        )
