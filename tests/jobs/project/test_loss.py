"""A lost database is never quietly replaced by an empty one."""

import re
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
import requests
from click.testing import CliRunner

from jobs.project.loss import record_that_it_is_served
from jobs.store import counts, runs
from jobs.store.database import open_database
from jobs.tasks.health import database_trouble
from service.cli import main
from service.server.app import create_app
from tests.projects import ENVIRONMENT, bearer, cli, send, wait_for

COUNT = "date,count\n2024-07-01,5\n"
COMMANDS = [
    ["check"],
    ["serve", "--port", "0"],
    ["status"],
    ["ingest"],
    ["update"],
    ["backup", "--scheduled"],
    ["backup"],
]


@pytest.fixture
def backup(project):
    send(project, COUNT)
    project.close()
    return cli(project, "backup", "--scheduled").stdout.strip()


def delete(database):
    for path in database.parent.glob(f"{database.name}*"):
        path.unlink()


def replace_with_a_new_one(database):
    delete(database)
    open_database(database).close()


@pytest.mark.parametrize("lose", [delete, lambda database: database.write_bytes(b""), replace_with_a_new_one])
def test_every_command_stops_and_names_the_backup_which_then_restores_it(project, backup, tmp_path, lose):
    lose(database := project.settings.database)
    existed = database.exists()
    for command in COMMANDS:
        result = cli(project, *command)
        assert (result.exit_code, f"runcast restore {backup}\n" in result.stderr) == (1, True), command
    assert (database.exists(), [str(path) for path in (tmp_path / "backups").iterdir()]) == (existed, [backup])
    assert "missing or has been emptied" in database_trouble(project)
    assert cli(project, "restore", backup).exit_code == 0
    assert counts.current(project.db, "river")["count"].tolist() == [5]


@pytest.mark.parametrize("sign", ["served", "inbox"])
def test_a_loss_is_noticed_where_there_is_no_backup(project, tmp_path, sign):
    if sign == "served":
        record_that_it_is_served(project.settings)
    else:
        (tmp_path / "inbox" / "river" / "imported").mkdir(parents=True)
        (tmp_path / "inbox" / "river" / "imported" / "counts.csv").write_text(COUNT)
    assert "No backup with data was found" in cli(project, "check").stderr


def test_the_operator_can_choose_to_start_again_but_not_over_data(project, backup):
    assert "holds data" in cli(project, "init", "--start-again").stderr
    delete(project.settings.database)
    assert [cli(project, *command).exit_code for command in (["init", "--start-again"], ["update"])] == [0, 0]
    assert database_trouble(project) is None


def test_an_empty_backup_that_was_restored_on_purpose_is_no_loss(project):
    bearer(project)
    empty = cli(project, "backup").stdout.strip()
    send(project, COUNT)
    project.close()
    assert [cli(project, *command).exit_code for command in (["restore", empty], ["check"])] == [0, 0]


def test_no_new_service_starts_beside_the_backups_of_an_old_one(project, backup, tmp_path, monkeypatch):
    delete(project.settings.database)
    project.settings.path.unlink()
    monkeypatch.chdir(tmp_path)
    assert backup in CliRunner().invoke(main, ["serve", "--port", "0"]).stderr
    assert not project.settings.path.exists()


def test_a_new_service_among_other_files_says_that_it_is_new(tmp_path, monkeypatch):
    (tmp_path / "notes.txt").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("service.cli.operate.serve.serve", lambda *_: None)
    stderr = CliRunner().invoke(main, ["serve"]).stderr
    assert "NEW, EMPTY service" in stderr and "has other files" in stderr


def test_counts_are_not_accepted_into_a_deleted_file(project, backup):
    client, token = create_app(project).test_client(), bearer(project)
    delete(project.settings.database)
    reply = client.post("/api/v1/stocks/river/counts", json=[{"date": "2024-07-02", "count": 6}], headers=token)
    assert (reply.status_code, client.get("/healthz").status_code) == (503, 503)
    project.close()
    assert (client.get("/").status_code, project.settings.database.exists()) == (503, False)


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be deleted")
def test_a_running_service_saves_what_it_can_still_read_and_stops(project, backup, tmp_path):
    send(project, "date,count\n2024-07-02,6\n")
    project.close()
    code = "from jobs.tasks import scheduler; scheduler.LOST_SECONDS = 0; from service.cli import main; main()"
    command = [sys.executable, "-c", code, "serve", "--port", "0"]
    with (log := tmp_path / "log").open("w") as output:
        server = subprocess.Popen(command, cwd=tmp_path, env=ENVIRONMENT, stdout=output, stderr=output)
    try:
        address = wait_for(lambda: re.search(r"http://127\.0\.0\.1:\d+", log.read_text()))[0]
        wait_for(lambda: {"ingest", "sites", "update"} <= {run["job"] for run in runs.latest(project.db)})
        project.close()
        delete(project.settings.database)
        assert requests.get(f"{address}/healthz", timeout=30).status_code == 503
        assert server.wait(90) == 1
    finally:
        server.kill()
    with closing(sqlite3.connect(re.findall(r"runcast restore (\S+)", log.read_text())[-1])) as rescued:
        assert rescued.execute("SELECT count FROM counts").fetchall() == [(5,), (6,)]
