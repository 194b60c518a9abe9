import os
import sys
import time

import pytest

from jobs.ingest import inbox, undo_import
from jobs.store import alerts, counts, imports, runs
from jobs.tasks.ingest import run_ingest
from tests.projects import cli, send

GOOD = "date,count\n2024-07-01,5\n"


def drop(project, name, text, age=60):
    path = project.settings.inbox / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    os.utime(path, (time.time() - age,) * 2)
    return path


def total(project):
    return counts.current(project.db, "river")["count"].sum()


def test_files_are_imported_oldest_first_and_kept(project):
    drop(project, "river/fence/z.csv", GOOD, age=90)
    path = drop(project, "river/fence/a.csv", GOOD.replace(",5", ",6"))
    run_ingest(project)
    assert total(project) == 6
    assert not path.exists()
    assert (path.parent / "imported" / "z.csv").read_text() == GOOD


def test_a_refused_file_is_set_aside_with_its_reason_and_stops_no_other(project):
    for _ in range(2):
        bad = drop(project, "river/fence/a.csv", GOOD.replace(",5", ",5x"), age=90)
        drop(project, "river/fence/b.csv", GOOD)
        run_ingest(project)
    refused = bad.parent / "refused"
    assert sorted(path.name for path in refused.glob("*.csv")) == ["a-2.csv", "a.csv"]
    assert "line 2" in (refused / "a.csv.reason.txt").read_text()
    assert total(project) == 5
    assert runs.latest(project.db)[0]["problems"][0]["kind"] == "refused"


@pytest.mark.parametrize(
    ("name", "reason"),
    [("nile/x/a.csv", "stocks are: river"), ("river/x/a.csv", "sites are: fence"), ("a.csv", "inbox/STOCK/SITE")],
)
def test_a_file_in_the_wrong_folder_is_refused(project, name, reason):
    path = drop(project, name, GOOD)
    run_ingest(project)
    assert reason in (path.parent / "refused" / "a.csv.reason.txt").read_text()


def test_a_growing_file_is_left_for_the_next_pass(project, monkeypatch):
    path = drop(project, "river/fence/a.csv", "date,count\n2024-07-01,1", age=0)
    with monkeypatch.context() as patch:
        patch.setattr(inbox.time, "sleep", lambda _: path.write_text("date,count\n2024-07-01,123\n"))
        run_ingest(project)
    assert (path.exists(), total(project)) == (True, 0)
    run_ingest(project)
    assert total(project) == 123


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells which files are open")
def test_a_file_that_its_writer_still_holds_is_left(project):
    path = drop(project, "river/fence/a.csv", GOOD)
    with path.open("a"):
        run_ingest(project)
    assert (path.exists(), total(project)) == (True, 0)


@pytest.mark.parametrize(("name", "text"), [("a.csv.part", GOOD), ("~$a.xlsx", GOOD), (".a.csv", GOOD), ("a.csv", "")])
def test_unfinished_files_are_left(project, name, text):
    path = drop(project, f"river/fence/{name}", text)
    assert run_ingest(project).problems == []
    assert path.exists()


@pytest.fixture
def stuck(project):
    """A site's folder out of which nothing can be moved, even by root."""
    for name in ("imported", "refused"):
        drop(project, f"river/fence/{name}", "")
    return project.settings.inbox / "river" / "fence"


def test_a_file_that_cannot_be_moved_does_not_reverse_an_undo(project, stuck):
    path = drop(project, "river/fence/a.csv", GOOD)
    assert "inbox/river/fence were read, but cannot be moved" in run_ingest(project).problems[0]
    undo_import(project, 1, actor="test")
    os.utime(path, (1e9, 1e9))
    run_ingest(project)
    (stuck / "imported").unlink()
    assert (run_ingest(project).problems, path.exists(), total(project)) == ([], False, 0)
    drop(project, "river/fence/a.csv", GOOD)
    run_ingest(project)
    assert total(project) == 5


def test_a_file_that_cannot_be_moved_does_not_overwrite_a_correction(project, stuck):
    send(project, GOOD)
    drop(project, "river/fence/a.csv", GOOD + "\n")  # it adds nothing, so it leaves no import to be known by
    run_ingest(project)
    send(project, GOOD.replace(",5", ",6"))
    run_ingest(project)
    assert total(project) == 6
    drop(project, "river/fence/a.csv", GOOD.replace(",5", ",7"))
    run_ingest(project)
    assert total(project) == 7


def test_a_refused_file_that_cannot_be_moved_is_announced_once(project, stuck):
    drop(project, "river/fence/a.csv", GOOD.replace(",5", ",5x"))
    for _ in range(3):
        run_ingest(project)
    assert [alert["kinds"] for alert in alerts.latest(project.db)] == [["refused", "failure"]]
    (stuck / "refused").unlink()
    run_ingest(project)
    assert "line 2" in (stuck / "refused" / "a.csv.reason.txt").read_text()


def test_a_folder_that_cannot_be_read_is_a_problem_and_stops_no_other(project, monkeypatch):
    hidden, scandir = drop(project, "river/fence/a.csv", GOOD).parent, os.scandir
    drop(project, "river/b.csv", GOOD.replace(",5", ",6"))

    def refusing(folder):
        if folder == hidden:
            raise PermissionError(13, "Permission denied", str(folder))
        return scandir(folder)

    monkeypatch.setattr(os, "scandir", refusing)
    assert "inbox/river/fence cannot be read (Permission denied)" in run_ingest(project).problems[0]
    assert (runs.latest(project.db)[0]["status"], total(project)) == ("problems", 6)


@pytest.mark.skipif(sys.platform != "linux", reason="needs links, and names that are not UTF-8")
def test_a_linked_folder_is_reported_and_not_read(project, tmp_path):
    (tmp_path / "elsewhere").mkdir()
    (tmp_path / "elsewhere" / "a.csv").write_text(GOOD)
    (project.settings.inbox / "river").mkdir(parents=True)
    (project.settings.inbox / "river" / "fence").symlink_to(tmp_path / "elsewhere")
    assert ("is a link" in run_ingest(project).problems[0], total(project)) == (True, 0)


@pytest.mark.skipif(sys.platform != "linux", reason="needs links, and names that are not UTF-8")
def test_names_in_latin_1_are_read(project, tmp_path):
    name = os.fsdecode("relevé".encode("latin-1"))
    drop(project, f"river/fence/{name}.csv", GOOD)
    drop(project, f"river/{name}/{name}.csv", GOOD)
    (problem,) = run_ingest(project).problems
    assert "no site 'relevé'" in problem
    assert run_ingest(project).problems == []
    (tmp_path / name).write_text(GOOD.replace(",5", ",6"))
    assert cli(project, "import", tmp_path / name, "--stock", "river").exit_code == 0
    assert [entry["source"] for entry in imports.latest(project.db)] == ["relevé", "relevé.csv"]
