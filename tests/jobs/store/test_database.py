import shutil
import sqlite3
from contextlib import closing

import pytest

from forecasts.core.messages import InputError
from jobs.store import database
from jobs.store.database import FORMAT, open_database, stored_format
from tests import ROOT
from tests.projects import cli, make_project


@pytest.fixture
def old(tmp_path):
    return shutil.copyfile(ROOT / "tests" / "fixtures" / "format-1.db", tmp_path / "runcast.db")


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


def test_a_database_is_backed_up_as_it_was_before_it_is_migrated(old, tmp_path):
    before = dump(old)
    for _ in range(2):
        open_database(old).close()
    (backup,) = (tmp_path / "backups").iterdir()
    assert (stored_format(old), stored_format(backup), dump(backup)) == (FORMAT, 1, before)


def test_a_new_database_needs_no_backup(tmp_path):
    open_database(tmp_path / "runcast.db").close()
    assert not (tmp_path / "backups").exists()


def test_without_its_backup_a_database_is_not_migrated(old, tmp_path):
    (tmp_path / "backups").write_text("a file, where the folder should be")
    with pytest.raises(InputError, match="must be backed up before it is upgraded"):
        open_database(old)
    assert stored_format(old) == 1


def test_a_migration_that_keeps_failing_keeps_one_backup(old, tmp_path, monkeypatch):
    monkeypatch.setattr(database, "_migrate_to", lambda *_: 1 / 0)
    for _ in range(3):
        with pytest.raises(ZeroDivisionError):
            open_database(old)
    assert (stored_format(old), len(list((tmp_path / "backups").iterdir()))) == (1, 1)


def test_too_old_a_sqlite_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(InputError, match=r"needs SQLite 3\.35"):
        open_database(tmp_path / "runcast.db")


LOOKING = ["check", "status", "jobs", "imports", "questions", "targets", "advise", "token list", "alerts list"]


def test_a_command_that_only_looks_answers_from_an_old_database_and_leaves_it_as_it_was(old, tmp_path):
    settings = (ROOT / "tests/fixtures/format-1.toml").read_text("utf-8").replace("format-1.db", old.name)
    project, before = make_project(tmp_path, settings), dump(old)
    results = {command: cli(project, *command.split()) for command in [*LOOKING, "export counts --stock river"]}
    assert "FIXTURE_FEED" in results.pop("check").stderr
    assert [command for command, result in results.items() if result.exit_code] == []
    assert "2024-07-15" in results["export counts --stock river"].stdout
    assert (dump(old), (tmp_path / "backups").exists()) == (before, False)


def test_a_command_that_only_looks_makes_no_database(tmp_path):
    assert cli(make_project(tmp_path), "status").exit_code == 0
    assert not (tmp_path / "runcast.db").exists()


@pytest.mark.parametrize("command", ["update", "serve --port 0", "restore BACKUP"])
def test_nothing_is_migrated_while_an_older_server_has_the_database_open(old, tmp_path, monkeypatch, command):
    monkeypatch.setattr(database, "OTHERS_CLOSE_SECONDS", 0)
    project, backup = make_project(tmp_path), shutil.copy(old, tmp_path / "backup.db")
    with closing(sqlite3.connect(old)) as older_server:
        older_server.executescript("PRAGMA journal_mode = WAL; SELECT * FROM imports")
        result = cli(project, *(backup if word == "BACKUP" else word for word in command.split()))
        assert ("another program has it open" in result.stderr, stored_format(old)) == (True, 1)
    assert (cli(project, "update").exit_code, stored_format(old)) == (0, FORMAT)
