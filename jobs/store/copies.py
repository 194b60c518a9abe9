"""Checked copies of the database file, which are safe to make while it is in use."""

import os
import shutil
import sqlite3
from contextlib import closing, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from forecasts.core.messages import InputError

BUSY_SECONDS = 60  # a judgement: how long a writer waits for another
FOLDER = "backups"  # beside the database


class Damaged(InputError):
    pass


def read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True, timeout=BUSY_SECONDS)


def dated_name(folder: Path, stem: str, now: datetime) -> Path:
    names = (f"{stem}-{now:%Y%m%d-%H%M%S}{f'-{n}' if n > 1 else ''}.db" for n in count(1))
    return next(folder / name for name in names if not (folder / name).exists())


def back_up(database: Path, target: Path) -> None:
    """Write one consistent, checked file, as private as the database. It takes its name only when it is whole."""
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
        check(partial)
        with suppress(OSError):  # some drives have no permissions
            shutil.copymode(database, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def overwrite(database: Path, backup: Path) -> None:
    """Give a database the content of a backup, in one transaction."""
    with closing(read_only(backup)) as source, closing(sqlite3.connect(database, timeout=BUSY_SECONDS)) as target:
        source.backup(target)


def check(path: Path) -> None:
    try:
        with closing(read_only(path)) as copy:
            (verdict,) = copy.execute("PRAGMA integrity_check(1)").fetchone()
    except sqlite3.DatabaseError as error:
        verdict = str(error)
    if verdict != "ok":
        raise Damaged(f"The database is damaged ({verdict}). Restore it from an earlier backup.")
