"""Computations that take too long for one request. They run in turn, in one thread, while their pages poll."""

import threading
import time
from collections import deque
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from typing import Any

from forecasts.core.messages import RuncastError
from jobs.project import Project
from jobs.settings import Stock
from service.web.cache import Cache

OnProgress = Callable[[int, int], None]  # takes the steps done and the total number of steps

PATIENCE = 60  # a judgement: the seconds after which work that nobody has asked about is dropped


class Abandoned(Exception):
    """Nobody is waiting for the answer any more."""


@dataclass(eq=False)
class Computation:
    """One piece of background work, and its progress. `steps` is 0 until the work knows how many steps it has."""

    work: Callable[[OnProgress], Any]
    last_asked: float = 0.0
    done: int = 0
    steps: int = 0
    outcome: Future[Any] = field(default_factory=Future)

    def run(self) -> None:
        try:
            self._note_progress(0, 0)
            answer = self.work(self._note_progress)
        except Abandoned:
            return
        except Exception as error:
            self.outcome.set_exception(error)
        else:
            self.outcome.set_result(answer)

    def _note_progress(self, done: int, steps: int) -> None:
        if time.monotonic() - self.last_asked > PATIENCE:
            raise Abandoned
        self.done, self.steps = done, steps

    def result(self, seconds: float) -> Any:
        """Return the work's result or raise its error. Return None if it does not finish in that time."""
        outcome = self.outcome
        if not wait([outcome], seconds).done:
            return None
        if outcome.exception() and not isinstance(outcome.exception(), RuncastError):
            self.outcome = Future()  # the failure may be temporary, so the next request starts again
        return outcome.result()


class Background:
    """The queue of background work.

    Its thread is a daemon, so it never delays a shutdown. Give it only work that is safe to interrupt.
    """

    def __init__(self) -> None:
        self._computations = Cache()
        self._queue: deque[Computation] = deque()  # the first is under way
        self._lock = threading.Lock()

    def ask(self, project: Project, stock: Stock, key: Hashable, work: Callable[[OnProgress], Any]) -> Computation:
        """Return the computation for that key and the stock's current data and settings, starting it if needed."""
        with self._lock:
            computation = self._computations.get(project, stock, key, lambda: Computation(work))
            computation.last_asked = time.monotonic()
            if not computation.outcome.done() and computation not in self._queue:
                self._queue.append(computation)
                if len(self._queue) == 1:
                    threading.Thread(target=self._empty_the_queue, args=[project], daemon=True).start()
        return computation

    def _empty_the_queue(self, project: Project) -> None:
        while True:
            self._queue[0].run()
            project.close()
            with self._lock:
                self._queue.popleft()
                if not self._queue:
                    return
