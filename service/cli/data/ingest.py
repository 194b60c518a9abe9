"""`runcast ingest`"""

import click

from jobs.tasks.ingest import run_ingest
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import say


@click.command("ingest")
@config_option
def command() -> None:
    """Import what waits in the inbox and at sites' URLs, as the schedule does."""
    run = run_ingest(open_project())
    assert run is not None  # only a scheduled run can be skipped
    say("\n".join(run.done) or "Nothing was imported.")
    if run.problems:
        raise click.ClickException("\n".join(run.problems))
