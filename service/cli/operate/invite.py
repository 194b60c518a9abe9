"""`runcast invite`"""

import click

from jobs.alerts.channel import LOCAL_ADDRESS
from jobs.setup import people
from jobs.store import tokens
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import say


@click.command("invite")
@click.argument("name")
@click.option(
    "--role",
    type=click.Choice(tokens.ROLES),
    help="The role of a new person. Leave it out to give an existing person a new link.",
)
@click.option("--stock", "stocks", multiple=True, metavar="ID", help="Give access only to this stock. May be repeated.")
@click.option("--site", metavar="ID", help="The site where they count. It must belong to the first --stock.")
@click.option(
    "--days",
    type=click.IntRange(1, 90),
    default=people.LINK_DAYS,
    show_default=True,
    help="How many days the link is valid for.",
)
@config_option
def command(name: str, role: str | None, stocks: tuple[str, ...], site: str | None, days: int) -> None:
    """Print a single-use link that signs NAME in on one device.

    To end their access, run `runcast token revoke NAME`.
    """
    if (stocks and not role) or (site and not stocks):
        raise click.UsageError("--site needs --stock, and --stock needs --role.")
    project = open_project()
    if role:
        secret = people.invite(project, None, name, role, stocks, site, days)
    elif any(member.holder.name == name for member in people.members(project)):
        secret = people.new_link(project, None, name, days)
    else:
        raise click.UsageError(f"Nobody named '{name}' has access. To invite them, give --role.")
    say(people.link(project.settings, LOCAL_ADDRESS, secret))
    if not project.settings.url:
        say(f"If the service is not at {LOCAL_ADDRESS}, replace that part of the link with its address.", err=True)
