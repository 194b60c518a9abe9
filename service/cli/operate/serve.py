"""`runcast serve`"""

import re
from functools import partial
from ipaddress import ip_network

import click

from jobs.project import Project
from jobs.setup import people
from service.cli.base.project import config_option, open_project, start_if_new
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
    """Run the API, the pages and the scheduled jobs. In a new folder, print a link that starts the set-up."""
    start_if_new()
    project = open_project()
    serve(project, host, port, partial(_announce, project), proxies)


def _announce(project: Project, address: str) -> None:
    lines = [f"runcast is at {address} (Ctrl+C stops it)"]
    if secret := people.first_link(project):
        own = re.sub(r"//(0\.0\.0\.0|\[::]):", lambda any_: "//[::1]:" if "[" in any_[1] else "//127.0.0.1:", address)
        lines += ["", "To set it up, open this link. It works once, for a day, and makes you the admin:", ""]
        lines += [f"  {people.link(project.settings, own, secret)}", ""]
        if own != address and not project.settings.url:
            lines.append("From another device, put this machine's name or address in the link.")
    elif not people.has_admin(project):
        lines.append(
            "Nobody can change its settings from a browser yet. `runcast invite NAME --role admin` gives a link."
        )
    click.echo("\n".join(lines))
