"""Replace the database with a backup."""

from collections import Counter
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from sqlite_utils import Database

from forecasts.core.messages import InputError, Message
from jobs.alerts.raising import Note, raise_alert
from jobs.project import Project
from jobs.project.loss import allow_to_be_empty
from jobs.store import copies, in_use
from jobs.store.database import migrations, refuse_if_an_older_version_has_it_open, stored_format, writing
from jobs.store.restoring import DEEDS, Differences, carry_over
from jobs.text.settings import joined


def restore(project: Project, backup: Path, set_aside: Path) -> Differences:
    """Restore a backup, after saving a copy of the current database at `set_aside`.

    The backup is prepared in a copy, so a restore that is killed never leaves a revoked token working.
    """
    database = project.settings.database
    if backup.resolve() == database.resolve() or not stored_format(backup):
        raise InputError(f"{backup} is not a runcast backup. Give a file written by `runcast backup`.")
    copies.check(backup)
    database.parent.mkdir(parents=True, exist_ok=True)
    with in_use.alone(database), TemporaryDirectory(prefix=".restore-", dir=database.parent) as folder:
        refuse_if_an_older_version_has_it_open(database)
        ready = Path(folder, database.name)
        copies.overwrite(ready, backup)
        with closing(Database(ready, execute_plugins=False)) as db:
            migrations.apply(db)
            with writing(db):
                differences = carry_over(database, db)
                allow_to_be_empty(db)
        _set_aside(database, set_aside)
        copies.overwrite(database, ready)
        _announce(project, differences)
    return differences


def _set_aside(database: Path, target: Path) -> None:
    try:
        if database.exists():
            copies.back_up(database, target)
    except copies.Damaged:  # a damaged database cannot be copied, so it is moved instead
        target.parent.mkdir(parents=True, exist_ok=True)
        for suffix in ("", "-wal", "-shm"):
            if (file := Path(f"{database}{suffix}")).exists():
                copies.keep_private(file.rename(f"{target}{suffix}"))


def _announce(project: Project, differences: Differences) -> None:
    """Alert the recipients, who may be acting on figures or a harvest target that the restore has removed."""
    topic = Message("data were restored from a backup")
    text = Message("The data were restored from a backup, so recent alerts may no longer be correct.")
    with writing(project.db):
        for stock_id, lost in differences.lost.items():
            if stock := project.settings.stocks.get(stock_id):
                notes = [Note("failure", topic, line) for line in (text, losses(lost))]
                raise_alert(project, stock, notes, project.today(stock))


def losses(lost: Counter[str]) -> Message:
    """Say what was done after the backup, and must now be done again."""
    phrases = {
        "imports": Message("{n:,} {n:import|imports}", n=lost["imports"]),
        "undos": Message("{n:,} {n:undo of an import|undos of imports}", n=lost["undos"]),
        "answers": Message("{n:,} {n:answer to a question|answers to questions}", n=lost["answers"]),
        "decisions": Message("{n:,} {n:harvest decision|harvest decisions}", n=lost["decisions"]),
    }
    what = joined(phrases[deed] for deed in DEEDS if lost[deed])
    return Message("The following came after the backup, and must be done again: {what}.", what=what)
