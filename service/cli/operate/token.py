"""`runcast token`"""

import click

from forecasts.core.messages import InputError
from jobs.setup import people
from jobs.store import tokens
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import print_table, say


@click.group("token")
@config_option
def command() -> None:
    """Create, list and revoke access tokens."""


@command.command()
@click.argument("name")
@click.option(
    "--role",
    type=click.Choice(tokens.ROLES),
    required=True,
    help="A reader can view. Field staff can also send counts, a manager can also decide, and an admin can also "
    "change settings.",
)
@click.option("--stock", "stocks", multiple=True, metavar="ID", help="Give access only to this stock. May be repeated.")
@config_option
def create(name: str, role: str, stocks: tuple[str, ...]) -> None:
    """Print a new token. It is stored only as a hash, so it cannot be shown again."""
    project = open_project()
    click.echo(tokens.create(project.db, name, role, [project.settings.stock(s).id for s in stocks], project.now()))


@command.command("list")
@config_option
def list_tokens() -> None:
    """List the tokens."""
    print_table(
        ("name", "role", "stocks", "created (UTC)", "revoked"),
        [
            (row["name"], row["role"], ", ".join(row["stocks"]) or "all", row["created_at"], row["revoked_at"])
            for row in tokens.listing(open_project().db)
        ],
    )


@command.command()
@click.argument("name")
@click.option("--keep-devices", is_flag=True, help="Do not sign out the devices that used links made by this person.")
@config_option
def revoke(name: str, keep_devices: bool) -> None:
    """Revoke a token, which signs out whoever uses it.

    Every device that signed in with a link made by that person is also signed out.
    """
    project = open_project()
    if name not in (live := [holder.name for holder in tokens.holders(project.db)]):
        others = f" The active tokens are: {', '.join(live)}." if live else ""
        raise InputError(f"There is no active token named '{name}'.{others}")
    kept = [device.id for device in people.devices_let_in_by(project, None, name)] if keep_devices else []
    ended = people.revoke(project, None, name, kept)
    say(f"The token '{name}' has been revoked.")
    for holder in dict.fromkeys(device.holder_name for device in ended):
        say(f'{holder} used a link from {name}, and was signed out. For a new link, run: runcast invite "{holder}"')
