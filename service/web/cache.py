"""Keep answers until their stock's data, its settings or the day changes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from jobs.project import Project
from jobs.settings import Stock
from jobs.store import revisions

T = TypeVar("T")

ENTRIES = 5000  # a judgement


class Cache:
    def __init__(self) -> None:
        self._entries: OrderedDict[Hashable, tuple[Hashable, Any]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, project: Project, stock: Stock, key: Hashable, make: Callable[[], T]) -> T:
        """Return the cached value, or make it.

        The revision is read from the database each time, so another process's import shows at once.
        """
        db = project.db
        data = revisions.current(db, stock.id), stock.timing_from and revisions.current(db, stock.timing_from)
        key, version = (stock.id, key), (data, stock.version, project.local_date(stock))
        with self._lock:
            entry = self._entries.get(key)
            if entry and entry[0] == version:
                self._entries.move_to_end(key)
                return entry[1]
        value = make()
        with self._lock:
            self._entries[key] = (version, value)
            if len(self._entries) > ENTRIES:
                self._entries.popitem(last=False)
        return value
