"""Notice that the database has been lost, so that an empty one never quietly takes its place."""

import sqlite3
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path

from sqlite_utils import Database

from forecasts.core.messages import InputError
from jobs.project.backups import backup_folder, backups_of, folder_record, holds_data
from jobs.settings import Settings
from jobs.store import alerts, copies
from jobs.store.database import open_database

EMPTY_ON_PURPOSE = "empty on purpose"  # a topic in the table of what has been announced


class DatabaseLost(InputError):
    pass


def refuse_if_lost(settings: Settings) -> None:
    """Raise `DatabaseLost` if the database is missing or empty, and there are signs of an earlier one."""
    was_in_use = _served_record(settings).exists() or folder_record(settings).exists()
    if (condition := _lack_of_data(settings.database)) is None:
        return
    backups = backups_of(settings)
    if backup := next(filter(holds_data, backups), None):
        remedy = f"Put the file back, or restore the newest backup that holds data:\n  runcast restore {backup}"
    elif condition != "has no data" and (was_in_use or backups or any(settings.inbox.glob("*/**/imported/*"))):
        remedy = (
            f"No backup with data was found in {backup_folder(settings)}. Put the file back, check that its disk is "
            "mounted, or run `runcast restore` on a backup that you have kept elsewhere."
        )
    else:
        return
    raise DatabaseLost(
        f"The database {settings.database} {condition}, but this service had one before. {remedy}\n"
        "To start again with no data instead, run `runcast init --start-again`."
    )


def _lack_of_data(database: Path) -> str | None:
    """What is wrong with the database, as the end of a sentence. It is None if there is no reason for concern."""
    if not database.exists():
        return "is missing"
    # Damage, and another program's tables, are reported when the database is opened.
    with suppress(sqlite3.Error), closing(copies.read_only(database)) as connection:
        if not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
            return "is empty"
        sql = "SELECT 1 FROM imports UNION ALL SELECT 1 FROM alert_states WHERE topic = ? LIMIT 1"
        if not connection.execute(sql, [EMPTY_ON_PURPOSE]).fetchone():
            return "has no data"
    return None


def record_that_it_is_served(settings: Settings) -> None:
    """Leave a sign of the database that does not depend on there being a backup. Call it once the database exists."""
    _served_record(settings).touch()


def _served_record(settings: Settings) -> Path:
    return settings.database.with_name(f".{settings.database.name}.served")


def allow_to_be_empty(db: Database) -> None:
    """Record that the operator chose this database, if it has no data."""
    if not _has_imports(db):
        alerts.set_state(db, EMPTY_ON_PURPOSE, {})


def _has_imports(db: Database) -> bool:
    return db.execute("SELECT 1 FROM imports LIMIT 1").fetchone() is not None


def start_again(settings: Settings) -> None:
    """Make a new, empty database in the place of one that was lost. The backups are left as they are."""
    if holds_data(settings.database):
        raise InputError(f"{settings.database} holds data, and was left as it is. To start again, move it away first.")
    with closing(open_database(settings.database)) as db:
        allow_to_be_empty(db)


def rescue(settings: Settings, db: Database, now: datetime) -> None:
    """A connection can still read a file that has been deleted, so save what it holds as the newest backup."""
    target = copies.dated_name(settings.database.parent / copies.FOLDER, f"{settings.database.stem}-rescued", now)
    with suppress(OSError, sqlite3.Error, InputError):
        if _lack_of_data(settings.database) and _has_imports(db):
            copies.write_copy(db.conn, target)
