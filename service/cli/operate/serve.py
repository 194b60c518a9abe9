"""`runcast serve`"""

from ipaddress import ip_network

import click

from service.cli.base.project import config_option, open_project
from service.server import serve
from service.server.proxies import Network


@click.command("serve")
@click.option("--host", default="127.0.0.1", show_default=True, help="Off loopback, reading needs a token too.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks a free one.")
@click.option(
    "--trust-proxy",
    "proxies",
    type=ip_network,
    multiple=True,
    envvar="RUNCAST_TRUST_PROXY",
    metavar="NETWORK",
    help="Believe the visitor's address from a proxy here, such as 10.0.0.5 or 172.17.0.0/16, as well as on loopback. "
    "May be repeated, or set in RUNCAST_TRUST_PROXY.",
)
@config_option
def command(host: str, port: int, proxies: tuple[Network, ...]) -> None:
    """Run the API, the pages and the scheduled jobs."""
    serve(open_project(), host, port, lambda address: click.echo(f"runcast is at {address} (Ctrl+C stops it)"), proxies)
