"""`runcast invite`"""

import click

from jobs.alerts.channel import LOCAL_ADDRESS
from jobs.setup import people
from jobs.store import tokens
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import say


@click.command("invite")
@click.argument("name")
@click.option("--role", type=click.Choice(tokens.ROLES), help="For somebody new. Without it, NAME gets a new link.")
@click.option("--stock", "stocks", multiple=True, metavar="ID", help="Limit them to this stock. May be repeated.")
@click.option("--site", metavar="ID", help="Their own site, on the first stock.")
@click.option("--days", type=click.IntRange(1, 90), default=people.LINK_DAYS, show_default=True, help="Its life.")
@config_option
def command(name: str, role: str | None, stocks: tuple[str, ...], site: str | None, days: int) -> None:
    """Print a link that signs one device in, once. `runcast token revoke NAME` ends that access."""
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
        say(f"If the service is not at {LOCAL_ADDRESS}, put its address in the place of that.", err=True)
