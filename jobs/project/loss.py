"""Notice that the database has been lost, so that an empty database never silently replaces it."""

import sqlite3
from contextlib import closing, suppress
from datetime import datetime
from enum import Enum
from pathlib import Path

from sqlite_utils import Database

from forecasts.core.messages import InputError
from jobs.project.backups import backup_folder, backups_of, folder_record, holds_data
from jobs.settings import Settings
from jobs.store import alerts, copies
from jobs.store.database import open_database

EMPTY_ON_PURPOSE = "empty on purpose"  # a topic in the `alert_states` table


class Lack(Enum):
    """The ways in which a database can lack data. Each value ends the sentence "The database ..."."""

    FILE = "is missing"
    TABLES = "is empty"
    IMPORTS = "has no data"


class DatabaseLost(InputError):
    pass


def refuse_if_lost(settings: Settings) -> None:
    """Raise `DatabaseLost` if the database is missing or empty, and there are signs of an earlier one."""
    was_in_use = _served_record(settings).exists() or folder_record(settings).exists()
    if (lack := _lack_of_data(settings.database)) is None:
        return
    backups = backups_of(settings)
    if backup := next(filter(holds_data, backups), None):
        remedy = f"Put the file back, or restore the newest backup that holds data:\n  runcast restore {backup}"
    elif lack is not Lack.IMPORTS and (was_in_use or backups or any(settings.inbox.glob("*/**/imported/*"))):
        remedy = (
            f"No backup with data was found in {backup_folder(settings)}. Put the file back, check that its disk is "
            "mounted, or run `runcast restore` on a backup that you have kept elsewhere."
        )
    else:
        return
    raise DatabaseLost(
        f"The database {settings.database} {lack.value}, but this service had one before. {remedy}\n"
        "To start again with no data instead, run `runcast init --start-again`."
    )


def _lack_of_data(database: Path) -> Lack | None:
    """Return how the database lacks data, or None if there is no reason for concern."""
    if not database.exists():
        return Lack.FILE
    # Damage, and another program's tables, are reported when the database is opened.
    with suppress(sqlite3.Error), closing(copies.read_only(database)) as connection:
        if not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
            return Lack.TABLES
        sql = "SELECT 1 FROM imports UNION ALL SELECT 1 FROM alert_states WHERE topic = ? LIMIT 1"
        if not connection.execute(sql, [EMPTY_ON_PURPOSE]).fetchone():
            return Lack.IMPORTS
    return None


def record_that_it_is_served(settings: Settings) -> None:
    """Leave a marker file, so that a loss is noticed even without a backup. Call this once the database exists."""
    _served_record(settings).touch()


def _served_record(settings: Settings) -> Path:
    return settings.database.with_name(f".{settings.database.name}.served")


def allow_to_be_empty(db: Database) -> None:
    """If the database has no data, record that this is deliberate."""
    if not _has_imports(db):
        alerts.set_state(db, EMPTY_ON_PURPOSE, {})


def _has_imports(db: Database) -> bool:
    return db.execute("SELECT 1 FROM imports LIMIT 1").fetchone() is not None


def start_again(settings: Settings) -> None:
    """Make a new, empty database to replace one that was lost. The backups are not touched."""
    if holds_data(settings.database):
        raise InputError(
            f"{settings.database} holds data, so it was not replaced. To start again, first move that file "
            "somewhere else."
        )
    with closing(open_database(settings.database)) as db:
        allow_to_be_empty(db)


def rescue(settings: Settings, db: Database, now: datetime) -> None:
    """Save a deleted database as the newest backup. An open connection can still read a deleted file."""
    target = copies.dated_name(settings.database.parent / copies.FOLDER, f"{settings.database.stem}-rescued", now)
    with suppress(OSError, sqlite3.Error, InputError):
        if _lack_of_data(settings.database) and _has_imports(db):
            copies.write_copy(db.conn, target)
