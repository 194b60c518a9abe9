"""Where a service's backups are kept, and which of them hold data."""

import logging
import re
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

from forecasts.core.messages import InputError
from jobs.settings import Settings
from jobs.store import copies

ON_ANOTHER_DISK = "on another disk"


def backup_folder(settings: Settings) -> Path:
    chosen = settings.backups.folder
    return settings.path.parent / chosen if chosen else settings.database.parent / copies.FOLDER


def folder_record(settings: Settings) -> Path:
    """A file beside the database that names the chosen folder in which the last backup was made."""
    return settings.database.with_name(f".{settings.database.name}.backup-folder")


def prepare_backup_folder(settings: Settings) -> Path:
    """Return the backup folder, creating it if needed. Refuse it if its disk does not seem to be mounted."""
    folder, record = backup_folder(settings), folder_record(settings)
    if settings.backups.folder is None:
        return folder
    last_folder, _, last_disk = (record.read_text(encoding="utf-8") if record.exists() else "").partition("\n")
    was_used = last_folder == str(folder)
    if folder.is_dir():
        is_unmounted = was_used and last_disk == ON_ANOTHER_DISK and _is_bare_mount_point(folder, settings)
    elif settings.backups.folder.is_absolute():
        is_unmounted = was_used or not folder.parent.is_dir() or _is_bare_mount_point(folder.parent, settings)
    else:
        is_unmounted = was_used
    if is_unmounted:
        raise InputError(
            f"No backup was made, because the folder {folder} is missing or its disk is not mounted. Mount the disk. "
            f"If the folder is meant to be on this disk, create it and run `runcast backup {folder}` once."
        )
    is_new = not folder.is_dir() or (was_used and not any(folder.iterdir()))
    folder.mkdir(parents=True, exist_ok=True)
    is_local = _is_on_the_databases_disk(folder, settings)
    if is_new and is_local:
        text = (
            "The backup folder %s is new or empty, and is on the same disk as the database. If it should be on "
            "another disk, check that the disk is mounted."
        )
        logging.getLogger("runcast").warning(text, folder)
    with suppress(OSError):
        record.write_text(f"{folder}\n{'' if is_local else ON_ANOTHER_DISK}", encoding="utf-8")
    return folder


def _is_bare_mount_point(folder: Path, settings: Settings) -> bool:
    return _is_on_the_databases_disk(folder, settings) and not any(folder.iterdir())


def _is_on_the_databases_disk(folder: Path, settings: Settings) -> bool:
    return folder.stat().st_dev == settings.database.parent.stat().st_dev


def backups_of(settings: Settings) -> list[Path]:
    """The backups that runcast has named, newest first, in the chosen folder and in the one beside the database."""
    kinds = r"(?:-scheduled|-rescued|-before-restore|-format-\d+)?"
    name = re.compile(rf"{re.escape(settings.database.stem)}{kinds}-(\d{{8}}-\d{{6}})(?:-\d+)?\.db")
    dated = []
    for folder in {backup_folder(settings), settings.database.parent / copies.FOLDER}:
        with suppress(OSError):
            matches = (name.fullmatch(path.name) for path in folder.iterdir())
            dated += [(match[1], (folder / match[0]).stat().st_mtime, folder / match[0]) for match in matches if match]
    return [path for *_, path in sorted(dated, reverse=True)]


def keep_backups_private(settings: Settings) -> None:
    """Restrict the backups' permissions. Earlier releases let every user of the machine read them."""
    for path in backups_of(settings):
        copies.keep_private(path)


def holds_data(path: Path) -> bool:
    """Whether a backup can be read, and anything was ever imported into it."""
    try:
        with closing(copies.read_only(path)) as connection:
            return connection.execute("SELECT 1 FROM imports LIMIT 1").fetchone() is not None
    except sqlite3.Error:
        return False
