import json

import time_machine

from jobs.store import issued
from tests.projects import RIVER, cli, make_project, send
from tests.service.pages.visitor import TARGETS, managed_river


@time_machine.travel("2024-07-30 15:00 +0000")
def test_it_says_what_needs_doing_and_how_each_river_stands_and_stores_nothing(tmp_path):
    project = managed_river(
        tmp_path, RIVER + TARGETS + RIVER.replace("stocks.river", "stocks.new").replace("Test", "New")
    )
    send(project, "date,size_class,count\n2024-07-15,small,90000\n")
    text = cli(project, "status").stdout
    to_do, table = text.split("size class")
    assert "Question 1" in to_do and "fence is overdue" in to_do and "from 20 to 50" not in to_do
    assert "Of 1 river with a target, 1 is unlikely to meet it." in to_do
    assert "Unlikely <1%" in table and "New River has no data yet" in table
    river, new = json.loads(cli(project, "status", "--json").stdout)["stocks"]
    assert river["recommendations"] == [] and new["forecasts"] == []
    with time_machine.travel("2024-07-16 15:00 +0000"):
        assert cli(project, "answer", 1, "discard").exit_code == 0
        assert "from 20 to 50" in cli(project, "status").stdout
        river, _ = json.loads(cli(project, "status", "--json").stdout)["stocks"]
    assert [change["action"] for change in river["recommendations"]] == ["raise"]
    assert not list(issued.listing(project.db, "river"))


@time_machine.travel("2024-09-05 15:00 +0000")
def test_it_does_not_say_that_no_river_met_its_target(tmp_path):
    project = managed_river(tmp_path)
    send(project, "year,size_class,returns,spawners\n2024,small,1000,1000\n2024,large,1100,1100\n")
    assert "Of 1 river whose season is over, 1 missed the target." in cli(project, "status").stdout


def test_with_no_rivers_it_says_how_to_add_one(tmp_path):
    project = make_project(tmp_path, "")
    assert "runcast serve" in cli(project, "status").stdout
    assert "No stocks have been set up yet" in cli(project, "status", "--stock", "river").stderr
