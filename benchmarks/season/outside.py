"""The agencies' feeds and the recipients' webhooks, on loopback. Each fails for as long as it is told to."""

import gzip
import json
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any


class Outside(ThreadingHTTPServer):
    """The server for feeds and webhooks. Its mappings are keyed by a feed's river id, or by a recipient's name.

    published    what a feed serves
    faults       how a feed or a recipient fails
    received     the title and body of each message that a recipient has accepted
    on_receipt   is called for the next message that is accepted, before the service gets the reply
    """

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"127.0.0.1:{self.server_address[1]}"
        self.published: dict[str, bytes] = {}
        self.faults: dict[str, str | None] = {}
        self.received: dict[str, list[tuple[str, str]]] = defaultdict(list)
        self.refusals = 0
        self.on_receipt: Callable[[], object] | None = None
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def server_close(self) -> None:
        self.faults.clear()
        self.shutdown()
        super().server_close()


class _Handler(BaseHTTPRequestHandler):
    server: Outside

    def handle(self) -> None:
        with suppress(OSError, ValueError):  # the service was killed in mid-request
            super().handle()

    def do_GET(self) -> None:
        body = self.server.published.get(self.path[1:], b"Please sign in.")
        if not self._fails(body):
            self._reply(200, body)

    def do_POST(self) -> None:
        message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if not self._fails(b""):
            self.server.received[self.path[1:]].append((message["title"], message["message"]))
            on_receipt, self.server.on_receipt = self.server.on_receipt, None
            if on_receipt:
                on_receipt()
            self._reply(200, b"")

    def _fails(self, body: bytes) -> bool:
        """Fail as instructed, and return whether it did. A reply cut short loses its last digit, so 128 reads as 12."""
        name = self.path[1:]
        match fault := self.server.faults.get(name):
            case None:
                return False
            case "error":
                self._reply(503, b"Try again later.")
            case "redirect":
                self._reply(302, b"", {"Location": "/sign-in"})
            case "sign-in page":
                self._reply(200, b"<html><body>Please sign in.</body></html>")
            case "cut short":
                self._reply(200, body[:-2], {"Content-Length": str(len(body))})
            case "cut gzip":
                self._reply(200, gzip.compress(body, compresslevel=0)[:-10], {"Content-Encoding": "gzip"})
            case "trickle":
                while self.server.faults.get(name) == fault:
                    self.wfile.write(b"H")
                    time.sleep(0.2)
        self.server.refusals += 1
        return True

    def _reply(self, status: int, body: bytes, headers: dict[str, str] | None = None) -> None:
        self.send_response(status)
        for name, value in ({"Content-Length": str(len(body))} | (headers or {})).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        pass
