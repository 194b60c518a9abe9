"""A `runcast serve` process that can be killed, and that is started again whenever it is wanted."""

import os
import re
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import requests

from benchmarks.scale import RUNCAST

T = TypeVar("T")
HANG_SECONDS = 300  # only stops a hang


def wait_for(what: str, condition: Callable[[], T | None]) -> T:
    deadline = time.monotonic() + HANG_SECONDS
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Stuck: waited {HANG_SECONDS} seconds for {what}.")
        time.sleep(0.02)
    return result


class Served:
    """The server process. `kills` and `stops` count the times that it was ended by SIGKILL and by SIGTERM."""

    def __init__(self, folder: Path, token: str) -> None:
        self.kills = self.stops = self.repeated_requests = 0
        self._folder, self._token = folder, token
        self._process: subprocess.Popen[bytes] | None = None
        self._address = ""

    def start(self) -> None:
        """Start the service, unless it is already running. It is an error for the service to end by itself."""
        if process := self._process:
            if process.poll() is not None and process is self._process:
                raise RuntimeError(f"The service ended by itself, with status {process.returncode}.")
            return
        log = self._folder / f"serve-{self.kills + self.stops}.log"
        environment = os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parents[2]), "no_proxy": "127.0.0.1"}
        with log.open("w") as output:
            command = [*RUNCAST, "serve", "--port", "0"]
            process = subprocess.Popen(command, cwd=self._folder, env=environment, stdout=output, stderr=output)
        self._process = process
        self._address = wait_for("the service to start", lambda: re.search(r"http://[\d.:]+(?=/)", log.read_text()))[0]

    def kill(self) -> None:
        process, self._process = self._process, None
        if process:
            self.kills += 1
            process.kill()
            process.wait()

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            self.stops += 1
            process.terminate()
            wait_for("the service to stop", lambda: process.poll() is not None)

    def ask(self, method: str, path: str, **arguments: Any) -> dict[str, Any]:
        """As a crew's program would, send a request again until it is answered."""
        with requests.Session() as session:
            session.trust_env = False
            session.headers["Authorization"] = f"Bearer {self._token}"
            while True:
                self.start()
                try:
                    reply = session.request(method, f"{self._address}/api/v1{path}", timeout=HANG_SECONDS, **arguments)
                except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
                    self.repeated_requests += 1
                    time.sleep(0.1)
                else:
                    reply.raise_for_status()
                    return reply.json()
