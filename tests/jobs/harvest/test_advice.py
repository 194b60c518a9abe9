import math
from datetime import date

import pytest
import time_machine

from forecasts.core.messages import InputError
from jobs.harvest.decisions import decide
from tests.jobs.harvest.stocks import FOOD, TWO_CLASSES, advice_for, remove, river, spawners, stocked
from tests.projects import RIVER, make_project, send

EGGS = '[stocks.river.targets]\non = "eggs"\nall = 800_000\n[stocks.river.eggs_per_fish]\nlarge = 5000\nsmall = 10\n'


def allowed_for(project, **options):
    """The fish that the advice sets aside for removals."""
    advice = advice_for(project, **options)
    return math.floor(advice.report.forecast.distribution.quantile(0.25) - 200) - advice.max_additional_harvest


@pytest.mark.parametrize("risk", [None, 0.1, 0.5])
def test_with_no_removals_the_advice_is_the_risk_quantile_less_the_target(tmp_path, risk):
    advice = advice_for(stocked(tmp_path, spawners(all=200)), risk=risk)
    assert advice.max_additional_harvest == math.floor(advice.report.forecast.distribution.quantile(risk or 0.25) - 200)
    assert advice.status == "available"
    harvests, risks = zip(*advice.table, strict=True)
    assert {0, advice.max_additional_harvest} < set(harvests)
    assert list(risks) == sorted(risks)
    assert risks[-1] > advice.risk


def test_a_target_at_risk_with_no_harvest_is_said_to_be_and_none_is_advised(tmp_path):
    advice = advice_for(stocked(tmp_path, spawners(all=5000)))
    assert (advice.max_additional_harvest, advice.status) == (0, "at_risk")
    assert "advised. The chance of missing the target is already over 99%" in advice.sentence


def test_without_a_target_there_is_no_figure(tmp_path):
    advice = advice_for(stocked(tmp_path, FOOD))
    assert (advice.max_additional_harvest, advice.table, advice.recommendations) == (None, [], [])
    assert "no target is set" in advice.sentence


def test_a_returns_target_is_read_as_the_fish_to_leave(tmp_path):
    project = stocked(tmp_path, "[stocks.river.targets]\nall = 200")
    remove(project, "2024-07-01,sport,all,30,0")
    assert allowed_for(project) == 30
    assert any("is set on returns" in text for text in advice_for(project).warnings)


def test_released_fish_that_die_are_counted_in_the_removals_and_in_a_harvest_to_try(tmp_path):
    project = stocked(tmp_path, spawners(all=200))
    remove(project, "2024-07-01,sport,all,30,100", "2023-07-01,sport,all,500,0")
    assert allowed_for(project) == 36
    assert allowed_for(project, as_of=date(2024, 6, 30)) == 0
    advice = advice_for(project)
    assert advice.risk_of(400, released=1000) == advice.risk_of(460) > advice.risk_of(400)


def test_a_catch_after_the_last_count_is_allowed_for_now_but_not_in_an_earlier_forecast(tmp_path):
    project = stocked(tmp_path, spawners(all=200))
    remove(project, "2024-07-17,sport,all,30,0")
    assert allowed_for(project) == 30
    assert allowed_for(project, as_of=date(2024, 7, 14)) == 0
    with time_machine.travel("2024-07-16 12:00Z"):
        assert allowed_for(project) == 0


@pytest.mark.parametrize(
    ("expected", "rows", "removals"),
    [
        (None, [], 50),
        (None, ["2024-07-01,FOOD FISHERY,all,20,0"], 50),
        (None, ["2024-07-01,food,all,70,0"], 70),
        (None, ["2024-07-01,food,all,20,0", "2024-07-01,poachers,all,15,0"], 65),
        (120, ["2024-07-01,food,all,20,0", "2024-07-01,poachers,all,15,0"], 120),
        (120, ["2024-07-01,food,all,70,0"], 140),
        (120, ["2024-07-01,poachers,all,100,0"], 150),
        (10, [], 50),
    ],
)
def test_an_unfilled_harvest_target_is_still_expected_and_is_counted_once(tmp_path, expected, rows, removals):
    project = stocked(
        tmp_path, spawners(all=200), FOOD, f"[stocks.river.expected_removals]\nall = {expected}" * bool(expected)
    )
    if rows:
        remove(project, *rows)
    assert allowed_for(project) == removals
    assert any("'poachers'" in text for text in advice_for(project).warnings) == ("poachers" in str(rows))


