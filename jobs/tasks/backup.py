"""Copy the database while it is in use, and put a copy back."""

import sqlite3
from pathlib import Path

from forecasts.core.messages import InputError
from jobs.store.copies import Damaged, back_up, check, dated_name, overwrite
from jobs.store.database import open_database, stored_format

__all__ = ["back_up", "dated_name", "restore"]


def restore(backup: Path, database: Path, set_aside: Path) -> None:
    """Replace the database with a backup. What it held is first kept at `set_aside`."""
    if backup.resolve() == database.resolve() or not stored_format(backup):
        raise InputError(f"{backup} is not a runcast backup. Give a file written by `runcast backup`.")
    check(backup)
    if database.exists():
        try:
            back_up(database, set_aside)
        except sqlite3.OperationalError:
            raise
        except (sqlite3.DatabaseError, Damaged):  # it cannot be copied, so it is moved as it is
            for suffix in ("", "-wal", "-shm"):
                if (file := Path(f"{database}{suffix}")).exists():
                    file.rename(f"{set_aside}{suffix}")
    overwrite(database, backup)
    open_database(database).close()
