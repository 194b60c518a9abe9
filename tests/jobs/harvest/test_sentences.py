"""Figures that stand side by side in the advice must say how they differ. The counts are simulated."""

import re

import pytest
import time_machine

from jobs.alerts.fitting import Letter
from jobs.harvest import sentences
from jobs.harvest.decisions import decide
from jobs.harvest.document import advice_document
from jobs.tasks.update import update_now
from tests.jobs.alerts.channels import raised
from tests.jobs.harvest.stocks import FOOD, TWO_CLASSES, advice_for, remove, river, spawners, stocked
from tests.projects import cli
from tests.service.pages.visitor import Visitor

NATION = "[stocks.river.fisheries.nation]\ntargets.large = 50\n"
ANGLING = "[stocks.river.fisheries.angling]\n"
RELEASE_ONLY = 'measures = [{ name = "Release only", deaths.large = 15 }, { name = "Closed", closed = true }]'


@pytest.fixture(autouse=True)
def mid_season():
    with time_machine.travel("2024-07-16 15:00 +0000"):
        yield


def first_alert(project):
    update_now(project)
    return " ".join(raised(project)[0]["lines"])


def test_each_share_of_the_run_that_would_be_killed_says_which_harvest_it_is_for(tmp_path):
    project = stocked(tmp_path, spawners(all=100), FOOD.replace("150", "600"))
    advice, bulletin = advice_for(project), Visitor(project).read("/stocks/river/bulletin")
    run, most = advice.report.forecast.distribution.median, advice.max_additional_harvest
    recommended = f"With the recommended changes, about {600 / run:.0%} of the salmon would be killed."
    assert recommended in bulletin and recommended in first_alert(project)
    assert f"If {most:,} more salmon were taken, about {(50 + most) / run:.0%} of their run" in bulletin
    assert "most_of_a_class" in [warning.code for warning in advice.warnings]


def test_a_raise_that_is_smaller_than_the_further_harvest_is_put_down_to_its_step(tmp_path):
    project = stocked(tmp_path, spawners(all=300), FOOD)
    why = "The raise for Food fishery is only 100, because its harvest target rises in agreed steps."
    for text in (first_alert(project), cli(project, "advise").stdout, Visitor(project).read("/stocks/river/bulletin")):
        assert "more salmon can be taken beyond what is now planned" in text and why in text
    decide(project, river(project), "food", None, "adopt", actor="Manager", reason="A good run")
    assert advice_for(project).sentence.endswith("Food fishery is already at its highest agreed step.")


def test_a_step_that_is_too_large_for_the_further_harvest_says_so(tmp_path):
    project = stocked(tmp_path, spawners(all=300), FOOD.replace("150", "2000"))
    assert advice_for(project).sentence.endswith("That is not enough for the next agreed step for Food fishery.")


def test_the_day_by_which_the_outcome_is_clear_names_its_size_class(tmp_path):
    fisheries = NATION, f"{ANGLING}targets.small = 100"
    project = stocked(tmp_path, spawners(large=100, small=300), *fisheries, sizes=TWO_CLASSES)
    assert re.findall(r"The outcome for (\w+) salmon is", first_alert(project)) == ["large", "small"]


@pytest.mark.parametrize(("language", "label"), [("en", "“Removals expected”"), ("fr", "Prélèvements prévus")])
def test_an_alert_names_a_setting_by_its_label(tmp_path, language, label):
    warning = next(text for text in advice_for(stocked(tmp_path, spawners(all=300))).warnings if "expected_" in text)
    letter = Letter("A title", [warning, "my_file expected_removals.csv"], [warning], "").translated(language)
    assert label in letter.lines[0] and "expected_removals" not in letter.lines[0] + letter.brief[0]
    assert letter.lines[1] == "my_file expected_removals.csv", "Users' text is left alone."


def test_fisheries_and_removals_are_mentioned_only_where_there_are_some(tmp_path):
    (tmp_path / "fished").mkdir()
    assert "If the fisheries stay" in advice_for(stocked(tmp_path / "fished", spawners(all=5000), FOOD)).sentence
    project = stocked(tmp_path, spawners(all=5000))
    text = cli(project, "advise").stdout + Visitor(project).read("/stocks/river/bulletin")
    assert "is already over 99%" in text and not re.search(r"planned|fisheries stay|\b0 (so far|removals|fish)", text)


@pytest.mark.parametrize(
    ("angling", "why"),
    [
        (
            RELEASE_ONLY,
            r'This river.s rules allow "Release only" even in a weak run\. About \d large salmon would still die\.',
        ),
        ("targets.small = 100\nsteps = [{ target = 9000, chance = 0.75 }]", "for other fish: 100 small salmon"),
    ],
)
def test_the_rivers_page_says_why_one_fishery_closes_and_another_stays_open(tmp_path, angling, why):
    project = stocked(tmp_path, spawners(large=2000, small=300), NATION, ANGLING + angling, sizes=TWO_CLASSES)
    remove(project, "2024-07-12,nation,large,22,0")
    text = Visitor(project).read("/stocks/river")
    assert "Open, with 22 of 50 large salmon taken." in text and "28 of 50" not in text
    assert "fishery for large salmon. The run may be too weak for the planned harvest." in text
    assert re.search(f"No change: angling\\. .*{why}", text) and re.search(why, cli(project, "advise").stdout)


def test_a_fishery_that_is_spared_a_cut_has_priority(tmp_path):
    project = stocked(tmp_path, spawners(all=700), FOOD, f"{ANGLING}targets.all = 600")
    food, angling = fisheries = advice_for(project).for_fisheries.fisheries
    assert (food.direction, angling.direction) == ("hold", "tighten")
    assert sentences.why_it_stays_open(food, fisheries) == ["It has priority, so other fisheries are cut first."]


def test_a_filled_harvest_target_is_not_blamed_on_the_run_and_no_catch_of_zero_is_given(tmp_path):
    project = stocked(tmp_path, spawners(all=300), FOOD.replace("150", "2000"))
    assert advice_document(advice_for(project))["fisheries"][0]["state_summary"].endswith(
        "harvest target of 50 salmon."
    )
    remove(project, "2024-07-12,food,all,50,0")
    summary = advice_document(advice_for(project))["fisheries"][0]["summary"]
    assert "close this fishery for salmon" in summary and "too weak" not in summary


def test_every_warning_in_the_advice_has_its_code(tmp_path):
    document = advice_document(advice_for(stocked(tmp_path, spawners(all=300))))
    assert [warning["text"] for warning in document["warning_details"]] == document["warnings"]
    assert [warning["code"] for warning in document["warning_details"]] == ["most_of_a_class", "no_removals"]
