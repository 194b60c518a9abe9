"""Give a stock's stored data the id that the settings now have for it."""

from contextlib import suppress
from pathlib import Path

from forecasts.core.messages import InputError
from jobs.alerts import faults
from jobs.project import Project
from jobs.store import imports, in_use, renaming, revisions
from jobs.store.database import writing


def rename_stock(project: Project, old: str, new: str) -> None:
    """Move everything, or nothing: data, forecasts, decisions, questions, alerts and the reach of tokens."""
    settings, db = project.settings, project.db
    if old in settings.stocks:
        raise InputError(f"'{old}' is still in {settings.path.name}. Change its id to '{new}' there first.")
    settings.stock(new)
    with in_use.working(settings.database, "ingest"), in_use.working(settings.database, "update"):
        with writing(db):
            if not revisions.current(db, old):
                unlisted = renaming.unlisted(db, settings.stocks)
                hint = f"Stored, and not in the settings: {', '.join(unlisted) or 'none'}."
                raise InputError(f"Nothing is stored under '{old}'. {hint}")
            if own := imports.in_force(db, new):
                raise InputError(
                    f"'{new}' has data of its own, and two stocks are never merged. If it is the same river, set "
                    f"aside its imports ({', '.join(map(str, own))}) with `runcast undo`, rename, and import those "
                    "files again. A site's URL is read again by itself."
                )
            renaming.move(db, old, new)
            faults.rename_stock(db, old, new)
        if Path(old).name == old:
            _move_files(settings.inbox / old, settings.inbox / new)


def _move_files(old: Path, new: Path) -> None:
    """A file that cannot be moved, or whose name is taken, stays where it is."""
    for path in sorted(old.rglob("*"), reverse=True):
        target = new / path.relative_to(old)
        with suppress(OSError):
            if path.is_dir():
                path.rmdir()
            elif not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                path.rename(target)
    with suppress(OSError):
        old.rmdir()
