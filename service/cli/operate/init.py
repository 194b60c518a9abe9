"""`runcast init`"""

import click

from forecasts.core.messages import InputError
from jobs.ingest.inbox import make_folders
from jobs.project import loss
from jobs.settings.saving import write_first_settings
from service.cli.base.project import config_option, open_project, settings_path
from service.cli.base.terminal import say


@click.command("init")
@click.option("--start-again", is_flag=True, help="Make a new, empty database in the place of one that was lost.")
@config_option
def command(start_again: bool) -> None:
    """Write a commented runcast.toml, and make its inbox."""
    path = settings_path()
    if start_again:
        if not path.exists():
            write_first_settings(path, with_example=False)
        loss.start_again(settings := open_project().settings)
        say(f"{settings.database} is now a new, empty database. The backups were left as they are.")
        return
    if path.exists():
        raise InputError(f"{path} already exists, and was left as it is. Edit it, or name a new file with --config.")
    write_first_settings(path, with_example=True)
    make_folders(open_project().settings)
    say(f"Wrote {path}, with one stock called my-river. Edit it to suit, then:")
    say("  runcast import counts.csv --stock my-river --create    # earlier seasons too: date,count")
    say("  runcast serve")
