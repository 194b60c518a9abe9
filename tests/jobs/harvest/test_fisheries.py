"""A fishery's one recommendation: measures that kill fish, warm water, overdue catches and doubt. All is simulated."""

import json
from datetime import date

import pytest
import time_machine

from forecasts.core.messages import InputError
from jobs.harvest.decisions import decide, propose
from jobs.harvest.document import advice_document
from jobs.tasks.update import update_changed
from tests.jobs.alerts.channels import raised
from tests.jobs.harvest.stocks import FOOD, TWO_CLASSES, advice_for, remove, river, spawners, stocked
from tests.jobs.questions.rivers import rows, state
from tests.projects import RIVER, cli, make_project, send

ANGLING = """
[stocks.river.fisheries.angling]
measures = [
    {{ name = "Keep one", above = "target", deaths = {keep} {more} }},
    {{ name = "Release only", deaths = {release} }},
    {{ name = "Closed", closed = true }},
]
warm_water = {{ measure = "Closed", above = 20, days = 2 }}
"""
UNSIZED = ANGLING.format(keep="{ all = 400 }", release="{ all = 20 }", more="")


@pytest.fixture(autouse=True)
def mid_season():
    with time_machine.travel("2024-07-20 15:00 +0000"):
        yield


def angling(project):
    return advice_document(advice_for(project))["fisheries"][-1]


def adopt(project, fishery="angling"):
    return decide(project, river(project), fishery, None, "adopt", actor="Manager", reason="Test", whole=True)


def water(project, **by_day):
    lines = "".join(f"2024-07-{day[1:]},{degrees}\n" for day, degrees in by_day.items())
    send(project, f"date,temperature\n{lines}", source="water.csv")
    update_changed(project)


def test_each_measure_is_judged_with_the_deaths_that_it_has_still_to_cause(tmp_path):
    project = stocked(tmp_path, spawners(all=850), UNSIZED)
    keep, release, closed = advice_document(advice_for(project))["measures"][0]["conditions"]
    to_come = 1 - state(project).season_on(date(2024, 7, 20)).usual_share_passed(date(2024, 7, 20))
    run = advice_for(project).report.forecast.distribution
    assert 0.2 < to_come < 0.5 and keep["deaths_to_come"]["all"] == pytest.approx(400 * to_come, abs=0.01)
    for measure, deaths in ((keep, 400), (release, 20), (closed, 0)):
        assert measure["chance_of_target"] == pytest.approx(run.exceeds(850 + deaths * to_come), abs=0.002)
    assert keep["chance"] < 0.75 < release["chance_of_target"] and angling(project)["action"] == "hold"


def test_an_adopted_measure_is_deducted_from_the_spawners(tmp_path):
    project = stocked(tmp_path, spawners(all=500), UNSIZED)
    before = advice_document(advice_for(project))
    assert adopt(project).measure == "Keep one"
    after = advice_document(advice_for(project))
    assert after["account"]["deaths_expected"] == before["measures"][0]["conditions"][0]["deaths_to_come"]["all"]
    assert after["account"]["spawners"] == pytest.approx(
        after["account"]["run"] - after["account"]["deaths_expected"], abs=0.02
    )
    assert angling(project)["state_summary"] == 'angling: open under "Keep one".'


@pytest.mark.parametrize(("hooked", "recommended"), [("", "Keep one"), (", large = 15", "Release only")])
def test_large_salmon_hooked_in_a_fishery_for_small_ones_count(tmp_path, hooked, recommended):
    measures = ANGLING.format(keep=f"{{ small = 100{hooked} }}", release="{ small = 5 }", more=', size_class = "small"')
    project = stocked(tmp_path, spawners(large=2000, small=200), measures, sizes=TWO_CLASSES)
    assert angling(project)["recommended_measure"] == recommended


