"""Do a job's work for each stock, in several processes when the stocks are many."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing.context import BaseContext
from typing import Any, TypeVar

from jobs.project import Project
from jobs.project.job_runs import JobRun
from jobs.settings import Settings, Stock

T = TypeVar("T")
Task = Callable[[JobRun, Stock], T | None]

# Judgements: a process takes as long to start as this many stocks take to forecast, and holds about 150 MB.
STOCKS_PER_PROCESS = 40
MOST_PROCESSES = 4

_project: Project  # in a worker


def each_stock(run: JobRun, stocks: Sequence[Stock], task: Task[T]) -> list[T]:
    """Run a picklable task for each stock, and return the results in order, leaving out failures and None."""
    processes = min(MOST_PROCESSES, _cores(), len(stocks) // STOCKS_PER_PROCESS)
    if processes < 2:
        results = [_guarded(run, stock, task) for stock in stocks]
    else:
        results = []
        with ProcessPoolExecutor(processes, _way_to_start(run.project), _start, (run.project.settings,)) as pool:
            work = partial(_in_worker, run.job, run.id, task)
            for result, done, problems in pool.map(work, [stock.id for stock in stocks], chunksize=5):
                results.append(result)
                run.done += done
                run.problems += problems
    return [result for result in results if result is not None]


def _way_to_start(project: Project) -> BaseContext:
    """Choose how to start workers. A fork is faster, but is unsafe in a server, whose threads may hold locks."""
    if sys.platform != "linux" or threading.active_count() > 1:
        return multiprocessing.get_context("spawn")
    project.close()  # an open SQLite connection must not be carried across a fork
    return multiprocessing.get_context("fork")


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _guarded(run: JobRun, stock: Stock, task: Task[T]) -> T | None:
    with run.guard(stock.id):
        return task(run, stock)
    return None


def _start(settings: Settings) -> None:
    global _project
    _project = Project(settings)
    gc.freeze()  # the modules and the settings live as long as the worker, so the collector need not visit them
    gc.set_threshold(20_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """Exit when the parent process ends. A killed parent frees the job's lock, so its workers must not continue."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _in_worker(job: str, run_id: int, task: Task[Any], stock_id: str) -> tuple[Any, list[str], list[str]]:
    run = JobRun(_project, job, run_id)
    return _guarded(run, _project.settings.stocks[stock_id], task), run.done, run.problems
