from contextlib import closing
from datetime import UTC, datetime, timedelta

import time_machine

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
    monkeypatch.setattr(copies, "check", lambda path: path.write_bytes(path.read_bytes()[:9000]) and check(path))
    assert "damaged" in run_backup(project).problems[0]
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
