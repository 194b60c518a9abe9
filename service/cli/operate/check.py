"""`runcast check`"""

import click

from jobs.tasks.checkup import check_up
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import say


@click.command("check")
@config_option
def command() -> None:
    """Check the settings for problems, such as a recipient that cannot work. Nothing is sent or fetched."""
    if findings := check_up(open_project()):
        raise click.ClickException("\n".join(finding.text for finding in findings))
    say("No problems were found. To send each recipient a test message, run `runcast alerts test`.")
