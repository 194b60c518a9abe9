"""`runcast imports`"""

import click

from jobs.store import imports
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import print_json, print_table


@click.command("imports")
@click.option("--stock", metavar="ID", help="List only this stock's imports.")
@click.option(
    "--limit",
    type=click.IntRange(1, 10**9),
    default=50,
    show_default=True,
    metavar="N",
    help="The number of imports to list.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with each import's warnings.")
@config_option
def command(stock: str | None, limit: int, as_json: bool) -> None:
    """List the imports, newest first."""
    project = open_project()
    rows = imports.latest(project.db, stock and project.settings.stock(stock).id, limit)
    if as_json:
        print_json(rows)
        return
    keys = ("id", "at", "stock", "kind", "source", "actor", "added", "corrected", "undone_at")
    headings = ("import", "when (UTC)", "stock", "kind", "file", "by", "added", "corrected", "undone")
    print_table(headings, [[row[key] for key in keys] for row in rows])
