"""Open the database, bring its format up to date, and write to it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path
from typing import Any

from filelock import FileLock
from sqlite_utils import Database, Migrations

from forecasts.core.messages import InputError

FORMAT = 2
BUSY_SECONDS = 60  # a judgement: how long a writer waits for another

migrations = Migrations("runcast")


@migrations(name="1")
def _format_1(db: Database) -> None:
    _migrate_to(db, 1)


@migrations(name="2")
def _format_2(db: Database) -> None:
    _migrate_to(db, 2)


def _migrate_to(db: Database, number: int) -> None:
    db.executescript(files("jobs.store").joinpath(f"format_{number}.sql").read_text(encoding="utf-8"))
    db.execute(f"PRAGMA user_version = {number}")


def open_database(path: Path) -> Database:
    path.parent.mkdir(parents=True, exist_ok=True)
    found = stored_format(path)
    db = Database(sqlite3.connect(path, timeout=BUSY_SECONDS), execute_plugins=False)
    db.execute("PRAGMA synchronous = FULL")  # an acknowledged import survives a power cut
    db.execute("PRAGMA foreign_keys = ON")
    if found < FORMAT:
        with lock(path, "migrate"):
            db.enable_wal()
            migrations.apply(db)
    elif db.journal_mode != "wal":  # a restored backup
        db.enable_wal()
    return db


def read_only(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True, timeout=BUSY_SECONDS)


def stored_format(path: Path) -> int:
    """The format of a database file, read without writing to it. A newer or foreign one is refused."""
    if not path.exists():
        return 0
    try:
        with closing(read_only(path)) as conn:
            db = Database(conn, execute_plugins=False)
            found = db.execute("PRAGMA user_version").fetchone()[0]
            applied = {migration.name for migration in migrations.applied(db)}
            tables = set(db.table_names())
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError as error:
        raise InputError(f"{path} is damaged or is not a database ({error}). Restore it from a backup.") from None
    if found > FORMAT or applied - {str(number + 1) for number in range(FORMAT)}:
        raise InputError(f"{path} was written by a newer runcast, and was left untouched. Upgrade runcast to open it.")
    if tables and Migrations.migrations_table not in tables:
        raise InputError(f"{path} is another program's database. Set `database` to a new file.")
    return found


def lock(path: Path, name: str) -> FileLock:
    """A lock among all threads and processes that use a database. The system frees it when its holder dies."""
    return FileLock(path.with_name(f".{path.name}.{name}.lock"))


@contextmanager
def writing(db: Database) -> Iterator[None]:
    """A transaction that takes the write lock first, so what it reads still holds when it writes."""
    if db.conn.in_transaction:
        with db.atomic():
            yield
        return
    db.conn.execute("BEGIN IMMEDIATE")
    try:
        yield
        db.commit()
    except BaseException:
        db.rollback()
        raise


@contextmanager
def snapshot(db: Database) -> Iterator[None]:
    """Several reads that see one state of the database."""
    with db.atomic():
        yield


def insert(db: Database, table: str, **values: Any) -> int:
    marks = ", ".join("?" * len(values))
    return db.execute(f"INSERT INTO {table} ({', '.join(values)}) VALUES ({marks})", [*values.values()]).lastrowid or 0


def stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="seconds")
