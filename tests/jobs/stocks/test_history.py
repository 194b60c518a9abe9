"""Each season is judged by what applied in it. The counts here are simulated."""

import json
from datetime import date

from tests.jobs.harvest.stocks import FOOD, TWO_CLASSES, advice_for, remove, spawners, stocked
from tests.jobs.questions.rivers import served
from tests.projects import cli, send
from tests.service.pages.visitor import Visitor

RULES = f"""{spawners(all=1000)}
[stocks.river.reference_points]
limit.all = 700
upper.all = 1200
[[stocks.river.earlier]]
until = 2020
targets.all = 600
reference_points = {{}}
"""
SPAWNERS = "year,spawners\n2018,500\n2019,600\n2020,800\n2021,800\n2022,1000\n2023,650\n"


def record(project, as_of=None):
    return {name: (one["met"], one["of"]) for name, one in served(project, as_of)["last_five_seasons"].items()}


def test_the_last_five_seasons_are_judged_by_the_levels_of_their_time(tmp_path):
    project = stocked(tmp_path, RULES)
    send(project, SPAWNERS, source="annual.csv")
    assert record(project) == {"target": (3, 5), "limit": (2, 3), "upper": (0, 3)}
    page = Visitor(project).read("/stocks/river/summary")
    assert "The target was met in 3 of the last 5 seasons." in page
    assert "Share of the requirement All sizes 83% 100% 133% 80% 100% 65%" in page
    assert "cautious cautious critical" in page and "Up to 2020 600 spawners" in page


def test_a_past_date_has_its_own_rules_and_no_later_record(tmp_path):
    project, day = stocked(tmp_path, RULES), date(2020, 7, 15)
    send(project, SPAWNERS, source="annual.csv")
    assert (served(project, day)["references"]["target"], served(project, day)["zones"]) == (600, None)
    assert advice_for(project, as_of=day).harvest_risk.targets["all"].level == 600
    assert record(project, day) == {"target": (1, 2)}


def test_a_closed_season_is_one_of_the_last_five(tmp_path):
    project = stocked(tmp_path, RULES, through=date(2024, 8, 31))
    send(project, SPAWNERS + "2024,10\n", source="annual.csv")
    assert record(project)["target"] == (2, 5)


def test_with_no_saved_figure_the_spawners_are_the_count_less_the_removals_above_it(tmp_path):
    project = stocked(tmp_path, RULES, '[stocks.river.fisheries.estuary]\nlocation = "below"')
    remove(project, "2023-07-01,sport,all,100,0", "2023-07-01,estuary,all,40,0")
    last = served(project)["last_five_seasons"]["target"]["seasons"][-1]
    assert (last["result"], last["derived"]) == (served(project)["references"]["last_year"] - 100, True)


def test_the_replay_uses_each_seasons_target(tmp_path):
    project = stocked(tmp_path, RULES, FOOD)
    send(project, SPAWNERS, source="annual.csv")
    found = json.loads(cli(project, "replay", "--json", "--from-season", 2019).stdout)
    fixed = [(row["target"], row["below_target"], row["zone"]) for row in found["seasons"] if row["policy"] == "fixed"]
    assert fixed[1:3] == [(600, False, None), (1000, True, "cautious")]
    assert found["totals"][1]["last_five_seasons"] == {"met": sum(not row[1] for row in fixed), "of": 5}


def test_a_target_for_a_period_is_not_judged_by_the_whole_seasons_figures(tmp_path):
    project = stocked(tmp_path, spawners(all=300), '[stocks.river.forecast]\nperiod = ["06-01", "06-20"]')
    send(project, SPAWNERS, source="annual.csv")
    assert record(project) == {"target": (0, 5)}


def test_a_past_seasons_removals_of_one_class_leave_the_others_whole(tmp_path):
    project = stocked(tmp_path, spawners(all=300), sizes=TWO_CLASSES)
    remove(project, "2023-07-01,sport,large,9000,0")
    last = served(project)["last_five_seasons"]["target"]["seasons"][-1]
    assert last["result"] == advice_for(project, "small").report.forecast.last_year
