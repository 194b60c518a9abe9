"""Whether the database can be used, and which parts of the service are failing while the rest goes on."""

import sqlite3

from forecasts.core.messages import InputError
from jobs.project import Project
from jobs.project.loss import DatabaseLost, refuse_if_lost
from jobs.store import alerts, feeds, runs
from jobs.store.database import FORMAT, stored_format


def database_trouble(project: Project) -> str | None:
    try:  # on a new connection, as an open one would not notice that its file had gone
        refuse_if_lost(project.settings)
        sound = stored_format(project.settings.database) == FORMAT
    except DatabaseLost:
        return "The database is missing or has been emptied. The service's log names the backup to restore."
    except (sqlite3.Error, OSError, InputError):
        sound = False
    return None if sound else "The database cannot be read."


def failing_parts(project: Project) -> list[str]:
    """Name the parts of the service that are failing.

    They are the jobs whose last run failed in whole or in part, "delivery" while an alert cannot be sent, and
    "settings" while the file has an error.
    """
    db = project.db
    failing = {job: runs.last_failed(db, job) for job in ("ingest", "update", "sites")}
    failing["backup"] = bool(project.settings.backups.keep) and runs.last_failed(db, "backup")
    failing["feeds"] = feeds.any_failing(db, project.settings.feeds)
    failing["delivery"] = alerts.any_undelivered(db)
    failing["settings"] = project.settings_fault is not None
    return [part for part, fails in failing.items() if fails]
