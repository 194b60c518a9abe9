import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest

from forecasts.core.messages import InputError
from jobs.project import Project
from jobs.settings import load_settings
from jobs.setup.editing import change_settings, changing_settings
from jobs.store import changes, imports
from tests.projects import RIVER, send


def add_brook(written):
    written["stocks"]["brook"] = {"sites": {"trap": {"kind": "trap"}}}


def is_untouched(project):
    stored = imports.latest(project.db), changes.latest(project.db, [], 9), list(project.settings.stocks)
    return (project.settings.path.read_text(), *stored) == (RIVER, [], [], ["river"])


@pytest.mark.parametrize(
    "change",
    [
        lambda river: river["sites"]["fence"].update(url="http://127.0.0.1/"),
        lambda river: river.update(notify=["json://127.0.0.1"]),
        lambda river: river.update(name="${HOME}"),
        lambda river: river.update(targets={"${HOME}": 3}),
        lambda river: river.update(risk=7),
    ],
)
def test_an_address_a_variable_or_a_bad_value_is_never_written(project, change):
    with pytest.raises(InputError):
        change_settings(project, "Ada", lambda written: change(written["stocks"]["river"]))
    assert is_untouched(project)


def test_a_refused_file_leaves_no_river(project):
    with pytest.raises(InputError), changing_settings(project, "Ada", add_brook) as after:
        send(after, "date,count\nsoon,many", stock="brook")
    assert is_untouched(project)


def test_a_database_that_cannot_commit_leaves_no_river(project, monkeypatch):
    def full():
        raise sqlite3.OperationalError("database or disk is full")

    with pytest.raises(sqlite3.OperationalError), changing_settings(project, "Ada", add_brook) as after:
        send(after, "date,count\n2024-07-01,3", stock="brook")
        monkeypatch.setattr(project.db, "commit", full)
    assert is_untouched(project)


def test_an_edit_of_the_file_meanwhile_is_not_overwritten(project):
    with pytest.raises(InputError, match="is editing the settings file"), changing_settings(project, "Ada", add_brook):
        project.settings.path.write_text(RIVER + "# mine")
    assert project.settings.path.read_text() == RIVER + "# mine"


def test_a_broken_file_is_not_overwritten_with_the_last_good_one(project):
    project.settings.path.write_text(RIVER + "half a line")
    with pytest.raises(InputError, match="has an error"):
        change_settings(project, "Ada", add_brook)
    assert project.settings.path.read_text().endswith("half a line")


def test_changes_from_several_processes_are_all_kept_and_each_has_its_author(project):
    def add_site(name):
        own_project = Project(load_settings(project.settings.path))
        change_settings(
            own_project, name, lambda written: written["stocks"]["river"]["sites"].update({name: {"kind": "trap"}})
        )

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(add_site, "abcdef"))
    assert set(load_settings(project.settings.path).stock("river").sites) == {"fence", *"abcdef"}
    lines_by_actor = {entry["actor"]: entry["lines"] for entry in changes.latest(project.db, [], 9)}
    assert lines_by_actor == {name: [f"Sites, {name}, Kind of site: set to trap."] for name in "abcdef"}
