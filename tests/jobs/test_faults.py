"""Real processes killed, starved of disk and racing each other."""

import shutil
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import requests

from forecasts.core.messages import InputError
from jobs.store import counts, imports, issued, runs
from jobs.store.database import open_database
from jobs.tasks.update import update_changed
from service.server.app import create_app
from tests.projects import (
    ENVIRONMENT,
    RIVER,
    RUNCAST,
    bearer,
    cli,
    make_project,
    running,
    send,
    simulated_counts,
    wait_for,
)

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")

# Runs a command, and kills the process just after the named function has first returned.
KILLED_AFTER = """
import importlib, os, signal, sys
from service.cli import main
module, name = importlib.import_module(sys.argv[1]), sys.argv[2]
real = getattr(module, name)
setattr(module, name, lambda *a, **k: (real(*a, **k), os.kill(os.getpid(), signal.SIGKILL)))
main(sys.argv[3:])
"""
SHORT_OF_DISK = """
import resource
from service.cli import main
resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000))
main()
"""


def run(project, *command):
    folder = project.settings.path.parent
    return subprocess.run(command, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True, check=False)


def killed_after(project, module, name, *arguments):
    assert run(project, sys.executable, "-c", KILLED_AFTER, module, name, *arguments).returncode == -9


def sound(project):
    return project.db.execute("PRAGMA integrity_check").fetchone() == ("ok",)


def fish(project):
    return counts.current(project.db, "river")["count"].tolist()


@posix_only
@pytest.mark.parametrize(("module", "name"), [("jobs.store.counts", "append"), ("jobs.store.revisions", "advance")])
def test_an_import_killed_part_way_leaves_nothing(project, tmp_path, module, name):
    send(project, "date,size_class,count\n2024-07-01,large,777\n")
    (tmp_path / "big.csv").write_text(simulated_counts(range(1825, 2025), sizes={"large": 900, "small": 500}))
    killed_after(project, module, name, "import", "big.csv", "--stock", "river")
    assert (fish(project), len(imports.latest(project.db)), sound(project)) == ([777], 1, True)
    assert cli(project, "import", tmp_path / "big.csv", "--stock", "river").exit_code == 0
    assert len(fish(project)) > 30_000


@posix_only
def test_an_inbox_pass_killed_between_storing_and_moving_stores_once(project):
    path = project.settings.inbox / "river" / "fence" / "a.csv"
    path.parent.mkdir(parents=True)
    path.write_text("date,count\n2024-07-01,5\n")
    killed_after(project, "jobs.ingest.inbox", "import_file", "ingest")
    assert (path.exists(), fish(project)) == (True, [])
    killed_after(project, "jobs.ingest.inbox", "_read_once", "ingest")
    assert (path.exists(), fish(project)) == (True, [5])
    assert cli(project, "ingest").exit_code == 0
    assert (fish(project), len(imports.latest(project.db)), path.exists()) == ([5], 1, False)


@posix_only
def test_a_killed_update_issues_nothing_and_is_taken_up_again(project):
    send(project, simulated_counts(sizes={"large": 900, "small": 500}))
    killed_after(project, "jobs.store.issued", "add", "update")
    assert list(issued.listing(project.db, "river")) == []
    update_changed(project)
    assert len(list(issued.listing(project.db, "river"))) == 3
    assert [run["status"] for run in runs.latest(project.db) if run["job"] == "update"] == ["ok", "interrupted"]


@posix_only
def test_an_import_that_the_disk_cannot_hold_fails_whole(project, tmp_path):
    send(project, "date,count\n2024-07-01,777\n")
    (tmp_path / "big.csv").write_text(simulated_counts(range(1825, 2024)))
    done = run(project, sys.executable, "-c", SHORT_OF_DISK, "import", "big.csv", "--stock", "river")
    assert (done.returncode, "Traceback" in done.stderr, "Check its disk" in done.stderr) == (1, False, True)
    assert (fish(project), sound(project)) == ([777], True)


def test_a_full_database_answers_503_and_takes_the_counts_once_there_is_room(project):
    client, token = create_app(project).test_client(), bearer(project)
    project.db.execute(f"PRAGMA max_page_count = {project.db.execute('PRAGMA page_count').fetchone()[0] + 2}")
    assert client.post("/api/v1/stocks/river/counts", data=simulated_counts(), headers=token).status_code == 503
    assert fish(project) == []
    project.db.execute("PRAGMA max_page_count = 100000")
    assert client.post("/api/v1/stocks/river/counts", data=simulated_counts(), headers=token).status_code == 201


def test_processes_writing_at_once_to_a_new_database_lose_nothing(project, tmp_path):
    def import_day(day):
        (tmp_path / f"{day}.csv").write_text(f"date,count\n2024-07-0{day},{day}\n")
        return run(project, *RUNCAST, "import", f"{day}.csv", "--stock", "river").stderr

    with ThreadPoolExecutor(5) as pool:
        assert list(pool.map(import_day, range(1, 6))) == [""] * 5
    assert fish(project) == [1, 2, 3, 4, 5]


def test_two_servers_share_the_writes_and_never_run_a_job_twice(tmp_path):
    project = make_project(tmp_path, '[schedule]\ningest = "* * * * * *"\nupdate = "* * * * * *"\n' + RIVER)
    send(project, simulated_counts(range(2015, 2024)))
    token = bearer(project)
    with running(tmp_path, "serve") as first, running(tmp_path, "serve") as second, ThreadPoolExecutor(6) as pool:

        def post(day):
            url = f"{(first, second)[day % 2]}/api/v1/stocks/river/counts"
            return requests.post(url, json=[{"date": f"2024-06-{day:02}", "count": day}], headers=token).status_code

        replies = pool.map(post, range(1, 31))
        assert cli(project, "backup", tmp_path / "while-serving.db").exit_code == 0
        assert set(replies) == {201}
        wait_for(lambda: any(issue["as_of"] == "2024-06-30" for issue in issued.listing(project.db, "river")))
        wait_for(lambda: len(runs.latest(project.db)) >= 12)
    slots = [(run["job"], run["slot"]) for run in runs.latest(project.db, 1000) if run["slot"]]
    assert len(slots) == len(set(slots)) > 3
    assert fish(project)[-30:] == list(range(1, 31))
    with closing(open_database(tmp_path / "while-serving.db")) as copy:
        assert len(counts.current(copy, "river")) == 9 * 92 + len(imports.latest(copy)) - 1


@pytest.mark.parametrize(
    "change", ["PRAGMA user_version = 99", "INSERT INTO _sqlite_migrations VALUES (NULL, 'runcast', '99', '')"]
)
def test_a_database_from_a_newer_version_is_refused_untouched(project, tmp_path, change):
    project.db.execute(change)
    project.close()
    before = shutil.copy(project.settings.database, tmp_path / "before")
    with pytest.raises(InputError, match="newer version of runcast"):
        send(project, "date,count\n2024-07-01,5\n")
    assert project.settings.database.read_bytes() == before.read_bytes()


def test_another_programs_database_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.execute("CREATE TABLE recipes (name)")
    with pytest.raises(InputError, match="another program"):
        open_database(tmp_path / "other.db")
