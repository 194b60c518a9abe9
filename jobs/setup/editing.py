"""Change the settings for somebody who is using the pages. The file remains the only source of the settings."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import deepcopy

from forecasts.core.messages import InputError, Message
from jobs.project import Project
from jobs.settings import Settings, parse_settings
from jobs.settings.rewriting import rewritten
from jobs.settings.saving import encoded_like, replace_file
from jobs.settings.schedule import time_zone_choices
from jobs.settings.toml import decode
from jobs.settings.written import Written, differences, without_secrets
from jobs.setup.following import catch_up, on_the_open_database, put_in_force, record_changes, settings_lock
from jobs.store.database import writing

Change = Callable[[Written], None]

NO_ADDRESSES = Message("This field cannot hold a web address or an environment variable. Use ordinary text.")


def change_settings(project: Project, actor: str, change: Change) -> None:
    with changing_settings(project, actor, change):
        pass


def set_time_zone(project: Project, actor: str, name: str) -> None:
    if name not in time_zone_choices(project.settings.zone):
        raise InputError(Message("Choose one from the list."))
    if name != str(project.settings.zone):
        change_settings(project, actor, lambda written: written.update(timezone=name))


@contextmanager
def changing_settings(project: Project, actor: str, change: Change) -> Iterator[Project]:
    """Change the settings, and yield the project with the new settings.

    Anything stored through that project is committed together with the settings. If either fails, neither is kept.

    `change` edits the settings as they are written. It is called under the lock, after the file has been reloaded.
    """
    with settings_lock(project):
        catch_up(project)
        path, original = project.settings.named_path.resolve(), project.file_seen
        if project.settings_fault:
            raise InputError(
                Message("The settings file has an error. No setting can be changed here until the file is fixed.")
            )
        if not isinstance(original, bytes) or decode(original) != project.settings.text:
            raise _being_edited()
        settings = settings_after(project, change)
        data, is_replaced = encoded_like(original, settings.text), False
        try:
            with writing(project.db):
                record_changes(project.under(settings), actor)
                yield project.under(settings)
                if path.read_bytes() != original:  # a text editor does not take our lock
                    raise _being_edited()
                if settings.text != project.settings.text:
                    replace_file(path, data)
                    is_replaced = True
        except BaseException:
            if is_replaced:  # the database could not commit
                replace_file(path, original)
            raise
        put_in_force(project, settings)
        project.file_seen = data if is_replaced else original


def settings_after(project: Project, change: Change) -> Settings:
    """Return the settings after a change, checked but not saved. A change to an address or a path is refused."""
    settings = project.settings
    change(wanted := deepcopy(settings.written))
    if not any(differences(settings.written, wanted)):
        return settings
    if any(
        difference.is_hidden for difference in differences(without_secrets(settings.written), without_secrets(wanted))
    ):
        raise InputError(NO_ADDRESSES)
    return on_the_open_database(project, parse_settings(rewritten(settings.text, wanted), settings.named_path))


def _being_edited() -> InputError:
    return InputError(Message("Somebody is editing the settings file, so nothing was changed. Try again in a moment."))