def test_declaring_a_small_fishery_neither_erases_nor_adds_to_the_usual_removals(tmp_path):
    found = []
    for name, fisheries in (("without", ""), ("with", FOOD)):
        project = stocked(tmp_path / name, spawners(all=200), fisheries)
        past = advice_for(project).report.forecast.past_returns
        send(project, "year,returns,spawners\n" + "".join(f"{y},{n},{0.7 * n}\n" for y, n in past.items()))
        found.append(allowed_for(project))
        assert found[-1] == pytest.approx(0.3 * advice_for(project).report.forecast.distribution.quantile(0.25), abs=2)
    assert found[0] == found[1]


def test_a_surplus_of_small_fish_does_not_cover_a_shortfall_of_large(tmp_path):
    advice = advice_for(stocked(tmp_path, spawners(large=700, small=10), sizes=TWO_CLASSES))
    large, small = advice.by_class
    assert advice.report.forecast.distribution.quantile(0.25) > 710
    assert (advice.max_additional_harvest, large.max_additional_harvest) == (0, 0)
    assert small.max_additional_harvest > 300


def test_an_unsorted_harvest_stops_when_the_scarcer_class_has_none_to_spare(tmp_path):
    advice = advice_for(stocked(tmp_path, spawners(large=200, small=10), sizes=TWO_CLASSES))
    large_among_them = advice.harvest_risk.deaths(advice.max_additional_harvest)["large"]
    assert large_among_them == pytest.approx(advice.by_class[0].max_additional_harvest, abs=1)
    assert large_among_them > 10


def test_an_egg_target_weighs_each_class_and_never_offers_more_fish_than_there_are(tmp_path):
    large, small = advice_for(stocked(tmp_path, EGGS, sizes=TWO_CLASSES)).by_class
    spare_eggs = large.report.target.distribution().quantile(0.25) - 800_000
    assert large.max_additional_harvest == pytest.approx(spare_eggs / 5000, abs=1)
    assert small.max_additional_harvest == math.floor(small.report.forecast.distribution.quantile(0.25))
    assert any("cannot be added together" in text for text in small.warnings)


def test_after_the_run_has_passed_a_figure_can_be_set_but_there_is_nothing_to_adopt(tmp_path):
    project = stocked(tmp_path, spawners(all=200), FOOD, through=date(2024, 8, 25))
    made = decide(project, river(project), "food", None, "set", actor="test", reason="Late", target=30)
    assert (made.season, made.previous, made.target) == (2024, 50, 30) and "The season is over." in made.risk_summary
    with pytest.raises(InputError, match="season is over"):
        decide(project, river(project), "food", None, "adopt", actor="test", reason="Late")


def test_a_measure_can_be_set_after_the_run_has_passed(tmp_path):
    angling = '[stocks.river.fisheries.angling]\nmeasures = [{ name = "Open" }, { name = "Closed", closed = true }]\n'
    project = stocked(tmp_path, spawners(all=200), angling, through=date(2024, 8, 25))
    made = decide(project, river(project), "angling", None, "set", actor="test", reason="Late", measure="Closed")
    assert made.measure == "Closed" and "The season is over." in made.risk_summary


def test_once_the_season_is_over_nothing_is_recommended(tmp_path):
    advice = advice_for(stocked(tmp_path, spawners(all=200), FOOD, through=date(2024, 8, 31)))
    assert advice.recommendations == []
    assert "season is over" in advice.sentence and advice.max_additional_harvest == 0 < advice.room


@pytest.mark.parametrize(
    ("fishery", "complaint"),
    [
        ("targets = { all = 5, large = 5 }", "but not both"),
        ("targets = { large = 5 }\nsteps = [{ target = 9, chance = 75 }]", r"steps\[1\].chance must be a number"),
        ("targets = { large = 5 }\nsteps = [{ target = 4, chance = 0.7 }]", "above the pre-season harvest target"),
        ("targets = { large = 5 }\nsteps = [{ target = 9 }]", "chance is missing"),
        (
            "targets = { large = 5, small = 5 }\nsteps = [{ target = 9, chance = 0.7 }]",
            "size_class must be a size class",
        ),
        ("target = 5", "Did you mean 'targets'"),
    ],
)
def test_a_mistaken_fishery_is_refused_by_its_key(tmp_path, fishery, complaint):
    with pytest.raises(InputError, match=complaint):
        make_project(tmp_path, f"{RIVER}[stocks.river.fisheries.food]\n{fishery}")


def test_a_harvest_target_for_a_class_with_no_forecast_is_allowed_for_but_gets_no_recommendation(tmp_path):
    project = stocked(tmp_path, spawners(all=200), FOOD, "[stocks.river.fisheries.sport]\ntargets = { large = 20 }")
    assert allowed_for(project) == 70
    assert [one.quota.fishery for one in advice_for(project).recommendations] == ["food"]
