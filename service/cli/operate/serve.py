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
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="The address to listen on. If other machines can reach it, viewing also needs a sign-in or a token.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="The port to listen on. 0 picks a free port.",
)
@click.option(
    "--trust-proxy",
    "proxies",
    type=ip_network,
    multiple=True,
    envvar="RUNCAST_TRUST_PROXY",
    metavar="NETWORK",
    help="Trust a proxy at this address or network, such as 10.0.0.5 or 172.17.0.0/16, to report the visitor's "
    "address. A proxy on 127.0.0.1 or ::1 is always trusted. May be repeated, or set in RUNCAST_TRUST_PROXY.",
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
        local_address = re.sub(
            r"//(0\.0\.0\.0|\[::]):", lambda any_: "//[::1]:" if "[" in any_[1] else "//127.0.0.1:", address
        )
        lines += ["", "To set it up, open this link. It makes you the admin, works once, and is valid for a day:", ""]
        lines += [f"  {people.link(project.settings, local_address, secret)}", ""]
        if local_address != address and not project.settings.url:
            lines.append("To open it from another device, replace the link's host with this machine's name or address.")
    elif not people.has_admin(project):
        lines.append(
            "There is no admin yet, so nobody can change the settings in a browser. To invite one, run `runcast "
            "invite NAME --role admin`."
        )
    click.echo("\n".join(lines))
