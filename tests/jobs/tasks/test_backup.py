import shutil
import sqlite3
import sys
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import PureWindowsPath

import pytest
import time_machine

from jobs.project import backups
from jobs.store import alerts, copies, counts
from jobs.store.database import open_database
from jobs.tasks.backup import run_backup
from jobs.tasks.health import failing_parts
from tests.projects import RIVER, cli, make_project, send

MONDAY = datetime(2024, 7, 1, 3, tzinfo=UTC)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_latest_backups_are_kept_and_one_a_week_and_those_made_by_hand(tmp_path):
    project = make_project(tmp_path, 'backups = { folder = "safe", keep = 2, keep_weeks = 3 }' + RIVER)
    send(project, "date,count\n2024-07-01,5\n")
    with time_machine.travel(MONDAY, tick=False) as clock:
        cli(project, "backup")
        (tmp_path / "safe" / ".runcast-scheduled-20240630-030000.db.7.partial").write_text("left by a crash")
        for _ in range(24):
            assert cli(project, "backup", "--scheduled").exit_code == 0
            clock.shift(timedelta(1))
    scheduled = [f"runcast-scheduled-202407{day}-030000.db" for day in (14, 21, 23, 24)]
    assert names(tmp_path / "safe") == ["runcast-20240701-030000.db", *scheduled]
    with closing(open_database(tmp_path / "safe" / scheduled[-1])) as copy:
        assert counts.current(copy, "river")["count"].tolist() == [5]


def test_a_backup_that_fails_its_check_deletes_none_and_is_announced(tmp_path, monkeypatch):
    project = make_project(tmp_path, "backups = { keep = 1, keep_weeks = 0 }" + RIVER)
    sound = run_backup(project).done
    check = copies.check

    def check_on_a_bad_disk(path):
        if path.suffix == ".partial":
            path.write_bytes(path.read_bytes()[:9000])
        check(path)

    monkeypatch.setattr(copies, "check", check_on_a_bad_disk)
    assert "failed its integrity check, but the database itself is intact" in run_backup(project).problems[0]
    assert (names(tmp_path / "backups"), failing_parts(project)) == (sound, ["backup"])
    assert "The backup job failed" in alerts.latest(project.db)[0]["lines"][1]


def test_backups_can_be_turned_off(tmp_path):
    assert run_backup(make_project(tmp_path, "backups.keep = 0" + RIVER)) is None
    assert not (tmp_path / "backups").exists()


def test_a_backup_overwrites_nothing_and_is_as_private_as_the_database(project, tmp_path):
    send(project, "date,count\n2024-07-01,5\n")
    project.settings.database.chmod(0o600)
    assert cli(project, "backup", tmp_path / "copy.db").exit_code == 0
    assert (tmp_path / "copy.db").stat().st_mode == project.settings.database.stat().st_mode
    assert "already exists" in cli(project, "backup", tmp_path / "copy.db").stderr


def test_empty_backups_never_push_out_those_with_data(tmp_path):
    project = make_project(tmp_path, "backups = { keep = 2, keep_weeks = 0 }" + RIVER)
    send(project, "date,count\n2024-07-01,5\n")
    with time_machine.travel(MONDAY, tick=False) as clock:
        good = run_backup(project).done
        project.close()
        project.settings.database.unlink()
        cli(project, "init", "--start-again")
        for _ in range(4):
            clock.shift(timedelta(1))
            run_backup(project)
    assert names(tmp_path / "backups") == [*good, *(f"runcast-scheduled-2024070{day}-030000.db" for day in (4, 5))]


def backing_up_to(tmp_path, folder):
    project = make_project(tmp_path / "service", f"backups.folder = '{folder}'" + RIVER)
    send(project, "date,count\n2024-07-01,5\n")
    return project


@pytest.mark.parametrize("options", [[], ["--scheduled"]])
@pytest.mark.parametrize("within", ["runcast", "fish/runcast"])
def test_a_folder_under_an_empty_mount_point_is_not_made(tmp_path, within, options):
    (tmp_path / "mnt").mkdir()
    result = cli(backing_up_to(tmp_path, tmp_path / "mnt" / within), "backup", *options)
    assert ("not mounted" in result.stderr, result.exit_code, names(tmp_path / "mnt")) == (True, 1, [])


def test_a_new_local_folder_is_made_with_a_warning_but_not_made_again(tmp_path, caplog):
    project = backing_up_to(tmp_path, tmp_path / "safe")
    assert not run_backup(project).problems and "the same disk as the database" in caplog.text
    shutil.rmtree(tmp_path / "safe")
    assert "not mounted" in run_backup(project).problems[0]
    assert (failing_parts(project), (tmp_path / "safe").exists()) == (["backup"], False)


def test_the_mount_point_of_a_disk_that_has_gone_is_not_written_to(tmp_path, monkeypatch):
    project = backing_up_to(tmp_path, tmp_path / "disk")
    with monkeypatch.context() as mounted:
        mounted.setattr(backups, "_is_on_the_databases_disk", lambda *_: False)
        (tmp_path / "disk" / run_backup(project).done[0]).unlink()
    assert "not mounted" in run_backup(project).problems[0]
    cli(project, "backup", tmp_path / "disk")
    assert not run_backup(project).problems


def test_sqlite_accepts_the_address_of_a_windows_share(project):
    assert copies.sqlite_uri(PureWindowsPath(r"\\nas\fish\a b.db")) == "file:////nas/fish/a%20b.db"
    assert copies.sqlite_uri(PureWindowsPath(r"C:\fish\a.db")) == "file:///C:/fish/a.db"
    with pytest.raises(sqlite3.OperationalError, match="unable to open"):  # and not "invalid uri authority"
        sqlite3.connect("file:////no-such-folder/a.db?mode=ro", uri=True)


def test_only_damage_is_called_damage(project, tmp_path, monkeypatch):
    send(project, "date,count\n2024-07-01,5\n")
    project.close()
    with monkeypatch.context() as unreadable:
        unreadable.setattr(copies, "sqlite_uri", lambda path: f"file:{path}.absent")
        with pytest.raises(ValueError, match="could not be written") as refusal:
            copies.back_up(project.settings.database, tmp_path / "copy.db")
    assert "damaged" not in str(refusal.value)
    project.settings.database.write_bytes(project.settings.database.read_bytes()[:9000])
    assert "runcast.db is damaged" in cli(project, "backup").stderr


@pytest.mark.skipif(sys.platform == "win32", reason="needs file modes")
@pytest.mark.parametrize(("before", "after"), [(None, 0o600), (0o644, 0o600), (0o664, 0o660), (0o640, 0o640)])
def test_other_users_cannot_read_the_database_or_its_backups(project, tmp_path, before, after):
    send(project, "date,count\n2024-07-01,5\n")
    run_backup(project)
    project.close()
    for path in tmp_path.rglob("runcast*.db") if before else ():
        path.chmod(before)
    run_backup(project)
    files = [*tmp_path.glob("runcast.db*"), *(tmp_path / "backups").iterdir()]
    assert [path.stat().st_mode & 0o777 for path in files] == [after] * 5
