"""Import the files in inbox/<stock>/ and inbox/<stock>/<site>/, then move each to `imported` or `refused` beside it.

A file is remembered from when it is read until it has been moved. A file that cannot be moved is therefore read only
once, and cannot reverse a later undo or correction.
"""

import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

from forecasts.core.messages import InputError, Message
from jobs.ingest.importing import import_file
from jobs.project.job_runs import JobRun
from jobs.reading.base.limits import MAX_FILE_BYTES
from jobs.settings import Settings
from jobs.settings.names import IMPORTED, REFUSED
from jobs.store import inbox_files
from jobs.store.database import writing
from jobs.store.inbox_files import InboxFile
from jobs.text.file_names import legible

SETTLE_SECONDS = 2.0  # a judgement: a file unchanged for this long has been copied whole
# A judgement: an empty file usually means that copying has not yet begun.
EMPTY_SECONDS = 600.0
UNFINISHED = (".crdownload", ".download", ".filepart", ".part", ".partial", ".swp", ".tmp", "~")
LITTER = ("desktop.ini", "thumbs.db")

Mark = tuple[int, float]


def make_folders(settings: Settings) -> None:
    settings.inbox.mkdir(parents=True, exist_ok=True)
    for stock in settings.stocks.values():
        for site in stock.sites:
            (settings.inbox / stock.id / site).mkdir(parents=True, exist_ok=True)


def ingest_inbox(run: JobRun) -> None:
    unmoved: dict[Path, OSError] = {}
    for path, mark in _settled(list(_waiting(run))):
        with run.guard(_stock_of(run, path)):
            file = _read_once(run, path, mark)
            if file and _mark(path) == mark:  # otherwise the file has grown, and the next pass reads the rest
                try:
                    _move(path, file)
                    inbox_files.forget(run.project.db, file)
                except OSError as error:
                    unmoved[path.parent] = error
    for folder, cause in unmoved.items():
        text = Message(
            "The files in {folder} were read, but cannot be moved ({cause}). They will not be read again unless they "
            "change. Give runcast permission to write to that folder.",
            folder=_shown(run, folder),
            cause=cause.strerror,
        ).coded("inbox_files_not_moved")
        run.problem("failed", _stock_of(run, folder), run.job, text)


def _steps(run: JobRun, path: Path) -> list[str]:
    """Return the parts of a path below the inbox."""
    return [legible(name) for name in path.relative_to(run.project.settings.inbox).parts]


def _stock_of(run: JobRun, path: Path) -> str | None:
    return next((name for name in _steps(run, path)[:1] if name in run.project.settings.stocks), None)


def _shown(run: JobRun, path: Path) -> str:
    return "/".join([run.project.settings.inbox.name, *_steps(run, path)])


def _cannot_read(run: JobRun, error: OSError) -> None:
    path = Path(error.filename)
    text = Message(
        "{path} cannot be read ({cause}), so nothing in it was imported.", path=_shown(run, path), cause=error.strerror
    ).coded("inbox_unreadable")
    run.problem("failed", _stock_of(run, path), run.job, text)


