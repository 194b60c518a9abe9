"""Build the Dockerfile without a Docker engine, and take the image as far as a first forecast: `make image`.

It needs root, Debian's buildah and mmdebstrap, and the network for apt and pip. No image registry is used: a minimal
Debian with Python stands in for the Dockerfile's base. docs/guides/running.md says what this does and does not show.
"""

import json
import os
import re
import signal
import socket
import ssl
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import requests

ROOT = Path(__file__).resolve().parents[1]
DEBIAN = "bookworm"  # whose Python is 3.11, as the Dockerfile's is
APT_SOURCES = Path("/etc/apt/sources.list.d/debian.sources")
RIVER = "\n[stocks.river]\nsimulated = true\n[stocks.river.sites.fence]\n"


class Buildah:
    """With storage of its own, so that nothing is left behind."""

    def __init__(self, folder: Path) -> None:
        self.command = ["buildah", "--storage-driver=vfs", f"--root={folder}/storage", f"--runroot={folder}/run"]

    def __call__(self, *arguments: object) -> str:
        done = subprocess.run([*self.command, *map(str, arguments)], stdout=subprocess.PIPE, text=True, check=True)
        return done.stdout.strip()


def make_stand_in(buildah: Buildah, folder: Path) -> None:
    """Like the official base, it has `python` and `pip` in /usr/local/bin, and no compiler."""
    sources = [APT_SOURCES] if APT_SOURCES.exists() and DEBIAN in APT_SOURCES.read_text() else []
    packages = "--include=python3,python3-venv,ca-certificates"
    subprocess.run(["mmdebstrap", "--variant=minbase", packages, DEBIAN, folder / "base.tar", *sources], check=True)
    base = buildah("from", "scratch")
    buildah("add", base, folder / "base.tar", "/")
    if trusted := ssl.get_default_verify_paths().cafile:  # for a network that has a certificate authority of its own
        buildah("copy", base, trusted, "/etc/pip-authorities.crt")
        buildah("config", "--env=PIP_CERT=/etc/pip-authorities.crt", base)
    buildah("config", "--env=PATH=/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin", base)
    buildah("run", "--isolation=chroot", base, "--", "python3", "-m", "venv", "/usr/local")
    buildah("commit", "--quiet", "--rm", base, "stand-in")


def try_image(buildah: Buildah, folder: Path) -> None:
    config = json.loads(buildah("inspect", "--type=image", "runcast"))["Docker"]["config"]
    log = folder / "log"
    run = ["run", "--isolation=chroot", buildah("from", "--pull-never", "runcast"), "--"]  # buildah makes its volume
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    # A chroot shares this machine's network, so the image's own command is kept to loopback and a free port.
    serve = [*config["Entrypoint"], *config["Cmd"], "--host=127.0.0.1", f"--port={port}"]
    with log.open("w") as output:
        server = subprocess.Popen([*buildah.command, *run, *serve], stdout=output, stderr=output, process_group=0)
    try:
        address, link = f"http://127.0.0.1:{port}", _first_link(server, log)
        buildah(*run, *(word.replace(":8000", f":{port}") for word in config["Healthcheck"]["Test"][1:]))
        print("The image's own health check passes.")
        _become_the_first_admin(address + link)
        settings = buildah(*run, "cat", "runcast.toml")
        _expect("America/Vancouver" in settings, "The first admin's link works, and saves the time zone.")
        stored = buildah(*run, "sh", "-c", "stat --format=%U /data/runcast.db && mountpoint /data")
        _expect(stored.split()[0] == "runcast", "The database is in the volume, and is not root's.")
        buildah(*run, "sh", "-c", 'echo "$0" >>runcast.toml', RIVER)
        buildah(*run, "runcast", "sample")
        buildah(*run, "runcast", "import", "simulated-counts.csv", "--stock", "river")
        forecast = _issued_forecast(address)
        print(f"The scheduler issued a first forecast, of {forecast['quantiles']['0.5']:,.0f} simulated fish.")
    finally:
        os.killpg(server.pid, signal.SIGTERM)
        server.wait(60)


def _first_link(server: subprocess.Popen[bytes], log: Path) -> str:
    for _ in range(240):
        if link := re.search(r"/join/\w+", log.read_text()):
            return link[0]
        if server.poll() is not None:
            break
        time.sleep(0.5)
    raise SystemExit(f"The service did not start:\n{log.read_text()}")


def _become_the_first_admin(link: str) -> None:
    with requests.Session() as browser:
        csrf_token = re.findall(r'name="csrf_token" value="([^"]+)"', browser.get(link, timeout=60).text)[0]
        form = {"csrf_token": csrf_token, "name": "Admin", "timezone": "America/Vancouver"}
        browser.post(link, form, timeout=60).raise_for_status()


def _issued_forecast(address: str) -> dict:
    for _ in range(120):
        if (reply := requests.get(f"{address}/api/v1/stocks/river/forecasts/1", timeout=60)).ok:
            return reply.json()["as_issued"]
        time.sleep(0.5)
    raise SystemExit(f"No forecast was issued: {reply.text}")


def _expect(holds: bool, claim: str) -> None:
    if not holds:
        raise SystemExit(f"This does not hold: {claim}")
    print(claim)


def main() -> None:
    with TemporaryDirectory(prefix="runcast-image-") as name:
        buildah = Buildah(folder := Path(name))
        make_stand_in(buildah, folder)
        options = ["--isolation=chroot", "--format=docker", "--pull-never", "--from=localhost/stand-in"]
        print(buildah("build", *options, "--tag=runcast", ROOT))
        try_image(buildah, folder)


if __name__ == "__main__":
    main()
