"""Call an uptime monitor while the service is healthy. The monitor raises the alarm when the calls stop."""

import threading

from forecasts.core.messages import InputError
from jobs.outside.download import download
from jobs.project import Project
from jobs.project.job_runs import log
from jobs.settings.environment import expand


class Heartbeat:
    """The calls to the monitor.

    `error` says why the last call failed. It is logged when it changes. It raises no alert, because the monitor will.
    """

    def __init__(self, project: Project) -> None:
        self.project = project
        self.error: str | None = None

    def send(self, stopping: threading.Event | None = None) -> None:
        before, self.error = self.error, self._call(stopping)
        if self.error != before:
            log.warning("The heartbeat %s", f"failed. {self.error}" if self.error else "is working again.")

    def _call(self, stopping: threading.Event | None) -> str | None:
        try:
            if url := self.project.settings.heartbeat:
                download(expand(url), stopping)
        except InputError as error:
            return error.message
        return None
