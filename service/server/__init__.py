"""Run the application under waitress, beside the scheduler."""

import _thread
import logging
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Sequence

import waitress

from forecasts.core.messages import InputError
from jobs.outside.addresses import is_loopback
from jobs.project import Project
from jobs.project.backups import keep_backups_private
from jobs.project.job_runs import log
from jobs.project.loss import record_that_it_is_served, refuse_if_lost, rescue
from jobs.store import in_use
from jobs.tasks.checkup import check_up
from jobs.tasks.scheduler import Scheduler
from service.server.app import create_app
from service.server.proxies import Network, trusting
from service.web.limits import MAX_BODY_BYTES

THREADS = 8  # a judgement


def serve(
    project: Project,
    host: str,
    port: int,
    announce: Callable[[str], None],
    proxies: Sequence[Network] = (),
    *,
    demo_token: str | None = None,
) -> None:
    """Serve until interrupted, or until the database is lost. `announce` gets the address once it is listening."""
    logging.basicConfig(format="%(asctime)s %(message)s", level=logging.WARNING)
    logging.getLogger("runcast").setLevel(logging.INFO)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    is_lost = threading.Event()

    def stop_for_loss() -> None:
        if not is_lost.is_set():
            is_lost.set()
            _thread.interrupt_main(signal.SIGTERM)

    with in_use.serving(project.settings.database), _listen(host, port) as listener:
        address, port = listener.getsockname()[:2]
        scheduler = Scheduler(project, on_loss=stop_for_loss)
        app = create_app(
            project,
            on_loopback=is_loopback(address),
            scheduler_trouble=scheduler.trouble,
            heartbeat_error=lambda: scheduler.heartbeat.error,
            demo_token=demo_token,
        )
        if demo_token:  # so that a newcomer's first pages do not wait for their templates to be compiled
            for name in app.jinja_env.list_templates(["html"]):
                app.jinja_env.get_template(name)
        server = waitress.create_server(
            trusting(app, proxies),
            sockets=[listener],
            threads=THREADS,
            ident="runcast",
            max_request_body_size=MAX_BODY_BYTES,
            clear_untrusted_proxy_headers=False,  # `trusting` clears them
        )
        for finding in check_up(project):
            log.warning("Warning: %s", finding.text)
        record_that_it_is_served(project.settings)
        keep_backups_private(project.settings)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        scheduler.start()
        try:
            announce(f"http://[{address}]:{port}/" if ":" in address else f"http://{address}:{port}/")
            server.run()
        finally:
            listener.close()  # first, so that the next server can have the port
            rescue(project.settings, project.db, project.now())
            if not scheduler.stop():
                log.warning("A job was still running, and was stopped. It will run again at the next start.")
                os._exit(is_lost.is_set())  # Python would wait for its thread. Every job is safe to kill
    if is_lost.is_set():
        refuse_if_lost(project.settings)


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (while")[0]
        raise InputError(
            f"Cannot listen on {host} port {port}: {cause}. Choose another with --port or --host."
        ) from None
