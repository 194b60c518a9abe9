"""Open the database, bring its format up to date, and write to it."""

import filecmp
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
from jobs.store import copies
from jobs.store.copies import BUSY_SECONDS, read_only

FORMAT = 3
OLDEST_SQLITE = (3, 35)  # the first version in which ON CONFLICT ... DO UPDATE needs no column names
OTHERS_CLOSE_SECONDS = 3.0  # a judgement: how long a migration waits for other programs to close the database

migrations = Migrations("runcast")


@migrations(name="1")
def _format_1(db: Database) -> None:
    _migrate_to(db, 1)


@migrations(name="2")
def _format_2(db: Database) -> None:
    _migrate_to(db, 2)


@migrations(name="3")
def _format_3(db: Database) -> None:
    _migrate_to(db, 3)


def _migrate_to(db: Database, number: int) -> None:
    db.executescript(files("jobs.store").joinpath(f"format_{number}.sql").read_text(encoding="utf-8"))
    db.execute(f"PRAGMA user_version = {number}")


def open_database(path: Path) -> Database:
    """Open the database. If needed, create it, or back it up and migrate it."""
    _require_recent_sqlite()
    path.parent.mkdir(parents=True, exist_ok=True)
    if stored_format(path) < FORMAT:
        with lock(path, "migrate"):
            copies.create_private(path.resolve())
            refuse_if_an_older_version_has_it_open(path)
            with closing(_connect(path)) as db:
                _back_up_old_format(path)
                migrations.apply(db)
    for suffix in ("", "-wal", "-shm"):
        copies.keep_private(Path(f"{path}{suffix}"))
    return _connect(path)


def open_to_look(path: Path) -> Database:
    """Open the database for a command that only reads. The file is never created or migrated.

    A database in an older format is read through a temporary copy, which SQLite deletes when it is closed.
    """
    _require_recent_sqlite()
    if (number := stored_format(path)) == FORMAT:
        return _connect(path)
    copy = Database(sqlite3.connect(""), execute_plugins=False)
    if number:
        with closing(read_only(path)) as source:
            source.backup(copy.conn)
    migrations.apply(copy)
    return copy


def _require_recent_sqlite() -> None:
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        needed = ".".join(map(str, OLDEST_SQLITE))
        raise InputError(
            f"runcast needs SQLite {needed} or later, but this Python has {sqlite3.sqlite_version}. Upgrade "
            "SQLite or Python."
        )


def _connect(path: Path) -> Database:
    uri = f"{copies.sqlite_uri(path.resolve())}?mode=rw"  # which never makes the file
    db = Database(sqlite3.connect(uri, uri=True, timeout=BUSY_SECONDS), execute_plugins=False)
    db.execute("PRAGMA synchronous = FULL")  # an acknowledged import survives a power cut
    db.execute("PRAGMA foreign_keys = ON")
    if db.journal_mode != "wal":  # a new database, or a restored backup
        db.enable_wal()
    return db


def refuse_if_an_older_version_has_it_open(path: Path) -> None:
    """Refuse to migrate a database that another program has open, because an older server would then fail.

    Every release keeps a connection open while it serves, and SQLite grants an exclusive lock only if there is none.
    """
    try:
        if not 0 < stored_format(path) < FORMAT:
            return
    except InputError:  # a damaged or newer database, which a restore may replace
        return
    try:
        with closing(sqlite3.connect(path, timeout=OTHERS_CLOSE_SECONDS)) as probe:
            probe.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
            raise
        raise InputError(
            f"{path} must be upgraded for this version of runcast, but another program has it open, probably an older "
            "`runcast serve`. Stop that program, then try again. Nothing was changed."
        ) from None


def _back_up_old_format(path: Path) -> None:
    """Copy a database before it is migrated, because the older runcast cannot open it afterwards."""
    if not 0 < (number_stored := stored_format(path)) < FORMAT:  # it is new, or another process has just migrated it
        return
    folder = path.parent / copies.FOLDER
    try:
        target = copies.dated_name(folder, f"{path.stem}-format-{number_stored}", datetime.now())
        copies.back_up(path, target)
    except (OSError, InputError) as error:
        raise InputError(
            f"{path} must be backed up before it is upgraded, and that failed, so nothing was changed: {error}"
        ) from None
    if any(other != target and filecmp.cmp(other, target, shallow=False) for other in folder.glob("*-format-*.db")):
        target.unlink()  # a migration that fails at every restart must not fill the disk


def stored_format(path: Path) -> int:
    """The format of a database file, read without writing to it. A newer or foreign one is refused."""
    if not path.exists():
        return 0
    try:
        with closing(read_only(path)) as conn:
            db = Database(conn, execute_plugins=False)
            number_stored = db.execute("PRAGMA user_version").fetchone()[0]
            applied = {migration.name for migration in migrations.applied(db)}
            tables = set(db.table_names())
    except sqlite3.DatabaseError as error:
        if not copies.is_damage(error):
            raise
        raise copies.Damaged(f"{path} is damaged or is not a database ({error}). Restore it from a backup.") from None
    if number_stored > FORMAT or applied - {str(number + 1) for number in range(FORMAT)}:
        raise InputError(
            f"{path} was written by a newer version of runcast, and was left untouched. Upgrade runcast to open it."
        )
    if tables and Migrations.migrations_table not in tables:
        raise InputError(f"{path} is another program's database. Set `database` to a new file.")
    return number_stored


def lock(path: Path, name: str) -> FileLock:
    """A lock among all threads and processes that use a database. The system frees it when its holder dies."""
    return FileLock(path.with_name(f".{path.name}.{name}.lock"))


@contextmanager
def writing(db: Database) -> Iterator[None]:
    """A transaction that takes the write lock first, so that what it reads is still true when it writes."""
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
    """A transaction in which several reads all see the same state of the database."""
    with db.atomic():
        yield


def insert(db: Database, table: str, **values: Any) -> int:
    """Add a row, and return its id. An id that a restore removed is never reused, as people may still refer to it."""
    highest_now = f"SELECT coalesce(max(rowid), 0) FROM {table}"
    sql = f"SELECT highest + 1 FROM used_ids WHERE name = ? AND highest >= ({highest_now})"
    if unused := db.execute(sql, [table]).fetchone():
        values["id"] = unused[0]
    marks = ", ".join("?" * len(values))
    return db.execute(f"INSERT INTO {table} ({', '.join(values)}) VALUES ({marks})", [*values.values()]).lastrowid or 0


def stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="seconds")
