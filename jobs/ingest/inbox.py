"""Import the files in inbox/<stock>/ and inbox/<stock>/<site>/, then move each to `imported` or `refused` beside it."""

import os
import time
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from forecasts.core.messages import InputError, Message
from jobs.ingest.importing import import_file
from jobs.project.job_runs import JobRun
from jobs.reading.base.limits import MAX_FILE_BYTES
from jobs.settings import Settings
from jobs.settings.names import IMPORTED, REFUSED

SETTLE_SECONDS = 2.0  # a judgement: a file unchanged for this long has been copied whole
# A judgement: an empty file is most often one whose copy has not begun.
EMPTY_SECONDS = 600.0
UNFINISHED = (".crdownload", ".download", ".filepart", ".part", ".partial", ".swp", ".tmp", "~")
LITTER = ("desktop.ini", "thumbs.db")

Mark = tuple[int, float]


def make_folders(settings: Settings) -> None:
    for stock in settings.stocks.values():
        for site in stock.sites:
            (settings.inbox / stock.id / site).mkdir(parents=True, exist_ok=True)


def ingest_inbox(run: JobRun) -> None:
    settings = run.project.settings
    for path, mark in _settled(list(_waiting(settings.inbox))):
        folders = path.relative_to(settings.inbox).parts[:-1]
        stock = folders[0] if folders and folders[0] in settings.stocks else None
        with run.guard(stock):
            _ingest(run, path, mark, folders, stock)


def _ingest(run: JobRun, path: Path, mark: Mark, folders: tuple[str, ...], stock: str | None) -> None:
    with path.open("rb") as file:
        data = file.read(MAX_FILE_BYTES + 1)
    if _mark(path) != mark:
        return
    try:
        if len(folders) not in (1, 2):
            raise InputError(Message("{file} is not in a folder inbox/STOCK/SITE. Move it to one.", file=path.name))
        site = folders[1] if len(folders) == 2 else None
        receipt = import_file(run.project, folders[0], data, source=path.name, actor="inbox", site=site)
    except InputError as error:
        moved = _move(path, REFUSED)
        moved.with_name(f"{moved.name}.reason.txt").write_text(f"{error}\n", encoding="utf-8")
        run.problem("refused", stock, path.name, error.message)
        return
    effect = receipt.effect
    run.done.append(f"{stock}: {path.name}, {effect.added} added, {effect.corrected} corrected")
    if _mark(path) == mark:  # else it has grown meanwhile, and the next pass reads the rest
        moved = _move(path, IMPORTED)
        if notes := [*receipt.warnings, *receipt.skipped]:
            moved.with_name(f"{moved.name}.notes.txt").write_text("\n".join(notes) + "\n", encoding="utf-8")


def _move(path: Path, folder: str) -> Path:
    """Move a file aside without overwriting an earlier one of the same name."""
    target = path.parent / folder
    target.mkdir(exist_ok=True)
    names = (path.name if n == 1 else f"{path.stem}-{n}{path.suffix}" for n in count(1))
    return path.rename(next(target / name for name in names if not (target / name).exists()))


def _waiting(inbox: Path) -> Iterator[Path]:
    for folder, subfolders, files in os.walk(inbox):
        subfolders[:] = [name for name in subfolders if name not in (IMPORTED, REFUSED) and not name.startswith(".")]
        for name in files:
            path = Path(folder, name)
            ignored = name.startswith((".", "~$")) or name.lower().endswith(UNFINISHED) or name.lower() in LITTER
            if not ignored and path.is_file() and not path.is_symlink():
                yield path


def _mark(path: Path) -> Mark | None:
    with suppress(FileNotFoundError):
        status = path.stat()
        return status.st_size, status.st_mtime
    return None


def _settled(paths: list[Path]) -> list[tuple[Path, Mark]]:
    """The files that nobody is writing, oldest first, so that a correction follows what it corrects."""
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
    """Files that a local process holds open for writing, on systems that have /proc to tell."""
    found = set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            for link in list((process / "fd").iterdir()):
                with suppress(OSError):
                    if link.lstat().st_mode & 0o200:
                        found.add(link.readlink())
    return found
