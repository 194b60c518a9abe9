"""Checked copies of the database file, which are safe to make while it is in use."""

import os
import sqlite3
import stat
from contextlib import closing, suppress
from datetime import datetime
from itertools import count
from pathlib import Path, PurePath

from forecasts.core.messages import InputError

BUSY_SECONDS = 60  # a judgement: how long a writer waits for another
FOLDER = "backups"  # beside the database


class Damaged(InputError):
    pass


def read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{sqlite_uri(path.resolve())}?mode=ro", uri=True, timeout=BUSY_SECONDS)


def sqlite_uri(path: PurePath) -> str:
    """Return a path's URI. SQLite refuses a host name, so the server of a Windows share goes in the path instead."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def is_damage(error: sqlite3.Error) -> bool:
    """Whether the file's content is at fault, as opposed to its disk, its permissions or a lock."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def create_private(path: Path) -> None:
    """Make an empty file that only its owner can read. A file that exists is not opened, which would drop its locks."""
    with suppress(FileExistsError):
        path.touch(0o600, exist_ok=False)


def keep_private(path: Path, like: Path | None = None) -> None:
    """Stop other users of the machine from reading a database or a backup, which holds the key that signs people in.

    The file takes the permissions of `like`, or keeps its own. If those let everybody read it, only its owner keeps
    access, and its group if that could write to it.
    """
    with suppress(OSError):  # the file may be another user's, or on a drive that has no permissions
        mode = stat.S_IMODE((like or path).stat().st_mode)
        if mode & stat.S_IRWXO:
            path.chmod(mode & (0o770 if mode & stat.S_IWGRP else 0o700))
        elif like:
            path.chmod(mode)


def dated_name(folder: Path, stem: str, now: datetime) -> Path:
    names = (f"{stem}-{now:%Y%m%d-%H%M%S}{f'-{n}' if n > 1 else ''}.db" for n in count(1))
    return next(folder / name for name in names if not (folder / name).exists())


def back_up(database: Path, target: Path) -> None:
    """Write a consistent, checked backup with the database's permissions. It gets its name only once it is complete."""
    if not database.exists():
        raise InputError(f"There is no database at {database} yet, so there is nothing to back up.")
    try:
        with closing(sqlite3.connect(database, timeout=BUSY_SECONDS)) as source:
            write_copy(source, target)
    except sqlite3.DatabaseError as error:
        if is_damage(error):
            raise _damaged(database, str(error)) from None
        raise InputError(f"{target} could not be written ({error}). Check its disk and its permissions.") from None
    except Damaged:
        check(database)
        raise InputError(
            f"The copy at {target} failed its integrity check, but the database itself is intact. Check the copy's "
            "disk."
        ) from None
    keep_private(target, like=database)


def write_copy(source: sqlite3.Connection, target: Path) -> None:
    if target.exists():
        raise InputError(f"{target} already exists. Choose another name, so that no backup is lost.")
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        create_private(partial)
        with closing(sqlite3.connect(partial)) as copy:
            source.backup(copy)
            copy.execute("PRAGMA journal_mode = DELETE")
        check(partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def overwrite(database: Path, backup: Path) -> None:
    """Give a database the content of a backup, in one transaction."""
    create_private(database)
    with closing(read_only(backup)) as source, closing(sqlite3.connect(database, timeout=BUSY_SECONDS)) as target:
        source.backup(target)


def check(path: Path) -> None:
    """Raise `Damaged` if the file fails SQLite's integrity check. Any other failure to read it is raised as it is."""
    try:
        with closing(read_only(path)) as copy:
            (verdict,) = copy.execute("PRAGMA integrity_check(1)").fetchone()
    except sqlite3.DatabaseError as error:
        if not is_damage(error):
            raise
        verdict = str(error)
    if verdict != "ok":
        raise _damaged(path, verdict)


def _damaged(path: Path, verdict: str) -> Damaged:
    return Damaged(f"{path} is damaged ({verdict}). Restore an earlier backup with `runcast restore`.")
