"""A webhook and a mail server on loopback, and projects that notify them."""

import json
import socket
import threading
from contextlib import contextmanager
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

from aiosmtpd.controller import Controller

from jobs.store import alerts
from tests.projects import RIVER, make_project, send, simulated_counts


@contextmanager
def webhook():
    """It answers with `status`, and holds each request while `open` is clear. `taken` are the messages it accepted."""
    hook = SimpleNamespace(status=200, open=threading.Event(), requests=0, taken=[])
    hook.open.set()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            message, status = json.loads(self.rfile.read(int(self.headers["Content-Length"]))), hook.status
            hook.requests += 1
            hook.open.wait(90)
            if status == 200:
                hook.taken.append(message)
            self.send_response(status)
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        hook.url = f"json://127.0.0.1:{server.server_port}/hook?rto=90"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield hook
        finally:
            hook.open.set()
            server.shutdown()


@contextmanager
def mail_server(**options):
    box = SimpleNamespace(mail=[])

    class Handler:
        async def handle_DATA(self, server, session, envelope):
            box.mail.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    controller = Controller(Handler(), hostname="127.0.0.1", port=port, **options)
    controller.start()
    box.url = f"mailto://127.0.0.1:{port}?from=runcast@example.org&to=manager@example.org"
    try:
        yield box
    finally:
        controller.stop()


def settings(*urls, stock="", more=""):
    listed = ", ".join(url if url.startswith("{") else json.dumps(url) for url in urls)
    return RIVER.replace("season =", f"notify = [{listed}]\n{stock}\nseason =") + more


def notifying(folder, *urls, stock="", more="", **counts):
    project = make_project(folder, settings(*urls, stock=stock, more=more))
    send(project, simulated_counts(**counts))
    return project


def raised(project):
    """Oldest first."""
    return alerts.latest(project.db, limit=1000)[::-1]


def kinds(project):
    return [alert["kinds"] for alert in raised(project)]


def deliveries(project):
    return [(one["status"], one["attempts"]) for alert in raised(project) for one in alert["deliveries"]]
