"""`runcast init`"""

import click

from forecasts.core.messages import InputError
from jobs.ingest.inbox import make_folders
from jobs.project import loss
from jobs.settings.saving import write_first_settings
from service.cli.base.project import config_option, open_project, settings_path
from service.cli.base.terminal import say


@click.command("init")
@click.option("--start-again", is_flag=True, help="Make a new, empty database to replace one that was lost.")
@config_option
def command(start_again: bool) -> None:
    """Write an example runcast.toml with comments, and create the inbox folder."""
    path = settings_path()
    if start_again:
        if not path.exists():
            write_first_settings(path, with_example=False)
        loss.start_again(settings := open_project().settings)
        say(f"{settings.database} is now a new, empty database. The backups were not touched.")
        return
    if path.exists():
        raise InputError(f"{path} already exists, so nothing was written. Edit it, or name a new file with --config.")
    write_first_settings(path, with_example=True)
    make_folders(open_project().settings)
    say(f"Wrote {path}, with one stock called my-river. Edit it for your river, then run:")
    say("  runcast import counts.csv --stock my-river --create    # columns date,count; include earlier seasons")
    say("  runcast serve")
