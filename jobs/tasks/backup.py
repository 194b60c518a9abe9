"""The backup job: write a checked copy of the database, and then thin out the earlier ones."""

import re
from datetime import datetime
from pathlib import Path

from jobs.alerts.faults import announce_faults
from jobs.project import Project
from jobs.project.backups import holds_data, keep_backups_private, prepare_backup_folder
from jobs.project.job_runs import JobRun, run_job
from jobs.settings.backups import Backups
from jobs.store import copies


def run_backup(project: Project, slot: datetime | None = None) -> JobRun | None:
    if not project.settings.backups.keep:
        return None
    run = run_job(project, "backup", _back_up, slot)
    announce_faults(run)
    return run


def _back_up(run: JobRun) -> None:
    """Write a backup, and delete the scheduled backups that are no longer needed.

    Nothing is deleted unless the new copy passes its check, and only this job's own backups are ever deleted.

    An empty backup never takes the place of one that holds data.
    """
    settings = run.project.settings
    folder, stem = prepare_backup_folder(settings), f"{settings.database.stem}-scheduled"
    target = copies.dated_name(folder, stem, run.project.now())
    copies.back_up(settings.database, target)
    run.done.append(target.name)
    made: dict[Path, datetime] = {}
    for path in folder.iterdir():
        if dated := re.fullmatch(rf"{re.escape(stem)}-(\d{{8}}-\d{{6}})(-\d+)?\.db", path.name):
            made[path] = datetime.strptime(dated[1], "%Y%m%d-%H%M%S")
        elif path.name.startswith(f".{stem}-") and ".partial" in path.name:  # left by a process that was killed
            path.unlink()
    with_data = {path: moment for path, moment in made.items() if holds_data(path)}
    kept = _worth_keeping(made, settings.backups) | _worth_keeping(with_data, settings.backups)
    for path in made.keys() - kept - {target}:
        path.unlink()
    keep_backups_private(settings)


def _worth_keeping(made: dict[Path, datetime], rule: Backups) -> set[Path]:
    newest_first = sorted(made, key=lambda path: (made[path], path.stem), reverse=True)
    last_of_week: dict[tuple[int, int], Path] = {}
    for path in newest_first:
        year, week, _ = made[path].isocalendar()
        last_of_week.setdefault((year, week), path)
    return {*newest_first[: rule.keep], *list(last_of_week.values())[: rule.keep_weeks]}
