import shutil
from collections import Counter
from datetime import timedelta

import pytest
import time_machine

from jobs.store import alerts, counts, questions, tokens
from jobs.tasks.update import update_changed, update_now
from service.server.app import create_app
from tests import ROOT
from tests.projects import RIVER, cli, make_project, send, simulated_counts

RENAMED = RIVER.replace("stocks.river", "stocks.brook")


def rows_by_table(project, stock):
    tables = [table for table in project.db.tables if "stock" in table.columns_dict]
    return +Counter({table.name: table.count_where("stock = ?", [stock]) for table in tables})


def forecast(project, stock):
    return create_app(project).test_client().get(f"/api/v1/stocks/{stock}/forecast").json


@pytest.fixture
def counted(project):
    send(project, simulated_counts())
    send(project, "date,count\n2024-07-16,9000\n")
    update_now(project)
    return project


def test_a_stock_whose_id_has_changed_says_where_its_data_are(counted, tmp_path):
    renamed = make_project(tmp_path, RENAMED)
    assert "`runcast rename river brook`" in forecast(renamed, "brook")["detail"]
    assert "`runcast rename river brook`" in cli(renamed, "check").stderr


def test_the_hint_outlasts_the_first_new_count_but_not_for_ever(counted, tmp_path):
    renamed = make_project(tmp_path, RENAMED)
    send(renamed, "date,count\n2024-07-17,30\n", "brook")
    assert "runcast rename" in str(forecast(renamed, "brook"))
    with time_machine.travel(renamed.now() + timedelta(31)):
        assert "runcast rename" not in str(forecast(renamed, "brook"))


def test_a_rename_keeps_the_forecast_the_questions_and_the_files_and_announces_nothing(counted, tmp_path):
    before, told = forecast(counted, "river"), len(alerts.latest(counted.db))
    (tmp_path / "inbox" / "river" / "fence").mkdir(parents=True)
    (tmp_path / "inbox" / "river" / "fence" / "waiting.csv").touch()
    renamed = make_project(tmp_path, RENAMED)
    client = create_app(renamed).test_client()
    assert client.get("/api/v1/stocks/brook/forecast").status_code == 422
    assert cli(renamed, "rename", "river", "brook").exit_code == cli(renamed, "check").exit_code == 0
    assert before["questions"] and client.get("/api/v1/stocks/brook/forecast").json == before | {"stock": "brook"}
    assert (update_changed(renamed).problems, len(alerts.latest(renamed.db))) == ([], told)
    assert [path.relative_to(tmp_path).as_posix() for path in tmp_path.glob("inbox/*/*/*")] == [
        "inbox/brook/fence/waiting.csv"
    ]


def test_every_table_with_a_stock_column_is_moved_and_so_is_a_tokens_reach(tmp_path):
    shutil.copy(ROOT / "tests" / "fixtures" / "format-1.db", tmp_path)
    text = (ROOT / "tests" / "fixtures" / "format-1.toml").read_text(encoding="utf-8")
    project = make_project(tmp_path, text.replace("stocks.river", "stocks.brook"))
    project.db["added_later"].insert({"stock": "river"})
    before = rows_by_table(project, "river")
    assert cli(project, "rename", "river", "brook").exit_code == 0
    assert (rows_by_table(project, "brook"), rows_by_table(project, "river"), len(before) > 8) == (before, {}, True)
    assert tokens.holder_of(project.db, "fixture").stocks == ("brook",)


def test_data_that_came_in_under_the_new_id_must_be_undone_first(counted, tmp_path):
    before = counts.current(counted.db, "river")
    renamed = make_project(tmp_path, RENAMED)
    send(renamed, simulated_counts(), "brook")
    send(renamed, "date,count\n2024-07-16,9000\n", "brook")
    update_now(renamed)
    assert "runcast rename river brook" in cli(renamed, "check").stderr
    assert "undo its imports (3, 4)" in cli(renamed, "rename", "river", "brook").stderr
    for number in (4, 3):
        cli(renamed, "undo", number)
    assert cli(renamed, "rename", "river", "brook").exit_code == 0
    assert counts.current(renamed.db, "brook").equals(before)
    assert [question["id"] for question in questions.of_stock(renamed.db, "brook")] == [1]
    assert set(counts.history(renamed.db, "brook")["status"]) == {"current", "undone"}


@pytest.mark.parametrize(
    ("text", "old", "new", "complaint"),
    [
        (RIVER, "river", "brook", "Change its id to 'brook' there first"),
        (RENAMED, "river", "creek", "There is no stock 'creek'"),
        (RENAMED, "rivet", "brook", "not in the settings: river"),
    ],
)
def test_a_rename_that_cannot_be_done_says_why(project, tmp_path, text, old, new, complaint):
    send(project, "date,count\n2024-07-01,5\n")
    assert complaint in cli(make_project(tmp_path, text), "rename", old, new).stderr
    assert len(counts.current(project.db, "river")) == 1
