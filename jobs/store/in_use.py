"""Locks that stop a restore from running while the database is in use. They are freed if their process dies."""

import secrets
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import Timeout

from forecasts.core.messages import InputError
from jobs.store.database import lock

DOOR = "restore"  # held for the whole of a restore, and for a moment by a server or a job that is starting


@contextmanager
def serving(database: Path) -> Iterator[None]:
    """Hold a server's own lock for as long as it runs, after waiting for any restore that is under way."""
    server_lock = lock(database, f"server-{secrets.token_hex(4)}")
    with lock(database, DOOR):
        for left_by_a_crash in _locks(database, "server-*"):
            with suppress(Timeout, OSError), lock(database, left_by_a_crash).acquire(blocking=False) as dead:
                Path(dead.lock_file).unlink()
        server_lock.acquire()
    try:
        yield
    finally:
        server_lock.release()
        with suppress(OSError):
            Path(server_lock.lock_file).unlink()


@contextmanager
def working(database: Path, job: str) -> Iterator[None]:
    """Hold a job's lock. The job also waits for any restore, which cannot hold a lock file that is newer than it."""
    with lock(database, job):
        with lock(database, DOOR):
            pass
        yield


@contextmanager
def alone(database: Path) -> Iterator[None]:
    """Refuse if a server or a job is running, and keep both from starting."""
    with lock(database, DOOR), ExitStack() as held:
        for name in _locks(database, "*"):
            try:
                if name not in (DOOR, "migrate"):
                    held.enter_context(lock(database, name).acquire(blocking=False))
            except Timeout:
                user = "`runcast serve`" if name.startswith("server-") else f"The {name} job"
                raise InputError(f"{user} is running on {database}. Stop it first. Nothing was changed.") from None
        yield


def _locks(database: Path, pattern: str) -> list[str]:
    prefix = f".{database.name}."
    files = [path.name for path in database.parent.glob(f".*.{pattern}.lock") if path.name.startswith(prefix)]
    return sorted(
        (name.removeprefix(prefix).removesuffix(".lock") for name in files), key=lambda name: "server-" not in name
    )
