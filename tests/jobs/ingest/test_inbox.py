import os
import sys
import time

import pytest

from jobs.ingest import inbox
from jobs.store import counts, runs
from jobs.tasks.ingest import run_ingest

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
