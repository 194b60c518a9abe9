"""The counts here are simulated."""

import json
from datetime import date, timedelta

import pytest
import time_machine

from jobs.harvest.document import advice_document
from jobs.project import Project
from jobs.records.harvest import AdviceRecord, ReplayRecord
from jobs.settings import load_settings
from jobs.tasks.update import update_changed, update_now
from service.api.harvest_schemas import DecisionRecordSchema
from service.api.record_schemas import schema_of
from service.server.app import create_app
from tests.jobs.alerts.channels import raised
from tests.jobs.harvest.stocks import FOOD, TWO_CLASSES, advice_for, remove, spawners, stocked
from tests.jobs.questions.rivers import answer, rows
from tests.projects import RIVER, bearer, cli, make_project, send

API = "/api/v1/stocks/river"


def measures(condition="", fishery="angling"):
    table = f"[[stocks.river.fisheries.{fishery}.measures]]\n"
    return f'{table}name = "Keep one"\nabove = "target"\n{condition}\n{table}name = "Release only"\n'


def advised(project, as_of=None):
    return advice_for(project, as_of=as_of).for_fisheries.of("angling")


def set_chance(project, chance, day):
    """Record, on a day of July, the removals that leave this chance of 100 spawners."""
    advice = advice_for(project)
    so_far = advice.report.target.parts["all"].removals.to_date
    return f"2024-07-{day:02},sport,all,{advice.report.forecast.distribution.quantile(1 - chance) - 100 - so_far:.0f},0"


def test_a_measure_waits_for_its_date(tmp_path):
    project = stocked(tmp_path, spawners(all=100), measures('from = "07-15"'))
    before = advice_document(advice_for(project, as_of=date(2024, 7, 14)))
    assert before["measures"][0]["recommended"] == "Release only" and before["measures"][0]["chance_of_change"] > 0.9
    assert "cannot start before 2024-07-15" in before["measures"][0]["summary"]
    assert (advised(project).now.measure, advised(project).new.measure) == ("Release only", "Keep one")
    assert schema_of(AdviceRecord)().validate(json.loads(json.dumps(before))) == {}


def test_a_date_after_new_year_is_in_the_seasons_second_year(tmp_path):
    settings = RIVER.replace('"06-01", "08-31"', '"06-01", "02-28"') + spawners(all=100) + measures('from = "01-10"')
    project = make_project(tmp_path, settings)
    send(project, "year,returns\n2021,900\n2022,1000\n2023,950\n", source="annual.csv")
    days = (date(2024, 12, 1), date(2025, 1, 10))
    assert [advised(project, day).new.measure for day in days] == ["Release only", "Keep one"]


@pytest.mark.parametrize(("years", "expected"), [(2, "Keep one"), (3, "Release only")])
def test_a_measure_may_need_a_record(tmp_path, years, expected):
    project = stocked(tmp_path, spawners(all=100), measures(f"years_met = {years}\nof_last = 3"))
    send(project, "year,spawners\n2020,900\n2021,99\n2022,900\n2023,900\n", source="annual.csv")
    remove(project, "2024-07-01,sport,all,0,0")
    assert advised(project).measures[0].years_met == 2
    assert advised(project).measures[0].has_record == (expected == "Keep one")


@pytest.mark.parametrize(("condition", "expected"), [("", "Release only"), ('size_class = "small"', "Keep one")])
def test_every_class_must_reach_the_level_unless_one_is_named(tmp_path, condition, expected):
    project = stocked(tmp_path, spawners(large=9000, small=100), measures(condition), sizes=TWO_CLASSES)
    assert advised(project).new.measure == expected


def test_a_small_fall_since_last_week_changes_nothing_and_a_large_one_does(tmp_path):
    project = stocked(tmp_path, spawners(all=100), measures())
    remove(project, set_chance(project, 0.7, 14))
    assert advised(project).new.measure == "Keep one" and "falls below 65%" in cli(project, "advise").stdout
    remove(project, set_chance(project, 0.6, 15))
    assert advised(project).new.measure == "Release only"


