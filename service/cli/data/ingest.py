"""`runcast ingest`"""

import click

from jobs.tasks.ingest import run_feeds, run_ingest
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import say


@click.command("ingest")
@config_option
def command() -> None:
    """Import new files from the inbox and from sites' URLs now, without waiting for the schedule."""
    project = open_project()
    runs = [run for run in (run_ingest(project), run_feeds(project)) if run]
    say("\n".join(line for run in runs for line in run.done) or "Nothing was imported.")
    if problems := [line for run in runs for line in run.problems]:
        raise click.ClickException("\n".join(problems))
