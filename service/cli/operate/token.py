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
    "--role", type=click.Choice(tokens.ROLES), required=True, help="Read; also send counts; also decide; also set up."
)
@click.option("--stock", "stocks", multiple=True, metavar="ID", help="Limit it to this stock. May be repeated.")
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
@click.option("--keep-devices", is_flag=True, help="Leave signed in the devices that this person's links let in.")
@config_option
def revoke(name: str, keep_devices: bool) -> None:
    """Revoke a token. That signs out whoever uses it, and every device that came in by a link that they made."""
    project = open_project()
    if name not in (live := [holder.name for holder in tokens.holders(project.db)]):
        raise InputError(f"There is no live token named '{name}'. Live tokens: {', '.join(live) or 'none'}.")
    kept = [device.id for device in people.devices_let_in_by(project, None, name)] if keep_devices else []
    ended = people.revoke(project, None, name, kept)
    say(f"The token '{name}' is revoked.")
    for holder in dict.fromkeys(device.holder_name for device in ended):
        say(f'A device of {holder} came in by their link, and was signed out. For a new one: runcast invite "{holder}"')
