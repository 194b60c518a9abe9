"""Reload the settings file when it changes. Only the first process to see a change records and announces it."""

import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from filelock import FileLock

from forecasts.core.messages import InputError, Message
from jobs.alerts.raising import Note, raise_alert
from jobs.ingest.inbox import make_folders
from jobs.project import Project
from jobs.project.job_runs import log
from jobs.settings import Settings, parse_settings
from jobs.settings.toml import BadSetting, decode
from jobs.settings.written import Difference, differences, without_secrets
from jobs.store import alerts, amendments, changes, revisions
from jobs.store.amendments import Amendment
from jobs.store.database import lock, writing
from jobs.text.settings import change_line, follows_a_change

TOPIC = "settings"
SETTLE_SECONDS = 0.5  # a judgement: an editor that empties the file and then writes it has finished by then


def settings_lock(project: Project) -> FileLock:
    """The lock for reading or changing the settings file. Take it before any transaction."""
    return lock(project.settings.database, "settings")


def follow_settings(project: Project) -> None:
    """Reload the file if it has changed. If it has an error, the current settings stay in force."""
    if _read(project) != project.file_seen:
        with settings_lock(project):
            catch_up(project)


def catch_up(project: Project) -> None:
    """Do what `follow_settings` does, for a caller that already holds the settings lock."""
    if (data := _read(project)) == project.file_seen:
        return
    settings, fault, river = project.settings, None, None
    if isinstance(data, str) or decode(data) != settings.text:
        time.sleep(SETTLE_SECONDS)
        if _read(project) != data:
            return
        try:
            settings = _parsed(project, data)
        except InputError as error:
            fault = str(error).replace(str(settings.named_path), settings.named_path.name)
            if isinstance(error, BadSetting) and len(error.place) > 1 and error.place[0] == "stocks":
                river = str(error.place[1])
    with writing(project.db):
        if not fault:
            record_changes(project.under(settings), actor=None)
        _announce(project.under(settings), fault, river)
    if fault:
        log.warning("The settings file has an error, so the last valid settings stay in force. %s", fault)
    elif settings is not project.settings:
        log.info("The settings file has changed, and the new settings are in force.")
        put_in_force(project, settings)
    project.file_seen, project.settings_fault = data, fault


def put_in_force(project: Project, settings: Settings) -> None:
    project.settings, project.settings_since = settings, project.now()
    with suppress(OSError):  # the ingest job reports it
        make_folders(settings)


def on_the_open_database(project: Project, settings: Settings) -> Settings:
    """Return the new settings, but with the database that is already open. Changing `database` needs a restart."""
    in_use = project.settings.database
    return replace(settings, database=in_use, database_has_moved=settings.database.resolve() != in_use.resolve())


def record_changes(project: Project, actor: str | None) -> None:
    """Record what has changed in the settings, and make those stocks due for an update. Call in a transaction."""
    db, now = project.db, without_secrets(project.settings.written)
    before = changes.settings_last_seen(db)
    if before is not None and not any(differences(before, now)):
        return
    changes.see_settings(db, now)
    if before is None:
        return
    by_stock = defaultdict[str | None, list[Difference]](list)
    for change in differences(before, now):
        by_stock[change.stock].append(change)
    for stock_id, changed in by_stock.items():
        changes.add(db, stock_id, actor, [change_line(change) for change in changed], project.now())
    # Every stock inherits these keys from the top of the file.
    shared = [change for change in by_stock[None] if change.place[0] in ("alerts", "notify", "people", "timezone")]
    for stock_id in project.settings.stocks:
        if stock_id not in before.get("stocks", {}):
            revisions.advance(db, stock_id)
        elif changed := by_stock[stock_id] + shared:
            amendments.add(db, stock_id, Amendment("settings", follows_a_change(changed, actor)))


def _read(project: Project) -> bytes | str:
    """Return the file's bytes, or a sentence that says why it cannot be read."""
    try:
        return project.settings.named_path.read_bytes()
    except OSError as error:
        return f"{project.settings.named_path.name} cannot be read: {error.strerror}."


def _parsed(project: Project, data: bytes | str) -> Settings:
    path = project.settings.named_path
    if isinstance(data, str):
        raise InputError(data)
    if not decode(data).strip():  # a full disk can leave the file empty
        raise InputError(f"{path.name} is empty.")
    return on_the_open_database(project, parse_settings(decode(data), path))


def _announce(project: Project, fault: str | None, river: str | None) -> None:
    """Raise an alert when the file becomes invalid and when it is fixed, but not for each failed edit in between.

    An error may quote the settings of one `river`, so other rivers' recipients are not given its text.
    """
    settings, announced = project.settings, alerts.state(project.db, TOPIC)
    if announced.get("broken", False) == bool(fault):
        return
    stock = None if settings.notify else settings.stocks.get((river if fault else announced.get("told")) or "")
    stock = stock if stock and stock.notify else None
    alerts.set_state(project.db, TOPIC, {"broken": bool(fault), "told": stock and stock.id})
    if fault:
        is_the_only_river = len({*settings.stocks, *filter(None, [river])}) <= 1
        if not (stock or settings.notify or is_the_only_river):
            fault = Message("The person who runs this service can see the error with `runcast check`.")
        note = Note("failure", Message("the settings file has an error"), broken_settings(fault))
    else:
        text = Message("The settings file has been fixed, and is in force.")
        note = Note("failure", Message("the settings file has been fixed"), text)
    raise_alert(project, stock, [note], project.today(stock))


def broken_settings(fault: str) -> Message:
    return Message(
        "The settings file has an error, so the last valid settings stay in force. {fault}", fault=fault
    ).coded("settings_invalid", "grave")
