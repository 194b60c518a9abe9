"""Run the application under waitress, beside the scheduler."""

import logging
import signal
import socket
import sys
from collections.abc import Callable

import waitress

from forecasts.core.messages import InputError
from jobs.project import Project
from jobs.tasks.scheduler import Scheduler
from service.server.app import create_app
from service.web.access import is_loopback
from service.web.limits import MAX_BODY_BYTES

THREADS = 8  # a judgement


def serve(project: Project, host: str, port: int, announce: Callable[[str], None]) -> None:
    """Serve until interrupted. `announce` gets the address once it is listening."""
    logging.basicConfig(format="%(asctime)s %(message)s", level=logging.WARNING)
    logging.getLogger("runcast").setLevel(logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    listener = _listen(host, port)
    address, port = listener.getsockname()[:2]
    scheduler = Scheduler(project)
    server = waitress.create_server(
        create_app(project, on_loopback=is_loopback(address), scheduler_trouble=scheduler.trouble),
        sockets=[listener],
        threads=THREADS,
        ident="runcast",
        max_request_body_size=MAX_BODY_BYTES,
        trusted_proxy="::1" if ":" in address else "127.0.0.1",
        trusted_proxy_headers="x-forwarded-for x-forwarded-proto",
    )
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    scheduler.start()
    try:
        announce(f"http://[{address}]:{port}/" if ":" in address else f"http://{address}:{port}/")
        server.run()
    finally:
        scheduler.stop()


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        raise InputError(
            f"Cannot listen on {host} port {port}: {cause}. Choose another with --port or --host."
        ) from None
