"""Copy the database while it is in use, and put a copy back."""

import os
import sqlite3
from contextlib import closing
from datetime import datetime
from itertools import count
from pathlib import Path

from forecasts.core.messages import InputError
from jobs.store.database import BUSY_SECONDS, open_database, read_only, stored_format


def dated_name(folder: Path, stem: str, now: datetime) -> Path:
    names = (f"{stem}-{now:%Y%m%d-%H%M%S}{f'-{n}' if n > 1 else ''}.db" for n in count(1))
    return next(folder / name for name in names if not (folder / name).exists())


def back_up(database: Path, target: Path) -> None:
    """Write one consistent, checked file. It takes its name only when it is whole."""
    if not database.exists():
        raise InputError(f"There is no database at {database} yet, so there is nothing to back up.")
    if target.exists():
        raise InputError(f"{target} already exists. Choose another name, so that no backup is lost.")
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        with (
            closing(sqlite3.connect(database, timeout=BUSY_SECONDS)) as source,
            closing(sqlite3.connect(partial)) as copy,
        ):
            source.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        _check(partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def restore(backup: Path, database: Path, set_aside: Path) -> None:
    """Replace the database with a backup. What it held is first kept at `set_aside`."""
    if backup.resolve() == database.resolve() or not stored_format(backup):
        raise InputError(f"{backup} is not a runcast backup. Give a file written by `runcast backup`.")
    _check(backup)
    if database.exists():
        try:
            back_up(database, set_aside)
        except sqlite3.OperationalError:
            raise
        except (sqlite3.DatabaseError, Damaged):  # it cannot be copied, so it is moved as it is
            for suffix in ("", "-wal", "-shm"):
                if (file := Path(f"{database}{suffix}")).exists():
                    file.rename(f"{set_aside}{suffix}")
    with closing(read_only(backup)) as source, closing(sqlite3.connect(database, timeout=BUSY_SECONDS)) as target:
        source.backup(target)
    open_database(database).close()


class Damaged(InputError):
    pass


def _check(path: Path) -> None:
    try:
        with closing(read_only(path)) as copy:
            (verdict,) = copy.execute("PRAGMA integrity_check(1)").fetchone()
    except sqlite3.DatabaseError as error:
        verdict = str(error)
    if verdict != "ok":
        raise Damaged(f"The database is damaged ({verdict}). Use an earlier backup.")
