import socket
import threading

import pytest
import requests

from jobs.outside import deadline
from jobs.outside.deadline import Stopped, TooSlow, call_within
from tests.projects import wait_for
from tests.servers import http, raw_server, trickle


def test_a_call_gives_its_result_or_its_error():
    assert call_within(60, lambda: 7) == 7
    with pytest.raises(ZeroDivisionError):
        call_within(60, lambda: 1 / 0)


def test_a_name_lookup_that_hangs_is_left_and_sends_nothing_late(monkeypatch):
    look_up, answered, errors = socket.getaddrinfo, threading.Event(), []
    monkeypatch.setattr(socket, "getaddrinfo", lambda *given: answered.wait(90) and look_up(*given))

    def post():
        try:
            requests.post(f"http://{server.address}", timeout=60)
        except requests.ConnectionError as error:
            errors.append(error)

    with raw_server(http()) as server:
        with pytest.raises(TooSlow):
            call_within(0.1, post)
        answered.set()
        wait_for(lambda: errors or server.requests)
    assert server.requests == []


def test_a_stop_cuts_the_calls_under_way_and_starts_no_more(monkeypatch):
    monkeypatch.setattr(deadline, "GRACE_SECONDS", 0)
    stopping = threading.Event()

    def get():
        with requests.get(f"http://{server.address}", stream=True, timeout=60) as response:
            stopping.set()
            return response.content

    with raw_server(trickle(http(length=False))) as server:
        for _ in range(2):
            with pytest.raises(Stopped):
                call_within(90, get, stopping)
        wait_for(lambda: server.hung_up)
    assert len(server.requests) == 1


def test_a_call_that_ends_just_after_a_stop_counts(monkeypatch):
    monkeypatch.setattr(deadline, "GRACE_SECONDS", 90)
    stopping = threading.Event()
    assert call_within(90, lambda: stopping.set() or threading.Event().wait(0.3) or "sent", stopping) == "sent"
