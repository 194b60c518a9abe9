"""Call a monitor while the service is healthy. A service that is down can send nothing, so silence is the alarm."""

import threading

from forecasts.core.messages import InputError
from jobs.outside.download import download
from jobs.project import Project
from jobs.project.job_runs import log
from jobs.settings.environment import expand


class Heartbeat:
    """`error` is why the last call failed. It is logged when it changes, and raises no alert: the monitor will."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.error: str | None = None

    def send(self, stopping: threading.Event | None = None) -> None:
        before, self.error = self.error, self._call(stopping)
        if self.error != before:
            log.warning("The heartbeat %s", f"failed. {self.error}" if self.error else "is heard again.")

    def _call(self, stopping: threading.Event | None) -> str | None:
        try:
            if url := self.project.settings.heartbeat:
                download(expand(url), stopping)
        except InputError as error:
            return error.message
        return None