def test_what_an_update_found_stands_from_day_to_day_until_the_data_or_rule_are_amended(tmp_path):
    """A week ago it was not recommended, so only the update's record can keep it."""
    project = stocked(tmp_path, spawners(all=100), measures('from = "07-15"'))
    update_now(project)
    remove(project, row := set_chance(project, 0.7, 15))
    assert advised(project).new.measure == "Keep one"
    stricter = project.settings.path.with_name("stricter.toml")
    stricter.write_text(project.settings.path.read_text().replace("above =", "chance = 0.78\nabove ="))
    assert advised(Project(load_settings(stricter))).new.measure == "Release only"
    remove(project, row.removesuffix("0") + "1")
    assert advised(project).new.measure == "Release only"


def test_a_measure_must_hold_however_an_open_question_is_answered(tmp_path):
    project = stocked(tmp_path, spawners(all=600), measures())
    assert advised(project).new.measure == "Keep one"
    rows(project, "2024-07-16,-400")
    assert advised(project).new.measure == "Release only"
    answer(project, advice_for(project).report.questions[0].id, "discard")
    assert advised(project).new.measure == "Keep one"


def test_a_decision_is_recorded_announced_and_exported(tmp_path):
    with time_machine.travel("2024-07-16 15:00 +0000"):
        project = stocked(tmp_path, spawners(all=100), measures())
        update_changed(project)
        assert 'angling: change to "Keep one". The chance of meeting' in " ".join(raised(project)[-1]["lines"])
        for choice, said in (("decline", 'stays "Release only"'), ("adopt", 'is now "Keep one"')):
            assert said in cli(project, "decide", choice, "angling", "--reason", "=Good run").stdout
            update_changed(project)
    assert [alert["title"] for alert in raised(project)][1:] == ["Test River: a measure has changed"]
    assert "The measure for angling is Keep one" in cli(project, "targets", "--as-of", "2024-07-16").stdout
    assert advised(project, date(2024, 7, 10)).now.measure == "Release only"
    assert cli(project, "export", "decisions").stdout.splitlines()[-1].endswith(",Release only,Keep one,Keep one")
    assert cli(project, "targets", "--history").stdout.count("Keep one") == 3


def test_the_api_tells_a_measure_from_a_harvest_target(tmp_path):
    project = stocked(tmp_path, spawners(all=100), FOOD, measures(fishery="food"))
    client, manager = create_app(project).test_client(), bearer(project, "manager")

    def post(**choice):
        return client.post(f"{API}/decisions", json={"fishery": "food", "reason": "Why", **choice}, headers=manager)

    for choice, complaint in (
        ({"choice": "adopt", "measure": "Release only"}, 'The recommendation is now "Keep one"'),
        ({"choice": "set", "measure": "Keep two"}, "Keep one; Release only"),
        ({"choice": "set", "measure": "Keep one", "target": 5}, "leave out the number"),
    ):
        assert complaint in post(**choice).json["detail"]
    assert post(choice="adopt").json["target"] == 150
    assert post(choice="set", measure="keep ONE").json["measure"] == "Keep one"
    assert DecisionRecordSchema().validate(client.get(f"{API}/decisions/2").json) == {}
    in_force = client.get(f"{API}/harvest-targets?format=csv").text.splitlines()
    assert in_force[1].endswith("food,all,50,150,0,150,") and in_force[2].endswith("food,,,,,,Keep one")


def test_the_replay_gives_each_seasons_measures_and_whether_it_bore_them_out(tmp_path):
    project = stocked(tmp_path, spawners(all=1000), measures('from = "07-18"'))
    found = json.loads(cli(project, "replay", "--json", "--from-season", 2018).stdout)
    past = advice_for(project).report.forecast.past_returns
    kept = [row for row in found["measures"] if row["measure"] == "Keep one"]
    assert kept and all(row["level_met"] == (past[row["season"]] >= 1000) for row in kept)
    assert min(row["from"][5:] for row in kept) == "07-18"
    assert schema_of(ReplayRecord)().validate(found) == {}
    assert "season,fishery,from,measure,level_met" in cli(project, "replay", "--csv", "--from-season", 2023).stdout


def test_weekly_updates_announce_each_change_once(tmp_path):
    project = stocked(tmp_path, spawners(all=100), measures('from = "06-20"'))
    for week in range(5):
        update_now(project, date(2024, 6, 10) + timedelta(7 * week))
    said = [line for alert in raised(project) for line in alert["lines"] if line.startswith("Recommended for angling")]
    assert len(said) == 1 and "another week of counts" in said[0]
