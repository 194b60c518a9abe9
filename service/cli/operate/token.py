"""`runcast token`"""

import click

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
@config_option
def revoke(name: str) -> None:
    """Revoke a token, and sign out whoever uses it."""
    project = open_project()
    tokens.revoke(project.db, name, project.now())
    say(f"The token '{name}' is revoked.")
