"""Every decision gives its risk, and one past the limit needs confirming. The counts here are simulated."""

import os
import subprocess

import pytest
import time_machine

from jobs.harvest.decisions import decide, propose
from jobs.harvest.document import advice_document
from jobs.harvest.sentences import brief_sentence
from jobs.records.decision import Decision
from jobs.store import decisions
from jobs.tasks.update import update_changed
from jobs.text.translation import translate
from service.api.record_schemas import schema_of
from service.server.app import create_app
from tests.jobs.alerts.channels import raised
from tests.jobs.harvest.stocks import FOOD, TWO_CLASSES, advice_for, remove, river, spawners, stocked
from tests.jobs.harvest.test_measures import measures
from tests.jobs.questions.rivers import answer, rows
from tests.projects import ENVIRONMENT, RIVER, RUNCAST, bearer, cli, make_project, send, simulated_counts

SET_20000 = ("decide", "set", "food", "--target", "20000", "--reason", "A slip")


@pytest.fixture(autouse=True)
def mid_season():
    with time_machine.travel("2024-07-17 12:00Z"):
        yield


@pytest.fixture
def project(tmp_path):
    return stocked(tmp_path, spawners(all=600), FOOD)


def risk(project, choice="set", fishery="food", **chosen):
    return propose(project, river(project), fishery, None, choice, actor="chief", reason="Why", **chosen).risk


def stored(project):
    return decisions.of_stock(project.db, "river")


def test_the_limit_is_passed_one_fish_beyond_the_advice(project):
    most = 50 + advice_for(project).max_additional_harvest
    assert [risk(project, target=n).is_past_limit for n in (most, most + 1)] == [False, True]
    assert risk(project, target=most).after == pytest.approx(0.25, abs=0.005)


def test_the_risk_shown_is_the_risk_once_it_is_recorded(project):
    shown = risk(project, target=400)
    assert shown.before == advice_for(project).risk_without_harvest < shown.after
    decide(project, river(project), "food", None, "set", actor="chief", reason="Why", target=400)
    assert advice_for(project).risk_without_harvest == pytest.approx(shown.after)


def test_asking_for_bolder_advice_does_not_move_the_limit(project):
    assert risk(project, target=51 + advice_for(project).max_additional_harvest, risk=0.9).is_past_limit


def test_the_cap_is_a_limit_too(tmp_path):
    project = make_project(
        tmp_path, RIVER.replace("season", "max_removal_rate = 0.1\nseason") + spawners(all=100) + FOOD
    )
    send(project, simulated_counts())
    most = 50 + advice_for(project).within_cap
    over = risk(project, target=most + 7)
    assert over.is_past_limit and over.after < 0.25 and "7 fish over the cap" in over.summary
    assert not risk(project, target=most).is_past_limit


def test_more_fish_than_there_are_is_past_the_limit_though_the_eggs_are_safe(tmp_path):
    eggs = '[stocks.river.eggs_per_fish]\nlarge = 6000\nsmall = 1\n[stocks.river.targets]\non = "eggs"\nall = 1e5\n'
    project = stocked(tmp_path, eggs, FOOD.replace("all", "small"), sizes=TWO_CLASSES)
    found = risk(project, target=20_000)
    assert found.is_past_limit and found.after < 0.25 and "not have that many fish" in found.summary


def test_with_no_target_a_raise_needs_confirming_and_a_cut_does_not(tmp_path):
    project = stocked(tmp_path, FOOD)
    assert [risk(project, target=n).is_past_limit for n in (40, 50, 51)] == [False, False, True]
    assert "cannot be worked out" in risk(project, target=51).summary


def test_an_open_question_counts_by_its_worse_answer(project):
    rows(project, "2024-07-16,-450")
    doubtful = risk(project, target=150)
    assert doubtful.is_past_limit and "less favourable answer" in doubtful.summary
    answer(project, 1, "discard")
    assert not risk(project, target=150).is_past_limit


def test_a_closure_reads_close_and_needs_no_confirming_but_declining_it_does(tmp_path):
    project = stocked(tmp_path, spawners(all=5000), FOOD)
    remove(project, "2024-07-01,food,all,32,10")
    advice = advice_for(project)
    (offered,) = advice_document(advice)["recommendations"]
    assert (offered["action"], offered["recommended"], offered["closes"]) == ("cut", 33, True)
    assert offered["summary"].startswith("Food fishery: close this fishery for salmon.")
    assert brief_sentence(advice.for_fisheries.fisheries[0]) == "Food fishery: close this fishery for salmon."
    assert risk(project, "decline").is_past_limit and not risk(project, "adopt").is_past_limit
    update_changed(project)
    assert "close food (all) at 33" in cli(project, "decide", "adopt", "food", "--reason", "Poor run").stdout
    update_changed(project)
    assert "Food fishery: closed for salmon." in " ".join(raised(project)[-1]["lines"])


