"""The census, the cap and the goal range in a stock's advice. The counts here are simulated."""

import json
import math
from datetime import date

import pytest

from jobs.harvest.document import advice_document
from jobs.records.harvest import AdviceRecord
from service.api.record_schemas import schema_of
from tests.jobs.harvest.stocks import TWO_CLASSES, advice_for, remove, spawners, stocked
from tests.jobs.questions.rivers import answer, rows
from tests.projects import RIVER, cli, make_project, send, simulated_counts

ESTUARY = '[stocks.river.fisheries.estuary]\nlocation = "below"\n'
LATE = date(2024, 8, 5)


def low_run(project, size_class="all"):
    return advice_for(project, size_class).report.forecast.distribution.quantile(0.25)


def capped(folder, rate, *settings, **counts):
    project = make_project(
        folder,
        RIVER.replace("[stocks.river.sites", f"max_removal_rate = {rate}\n[stocks.river.sites") + "\n".join(settings),
    )
    send(project, simulated_counts(**counts))
    return project


def test_fish_taken_below_the_census_are_not_deducted_unless_the_returns_hold_them(tmp_path):
    project = stocked(tmp_path, spawners(all=500), ESTUARY)
    remove(project, "2024-07-12,Estuary,all,150,0", "2024-07-01,sport,all,20,0")
    assert advice_for(project).room == math.floor(low_run(project) - 520)
    past = advice_for(project).report.forecast.past_returns
    send(
        project,
        "year,returns\n" + "".join(f"{year},{fish + 150}\n" for year, fish in past.items()),
        source="annual.csv",
    )
    assert advice_for(project).room == math.floor(low_run(project) - 670)


def test_expected_removals_hold_the_fish_taken_below(tmp_path):
    project = stocked(
        tmp_path, spawners(all=500), ESTUARY, "targets.all = 170\n[stocks.river.expected_removals]\nall = 200"
    )
    remove(project, "2024-06-20,estuary,all,150,0")
    assert advice_for(project).room == math.floor(low_run(project) - 500 - 20 - 30)


def test_harvest_to_come_below_cannot_exceed_the_fish_yet_to_arrive(tmp_path):
    advice = advice_for(stocked(tmp_path, spawners(all=500), ESTUARY, "targets.all = 400", through=LATE))
    assert advice.max_additional_harvest == advice.report.forecast.count_to_date - 500
    assert (advice.max_below_census, advice.recommendations[0].action) == (0, "hold")


@pytest.mark.parametrize("on_record", [True, False])
def test_the_replay_does_not_deduct_them_either(tmp_path, on_record):
    project = stocked(tmp_path, spawners(all=500), ESTUARY, "targets.all = 150")
    if on_record:
        remove(project, "2023-06-20,estuary,all,150,0")
    fixed = json.loads(cli(project, "replay", "--json", "--from-season", 2023).stdout)["seasons"][-1]
    assert (fixed["harvest"], fixed["forgone"]) == (150, fixed["returns"] - 500)


def test_in_the_replay_one_class_cannot_be_fished_out_of_another(tmp_path):
    fisheries = "[stocks.river.fisheries]\nnet.targets.large = 9000\nrod.targets.small = 10"
    project = stocked(tmp_path, spawners(all=200), fisheries, sizes=TWO_CLASSES)
    seasons = json.loads(cli(project, "replay", "--json", "--from-season", 2023).stdout)["seasons"]
    small = next(row for row in seasons if (row["size_class"], row["policy"]) == ("small", "fixed"))
    assert (small["below_target"], small["forgone"]) == (False, small["returns"] - 210)


@pytest.mark.parametrize(("rate", "binds"), [(0.2, "cap"), (0.9, "risk")])
def test_the_advice_says_which_rule_binds(tmp_path, rate, binds):
    project = capped(tmp_path, rate, spawners(all=400))
    remove(project, "2024-07-01,sport,all,50,0")
    document, run = advice_document(advice_for(project)), low_run(project)
    assert document["max_additional_harvest"] == math.floor(min(rate * run, run - 400) - 50)
    assert document["binds"] == binds and ("is set by the risk" in document["summary"]) == (binds == "risk")
    assert schema_of(AdviceRecord)().validate(json.loads(json.dumps(document))) == {}


def test_with_both_points_the_cap_falls_and_with_one_it_does_not(tmp_path):
    points = "[stocks.river.reference_points]\nlimit.all = 500\n"
    falling = capped(tmp_path / "both", 0.6, spawners(all=100), points, "upper.all = 2500")
    assert advice_for(falling).cap.rate(0.25) == pytest.approx(0.6 * (low_run(falling) - 500) / 2000)
    assert advice_for(capped(tmp_path / "one", 0.6, spawners(all=100), points)).cap.rate(0.25) == 0.6


def test_a_class_over_its_cap_closes_an_unsorted_harvest_but_not_the_other_class(tmp_path):
    project = capped(tmp_path, 0.2, spawners(large=10, small=10), sizes=TWO_CLASSES)
    remove(project, "2024-07-01,sport,large,150,0")
    found = [advice_for(project, name).max_additional_harvest for name in ("large", "all", "small")]
    assert found == [0, 0, math.floor(0.2 * low_run(project, "small"))]


def test_the_cap_allows_no_more_than_either_answer_to_a_question_would(tmp_path):
    project = capped(tmp_path, 0.2, spawners(all=10))
    rows(project, "2024-07-16,-400")
    (question,) = advice_for(project).report.questions
    held = advice_for(project).room
    answer(project, question.id, "confirm")
    assert held == advice_for(project).max_additional_harvest < 0.2 * 700


def test_with_no_target_the_advice_protects_the_limit(tmp_path):
    project = stocked(tmp_path, '[stocks.river.reference_points]\non = "spawners"\nlimit.all = 500')
    assert advice_for(project).room == math.floor(low_run(project) - 500)


def test_a_run_over_its_ceiling_says_what_would_bring_it_within_the_range(tmp_path):
    advice = advice_for(stocked(tmp_path, spawners(all=300), "[stocks.river.reference_points]\nceiling.all = 700"))
    assert advice.surplus_over_ceiling == math.ceil(advice.report.forecast.distribution.median - 700)
    assert f"unless about {advice.surplus_over_ceiling:,} more" in next(advice.notes)


@pytest.mark.parametrize(("limit", "is_warned"), [(500, False), (1500, True)])
def test_advice_that_protects_a_target_below_the_limit_says_so(tmp_path, limit, is_warned):
    advice = advice_for(stocked(tmp_path, spawners(all=600), f"[stocks.river.reference_points]\nlimit.all = {limit}"))
    assert advice.max_additional_harvest > 0
    assert any("but not the limit reference point" in text for text in advice.warnings) == is_warned
