"""Give a stock's stored data the id that the settings now have for it."""

from contextlib import suppress
from pathlib import Path

from forecasts.core.messages import InputError
from jobs.alerts import faults
from jobs.project import Project
from jobs.store import imports, in_use, renaming, revisions
from jobs.store.database import writing


def rename_stock(project: Project, old: str, new: str) -> None:
    """Move a stock's data, forecasts, decisions, questions, alerts and token access to a new id, in one transaction."""
    settings, db = project.settings, project.db
    if old in settings.stocks:
        raise InputError(f"'{old}' is still in {settings.path.name}. Change its id to '{new}' there first.")
    settings.stock(new)
    with in_use.working(settings.database, "ingest"), in_use.working(settings.database, "update"):
        with writing(db):
            if not revisions.current(db, old):
                unlisted = renaming.unlisted(db, settings.stocks)
                hint = f" These ids have data but are not in the settings: {', '.join(unlisted)}." if unlisted else ""
                raise InputError(f"Nothing is stored under '{old}'.{hint}")
            if import_ids := imports.in_force(db, new):
                raise InputError(
                    f"'{new}' already has data, and runcast never merges two stocks. If it is the same river, undo "
                    f"its imports ({', '.join(map(str, import_ids))}) with `runcast undo`, rename the stock, and "
                    "import those files again. Counts from a site's URL are fetched again automatically."
                )
            renaming.move(db, old, new)
            faults.rename_stock(db, old, new)
        if Path(old).name == old:
            _move_files(settings.inbox / old, settings.inbox / new)


def _move_files(old: Path, new: Path) -> None:
    """Move an inbox folder's files. A file that cannot be moved, or whose name is taken, stays where it is."""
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