@pytest.mark.parametrize(
    ("target", "condition", "is_past"), [(100, "", False), (5000, "", True), (100, 'from = "08-01"', True)]
)
def test_a_measure_is_past_the_limit_where_its_condition_fails(tmp_path, target, condition, is_past):
    project = stocked(tmp_path, spawners(all=target), measures(condition))
    assert risk(project, fishery="angling", measure="Keep one").is_past_limit == is_past
    assert not risk(project, fishery="angling", measure="Release only").is_past_limit


def test_a_measure_whose_condition_holds_is_still_held_to_the_stocks_risk(tmp_path):
    project = stocked(tmp_path, spawners(all=5000), measures('from = "07-01"').replace('above = "target"', ""))
    assert risk(project, fishery="angling", measure="Keep one").is_past_limit
    assert advice_for(project).for_fisheries.of("angling").new.measure == "Release only"


def test_the_api_tries_refuses_and_confirms_and_a_released_call_still_records(project):
    client, manager = create_app(project).test_client(), bearer(project, "manager")

    def post(**more):
        choice = {"fishery": "food", "choice": "set", "target": 20_000, "reason": "A slip"}
        return client.post("/api/v1/stocks/river/decisions", json=choice | more, headers=manager)

    tried, refused = post(dry_run=True), post(confirm=False)
    assert (tried.status_code, tried.json["past_limit"], schema_of(Decision)().validate(tried.json)) == (200, True, {})
    assert refused.status_code == 422 and "over 99%" in refused.json["detail"] and stored(project) == []
    released, confirmed = post(), post(confirm=True)
    assert (released.status_code, released.json["past_limit"], released.json["confirmed"]) == (201, True, False)
    assert released.json["risk_summary"] == tried.json["risk_summary"]
    assert confirmed.json["confirmed"] and schema_of(Decision)().validate(confirmed.json) == {}
    assert client.get("/api/v1/stocks/river/decisions").json["decisions"] == [released.json, confirmed.json]
    assert post(target=60, confirm=False).status_code == 201


def test_the_command_does_the_same(project):
    assert "outside the rules" in cli(project, *SET_20000, "--dry-run").stdout
    assert cli(project, *SET_20000, "--no-confirm").exit_code and stored(project) == []
    released = cli(project, *SET_20000)
    assert released.exit_code == 0 and "over 99%" in released.stdout and "not confirmed" in released.stderr
    assert cli(project, *SET_20000, "--confirm").stderr == ""
    assert [one.confirmed for one in stored(project)] == [False, True]
    assert "(outside the rules)" in cli(project, "targets", "--history").stdout


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="This system has no pseudo-terminals.")
@pytest.mark.parametrize(
    ("typed", "is_piped", "confirmed"), [(b"n\n", False, []), (b"y\n", False, [True]), (b"", True, [False])]
)
def test_a_person_at_a_terminal_is_asked_and_a_program_started_from_one_is_not(project, typed, is_piped, confirmed):
    keyboard, terminal = os.openpty()
    os.write(keyboard, typed)
    command = [*RUNCAST, "--config", project.settings.path, *SET_20000]
    output = subprocess.PIPE if is_piped else terminal
    subprocess.run(command, stdin=terminal, stdout=output, stderr=output, env=ENVIRONMENT, timeout=120, check=False)
    os.close(keyboard)
    os.close(terminal)
    assert [one.confirmed for one in stored(project)] == confirmed


def test_the_alert_gives_the_risk_that_was_accepted_once(project):
    update_changed(project)
    for expected in ("is now 20,000 salmon, and was 50.", "stays at 20,000 salmon."):
        cli(project, *SET_20000, "--confirm")
        update_changed(project)
        alert = raised(project)[-1]
        assert alert["title"] == "Test River: a decision is outside the rules"
        (line,) = [line for line in alert["lines"] if "20,000 salmon" in line and not line.startswith("In force")]
        assert expected in line and "over 99%, and the risk you accept is 25%" in line
    assert "le risque accepté" in translate(stored(project)[0].risk_summary, "fr")


def test_one_taken_before_the_seasons_first_alert_is_in_it(project):
    cli(project, *SET_20000)
    update_changed(project)
    (alert,) = raised(project)
    assert "recorded without its risk being confirmed" in " ".join(alert["lines"])
