"""`runcast demo`"""

from pathlib import Path
from tempfile import TemporaryDirectory

import click

from jobs.demo import build_demo
from jobs.store import tokens
from service.server import serve


@click.command("demo")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="The port to listen on. 0 picks a free port.",
)
def command(port: int) -> None:
    """Try runcast on two rivers with simulated weekly counts. Nothing is kept."""
    with TemporaryDirectory(prefix="runcast-demo-", ignore_cleanup_errors=True) as folder:
        project = build_demo(Path(folder))
        token = tokens.create(project.db, "demo", "manager", [], project.now())

        def announce(address: str) -> None:
            click.echo(
                f"Open {address}\n\n"
                "The demo has two rivers, the Nepisiguit and the Restigouche, each part-way through a season.\n"
                "The weekly counts are SIMULATED, to match the annual figures that DFO published.\n"
                "The Restigouche's target for large spawners is made up, so that there is a raise to decide on.\n"
                'To decide on it, press "Try it" on any page.\n\n'
                f"  A forecast as JSON  {address}api/v1/stocks/nepisiguit/forecast?size_class=large\n"
                f"  A manager's token   {token}\n"
                f"  Settings and inbox  {folder}\n\n"
                "Ctrl+C stops the demo."
            )

        serve(project, "127.0.0.1", port, announce, demo_token=token)
