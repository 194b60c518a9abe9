"""One deadline for the whole of a call: name lookup, connection, headers, redirects and body.

A library's own time limit applies to each silence, so a server that sends a byte now and then never trips it. Here the
call runs in its own thread, and the caller stops waiting at the deadline. The call's connections are then cut and it
may open no more, so it cannot linger or deliver late. Python's audit hook reports each connection, whichever library
opens it.
"""

import socket
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

T = TypeVar("T")

# Judgements: how long a call may continue once the service is stopping, and how often to check for a stop.
GRACE_SECONDS, LOOK_SECONDS = 2.0, 0.1


class TooSlow(Exception):
    """A call ran past its deadline."""


class Stopped(BaseException):
    """The service is stopping. Like Ctrl+C, this is not the other machine's fault, so no failure is recorded."""


def call_within(seconds: float, work: Callable[[], T], stopping: threading.Event | None = None) -> T:
    """Run `work` and return its result. Raise `TooSlow` after `seconds`, or `Stopped` soon after `stopping` is set."""
    _watch_connections()
    stopping = stopping or threading.Event()
    if stopping.is_set():
        raise Stopped
    call, deadline = _Call(work), time.monotonic() + seconds
    call.start()
    try:
        while not wait([call.outcome], LOOK_SECONDS).done:
            if stopping.is_set() and not wait([call.outcome], GRACE_SECONDS).done:
                raise Stopped
            if time.monotonic() > deadline and not call.outcome.done():
                raise TooSlow
        return call.outcome.result()
    finally:
        call.cut()


class _Call(threading.Thread):
    def __init__(self, work: Callable[[], Any]) -> None:
        super().__init__(name="outside call", daemon=True)  # a name lookup cannot be cut, and must not delay an exit
        self.outcome: Future[Any] = Future()
        self._work, self._lock = work, threading.Lock()
        self._connections: list[socket.socket] = []
        self._is_cut = False

    def run(self) -> None:
        try:
            self.outcome.set_result(self._work())
        except BaseException as error:
            self.outcome.set_exception(error)

    def connecting(self, connection: socket.socket) -> None:
        with self._lock:
            if self._is_cut:
                raise ConnectionAbortedError
            self._connections.append(connection.dup())  # a duplicate, because TLS takes over the original

    def cut(self) -> None:
        with self._lock:
            self._is_cut = True
        for connection in self._connections:
            with suppress(OSError), connection:
                connection.shutdown(socket.SHUT_RDWR)


@cache
def _watch_connections() -> None:
    sys.addaudithook(_notice_connection)


def _notice_connection(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "socket.connect" and isinstance(call := threading.current_thread(), _Call):
        call.connecting(arguments[0])