def _read_once(run: JobRun, path: Path, mark: Mark) -> InboxFile | None:
    """Import or refuse a file, unless that was already done. Return its record, or None if it cannot be read yet."""
    try:
        with path.open("rb") as opened:
            data = opened.read(MAX_FILE_BYTES + 1)
    except PermissionError as error:
        _cannot_read(run, error)
        return None
    if _mark(path) != mark:
        return None
    project, (*folders, name) = run.project, _steps(run, path)
    stock, within = folders[0] if folders else "", "/".join([*folders[1:], name])
    digest, changed_at = hashlib.sha256(data).hexdigest(), mark[1]
    known = inbox_files.find(project.db, stock, within)
    if known and known.digest == digest and (known.changed_at == changed_at or not known.refused):
        return known  # a refused file that is saved again gets another try, as the settings may be fixed
    outcome = partial(InboxFile, stock, within, digest, changed_at)
    with writing(project.db):  # if the process is killed, both the import and its record are stored, or neither is
        try:
            if len(folders) not in (1, 2):
                raise InputError(
                    Message(
                        "{file} is not in a site's folder. Move it to a folder of the form inbox/STOCK/SITE.", file=name
                    )
                )
            site = folders[1] if len(folders) == 2 else None
            receipt = import_file(project, stock, data, source=name, actor="inbox", site=site, sender="unattended")
        except InputError as error:
            file = outcome(refused=True, notes=str(error))
            run.problem("refused", _stock_of(run, path), name, error.message)
        else:
            notes = [*(question.numbered for question in receipt.questions), *receipt.warnings, *receipt.skipped]
            file = outcome(refused=False, notes="\n".join(notes))
            run.done.append(receipt.in_brief(stock, name))
        inbox_files.remember(project.db, file)
    return file


def _move(path: Path, file: InboxFile) -> None:
    """Move a file and its notes to `imported` or `refused`, without overwriting an earlier file of the same name."""
    folder = path.parent / (REFUSED if file.refused else IMPORTED)
    folder.mkdir(exist_ok=True)
    names = (path.name if n == 1 else f"{path.stem}-{n}{path.suffix}" for n in count(1))
    moved = path.rename(next(folder / name for name in names if not (folder / name).exists()))
    if file.notes:
        beside = moved.with_name(f"{moved.name}.{'reason' if file.refused else 'notes'}.txt")
        with suppress(OSError):  # the name may be too long; the status page and list of imports also show the notes
            beside.write_text(f"{file.notes}\n", encoding="utf-8")


def _waiting(run: JobRun, folder: Path | None = None) -> Iterator[Path]:
    """Yield the files waiting in the inbox.

    Links are not followed, because anyone who can write to the inbox could point a link at any file.
    """
    try:
        with os.scandir(folder or run.project.settings.inbox) as listing:
            entries = [entry for entry in listing if not entry.name.startswith((".", "~$"))]
        for entry in entries:
            path, name = Path(entry.path), entry.name.lower()
            if entry.is_file(follow_symlinks=False):
                if not name.endswith(UNFINISHED) and name not in LITTER and _mark(path):
                    yield path
            elif entry.name in (IMPORTED, REFUSED):
                continue
            elif entry.is_dir(follow_symlinks=False):
                yield from _waiting(run, path)
            elif os.path.isdir(path):
                text = Message(
                    "{path} is a link, so it was not read. Replace it with a real folder.", path=_shown(run, path)
                ).coded("inbox_folder_is_link")
                run.problem("failed", _stock_of(run, path), run.job, text)
    except OSError as error:
        _cannot_read(run, error)


def _mark(path: Path) -> Mark | None:
    with suppress(FileNotFoundError):
        status = path.stat()
        return status.st_size, status.st_mtime
    return None


def _settled(paths: list[Path]) -> list[tuple[Path, Mark]]:
    """Return the files that are no longer being written, oldest first, so that a correction follows its original."""
    marks = {path: mark for path in paths if (mark := _mark(path))}
    if not marks:
        return []
    youngest = time.time() - max(changed for _, changed in marks.values())
    time.sleep(min(SETTLE_SECONDS, max(0, SETTLE_SECONDS - youngest)))
    being_written = _open_for_writing()
    ready = [
        (path, mark)
        for path, mark in marks.items()
        if _mark(path) == mark
        and path.resolve() not in being_written
        and (mark[0] or time.time() - mark[1] > EMPTY_SECONDS)
    ]
    return sorted(ready, key=lambda item: (item[1][1], item[0]))


def _open_for_writing() -> set[Path]:
    """Return the files that a local process has open for writing. This works only on systems that have /proc."""
    paths = set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            for link in list((process / "fd").iterdir()):
                with suppress(OSError):
                    if link.lstat().st_mode & 0o200:
                        paths.add(link.readlink())
    return paths
