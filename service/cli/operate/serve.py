"""`runcast serve`"""

import click

from service.cli.base.project import config_option, open_project
from service.server import serve


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="Off loopback, reading needs a token too.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks a free one.")
@config_option
def command(host: str, port: int) -> None:
    """Run the API, the pages and the scheduled jobs."""
    serve(open_project(), host, port, lambda address: click.echo(f"runcast is at {address} (Ctrl+C stops it)"))