def test_warm_water_outranks_the_run_and_a_missing_reading_never_ends_it(tmp_path):
    project = stocked(tmp_path, spawners(all=500), FOOD, UNSIZED)
    adopt(project)
    water(project, d11=21, d12=20, d13=22)
    assert angling(project)["action"] == "hold"
    room = advice_for(project).room

    water(project, d14=21)
    assert (angling(project)["recommended_measure"], angling(project)["warm_water"]) == ("Closed", True)
    assert "The water is warm" in " ".join(raised(project)[-1]["lines"])
    assert propose(project, river(project), "angling", None, "decline", actor="M", reason="R").risk.is_past_limit
    adopt(project)
    assert (angling(project)["state"], advice_for(project).room) == ("closed", room), "Its fish are not given away."

    water(project, d15=18, d17=18)
    assert angling(project)["action"] == "hold"
    water(project, d18=19)
    assert (angling(project)["recommended_measure"], angling(project)["warm_water"]) == ("Keep one", False)
    assert "The warm spell has ended." in " ".join(raised(project)[-1]["lines"])


def test_the_days_lowest_reading_is_the_one_that_counts(tmp_path):
    project = stocked(tmp_path, spawners(all=500), UNSIZED)
    lines = [
        f"2024-07-{day},{name},{value}"
        for day in (14, 15)
        for name, value in (("temperature", 23), ("min temperature", 19))
    ]
    send(project, "\n".join(["date,name,value", *lines]), source="water.csv")
    assert not angling(project)["warm_water"]


@pytest.mark.parametrize(
    ("written", "complaint"),
    [
        ('measures = [{ name = "Shut", closed = true, deaths.all = 3 }]', "closed"),
        (
            'measures = [{ name = "Open" }]\nwarm_water = { measure = "Shut", above = 20 }',
            "one of the fishery's measures",
        ),
        ('targets.small = 5\nmeasures = [{ name = "Open", deaths.all = 3 }]', "by size class"),
    ],
)
def test_measures_that_make_no_sense_are_refused(tmp_path, written, complaint):
    with pytest.raises(InputError, match=complaint):
        make_project(tmp_path, f"{RIVER}[stocks.river.fisheries.angling]\n{written}\n")


def test_a_fishery_that_stops_reporting_is_presumed_to_fish_on_and_holds_back_a_raise(tmp_path):
    project = stocked(tmp_path, spawners(all=300), FOOD, "[stocks.river.fisheries.sport]")
    remove(project, "2024-06-15,sport,all,14,0", "2024-06-22,sport,all,14,0")
    update_changed(project)
    document = advice_document(advice_for(project))
    assert [(wait["cause"], wait["since"]) for wait in document["waiting_for"]] == [("overdue_catch", "2024-06-22")]
    assert document["account"]["deaths_expected"] == 50 + 2 * 28, "The food fishery's 50, and two a day for 28 days."
    assert (document["max_additional_harvest"], document["recommendations"][0]["action"]) == (0, "hold")
    assert "sport has not reported its catch" in " ".join(raised(project)[-1]["lines"]) + cli(project, "status").stdout

    remove(project, "2024-07-19,sport,all,0,0")
    assert advice_for(project).recommendations[0].action == "raise"


def test_a_cut_that_rests_only_on_a_doubtful_figure_says_so(tmp_path):
    project = stocked(tmp_path, spawners(all=800), FOOD)
    rows(project, *(f"2024-07-{day},0" for day in range(13, 20)))
    food = angling(project)
    assert (food["action"], food["rests_on_doubt"]) == ("tighten", True) and "in question" in food["summary"]


def test_one_command_adopts_a_harvest_target_and_a_measure_together(tmp_path):
    measures = 'measures = [{ name = "Keep", above = "target" }, { name = "Release" }]'
    both = f"[stocks.river.fisheries.angling]\ntargets.all = 50\n{measures}"
    project = stocked(tmp_path, spawners(all=600), both)
    assert cli(project, "decide", "adopt", "angling", "--all", "--reason", "A good run").exit_code == 0
    made = json.loads(cli(project, "targets", "--history", "--json").stdout)["decisions"]
    assert [(part["target"] or 0) > 50 or part["measure"] for part in made] == [True, "Keep"]
    assert angling(project)["action"] == "hold"


def test_reading_a_stock_writes_nothing(tmp_path):
    project = stocked(tmp_path, spawners(all=600), UNSIZED)
    rows(project, "2024-07-16,4000")
    written = project.db.conn.total_changes
    assert advice_document(advice_for(project))["questions"] and project.db.conn.total_changes == written
