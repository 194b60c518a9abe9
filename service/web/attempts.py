"""Count failed sign-ins by address."""

import threading
import time
from collections import OrderedDict

# Judgements: the wrong tokens allowed from one address, and the addresses remembered.
MOST_FAILURES, WITHIN_SECONDS = 10, 300
MOST_ADDRESSES = 10_000


class Attempts:
    def __init__(self) -> None:
        self._failures: OrderedDict[str, list[float]] = OrderedDict()
        self._lock = threading.Lock()

    def fail(self, address: str) -> bool:
        """Record a failure, and say whether the address is now over the limit."""
        now = time.time()
        with self._lock:
            recent = [moment for moment in self._failures.pop(address, []) if now - moment < WITHIN_SECONDS]
            self._failures[address] = [*recent, now][-MOST_FAILURES:]
            if len(self._failures) > MOST_ADDRESSES:
                self._failures.popitem(last=False)
        return len(recent) >= MOST_FAILURES
