"""`runcast jobs`"""

import click

from jobs.store import runs
from service.cli.base.project import config_option, open_project
from service.cli.base.terminal import print_json, print_table


@click.command("jobs")
@click.option("--problems", is_flag=True, help="List only the runs that had a problem.")
@click.option(
    "--limit", type=click.IntRange(1, 10**9), default=20, show_default=True, metavar="N", help="How many runs to list."
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@config_option
def command(problems: bool, limit: int, as_json: bool) -> None:
    """List the latest job runs and their errors."""
    latest = runs.latest(open_project().db, limit, problems)
    if as_json:
        print_json(latest)
        return
    rows = []
    for run in latest:
        lines = [run["summary"], *(f"{problem['stock'] or '-'}: {problem['message']}" for problem in run["problems"])]
        rows.append((run["started_at"], run["job"], run["status"], "\n".join(filter(None, lines))))
    print_table(("started (UTC)", "job", "status", "what happened"), rows)
