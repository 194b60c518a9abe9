"""A real `runcast serve`."""

import json
import re
import socket
import subprocess
import sys
from http.client import HTTPConnection

import pytest

from tests import ROOT
from tests.jobs.alerts.channels import deliveries, notifying
from tests.projects import ENVIRONMENT, RUNCAST, cli, make_project, running, wait_for
from tests.servers import http, raw_server, trickle

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs SIGTERM, and more than one loopback address")

# Nothing here would end by itself within the test's patience.
WITH_A_STUCK_JOB = """
import threading
from jobs.alerts import channel
from jobs.tasks import scheduler
from service.cli import main
channel.SEND_SECONDS, scheduler.STOP_SECONDS = 1000, 0.5
scheduler.run_backup = lambda *_: threading.Event().wait()
main()
"""


def test_a_server_warns_at_start_bars_a_restore_and_stops_whatever_is_stuck(tmp_path):
    with raw_server(trickle(b"HTTP/1.1 200 OK\r\nX-Slow: ")) as slow:
        project = notifying(tmp_path, f"json://{slow.address}", "jsno://127.0.0.1")
        backup = cli(project, "backup").stdout.strip()
        with running(tmp_path, "serve", command=[sys.executable, "-c", WITH_A_STUCK_JOB]) as address:
            wait_for(lambda: slow.requests)
            assert "`runcast serve` is running" in cli(project, "restore", backup).stderr
    socket.create_server(("127.0.0.1", int(address.rpartition(":")[2]))).close()
    log = next(tmp_path.glob("server-*.log")).read_text()
    assert ("No alert can reach the recipient jsno" in log, "Traceback" in log) == (True, False)
    assert [status for status, _ in deliveries(project)] == ["pending"] * 2
    assert cli(project, "restore", backup).exit_code == 0


@pytest.fixture(scope="module")
def behind_a_bridge(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bridge")
    make_project(folder)
    with running(folder, "serve", command=["env", "RUNCAST_TRUST_PROXY=127.0.0.2/31", *RUNCAST]) as address:
        yield address.removeprefix("http://")


@pytest.mark.parametrize(("proxy", "last"), [("127.0.0.1", 401), ("127.0.0.3", 401), ("127.0.0.4", 429)])
def test_behind_a_trusted_proxy_each_visitor_has_a_sign_in_limit_of_their_own(behind_a_bridge, proxy, last):
    def fail(visitor):
        connection = HTTPConnection(behind_a_bridge, source_address=(proxy, 0), timeout=60)
        headers = {"Authorization": "Bearer wrong", "X-Forwarded-For": f"127.{proxy[-1]}.0.{visitor}"}
        connection.request("POST", "/api/v1/stocks/river/counts", headers=headers)
        return connection.getresponse().status

    assert [fail(visitor) for visitor in [1] * 11 + [2]][-2:] == [429, last]


def test_dockers_health_check_asks_the_service_and_not_a_proxy(behind_a_bridge):
    _, *arguments = json.loads(re.search(r'CMD (\["python".*\])', (ROOT / "Dockerfile").read_text())[1])

    def check(address):
        command = [sys.executable, *(word.replace("127.0.0.1:8000", address) for word in arguments)]
        proxied = ENVIRONMENT | {"http_proxy": f"http://{proxy.address}", "no_proxy": "", "NO_PROXY": ""}
        return subprocess.run(command, env=proxied, check=False).returncode

    with raw_server(http()) as proxy, raw_server(http(b"", "503 Unavailable")) as unwell:
        assert (check(behind_a_bridge), check(unwell.address), proxy.requests) == (0, 1, [])
