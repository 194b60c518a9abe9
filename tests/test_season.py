"""A short simulated season against a real service, and proof that its audit can fail."""

from copy import deepcopy

import pytest

from benchmarks.season.audit import audit
from benchmarks.season.plan import make_plan
from benchmarks.season.play import play

PLAN = make_plan(seed=2804, rivers=3, batches=2)  # ten batches that meet most kinds of fault


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    return [play(plan, tmp_path_factory.mktemp("season")) for plan in (PLAN, PLAN.without_faults())]


def test_the_seed_fixes_the_plan():
    assert make_plan(2804, 3, 2) == PLAN != make_plan(2805, 3, 2)


def test_a_season_of_faults_loses_nothing_and_ends_on_the_clean_forecast(played):
    season, clean = played
    assert season.tally["kills"] >= 3 and season.rivers["inbox-1"].refused_files
    assert clean.tally["kills"] == 0
    assert audit(PLAN, season, clean) == []


def lose_a_count(season, river):
    river.rows = river.rows.drop(river.rows.query("status == 'current'").index[-1])


def store_a_count_twice(season, river):
    river.rows.loc[len(river.rows)] = {**river.rows.iloc[0], "status": "superseded"}


def lose_a_message(season, river):
    season.received["manager"] = [
        message for message in season.received["manager"] if "first forecast" not in message[0]
    ]


def repeat_the_messages(season, river):
    season.received["manager"] *= 10


def pass_a_level_in_silence(season, river):
    swings = [river.issued[0] | {"questions": [], "probabilities": {"exceeds_target": p}} for p in (0.1, 0.9) * 9]
    river.issued[1:1] = swings


def ask_in_silence(season, river):
    river.issued[0]["questions"] = [{"id": 999}]


def lose_a_decision(season, river):
    river.decisions = river.decisions[-1:]


def lose_a_catch(season, river):
    river.advice["recommendations"][0]["taken"] -= 1


def move_the_forecast(season, river):
    river.forecast["count_to_date"] += 1


@pytest.mark.parametrize(
    ("harm", "breach"),
    [
        (lose_a_count, "is not in use"),
        (store_a_count_twice, "stored more often than it was sent"),
        (lose_a_message, 'manager was not told "first forecast announced"'),
        (repeat_the_messages, "messages twice"),
        (pass_a_level_in_silence, "not told that the chance had fallen below 50%"),
        (ask_in_silence, 'not told "Question 999:"'),
        (lose_a_decision, "the decisions recorded are"),
        (lose_a_catch, "were reported"),
        (move_the_forecast, "differs from a clean run's in count_to_date"),
    ],
)
def test_the_audit_finds_each_kind_of_harm(played, harm, breach):
    season = deepcopy(played[0])
    harm(season, season.rivers["api-0"])
    assert any(breach in line for line in audit(PLAN, season, played[1]))
