"""The counts here are simulated."""

from datetime import date

import pytest

from jobs.stocks.document import forecast_document
from service.api.schemas import ForecastSchema
from tests.jobs.harvest.stocks import TWO_CLASSES, advice_for, remove, spawners, stocked
from tests.jobs.questions.rivers import served
from tests.projects import send

POINTS = "[stocks.river.reference_points]\n"
EGGS = "[stocks.river.eggs_per_fish]\nlarge = 5000\nsmall = 100\n"


def by_class(project, size_class):
    return forecast_document(advice_for(project, size_class).report)


def test_with_no_points_there_are_no_zones(tmp_path):
    document = served(stocked(tmp_path, spawners(all=900)))
    assert document["zones"] is document["goal_range"] is document["reference_points"] is None


def test_the_zones_are_in_the_targets_unit_and_agree_with_its_chance(tmp_path):
    project = stocked(tmp_path, spawners(all=800), POINTS + "limit.all = 800\nupper.all = 1000\nceiling.all = 1100")
    remove(project, "2024-07-01,sport,all,100,0")
    document, returns = served(project), advice_for(project).report.forecast.distribution
    limit, upper, ceiling = (returns.exceeds(level + 100) for level in (800, 1000, 1100))
    expected = {"critical": 1 - limit, "cautious": limit - upper, "healthy": upper}
    assert document["zones"] == pytest.approx(expected, abs=2e-4)
    assert document["goal_range"] == pytest.approx(
        {"below": 1 - limit, "within": limit - ceiling, "above": ceiling}, abs=2e-4
    )
    assert document["zones"]["critical"] == pytest.approx(1 - document["probabilities"]["exceeds_target"])
    assert ForecastSchema().validate(document) == {}


def test_points_may_have_a_unit_of_their_own(tmp_path):
    project = stocked(tmp_path, spawners(all=800), POINTS + 'on = "returns"\nlimit.all = 1000')
    remove(project, "2024-07-01,sport,all,300,0")
    below = 1 - advice_for(project).report.forecast.distribution.exceeds(1000)
    assert served(project)["zones"] == pytest.approx({"critical": below, "cautious": 1 - below, "healthy": 0}, abs=1e-4)


def test_no_zone_is_certain_before_the_season_closes_and_one_is_after(tmp_path):
    project = stocked(tmp_path, spawners(all=5), POINTS + "limit.all = 5\nupper.all = 10", through=date(2024, 8, 31))
    assert served(project, date(2024, 7, 15))["zones"] == {"critical": 0.001, "cautious": 0.001, "healthy": 0.998}
    send(project, "year,spawners\n2024,5\n", source="annual.csv")
    assert served(project)["zones"] == {"critical": 0, "cautious": 1, "healthy": 0}


def test_points_by_class_judge_their_own_class_and_add_up_for_all(tmp_path):
    points = "limit = { large = 5000, small = 10 }\nupper = { large = 6000, small = 20 }"
    project = stocked(tmp_path, POINTS + points, sizes=TWO_CLASSES)
    assert by_class(project, "large")["zones"]["critical"] > 0.99 < by_class(project, "small")["zones"]["healthy"]
    assert by_class(project, "all")["reference_points"]["limit"] == 5010


def test_points_in_eggs_join_the_classes_whichever_is_asked_about(tmp_path):
    points = 'on = "eggs"\nlimit.all = 1.6e6\nupper.all = 2.4e6'
    project = stocked(tmp_path, EGGS, spawners(large=300), POINTS + points, sizes=TWO_CLASSES)
    zones = [by_class(project, name)["zones"] for name in ("large", "small", "all")]
    assert zones[0] == zones[1] == zones[2] and sum(zones[0].values()) == pytest.approx(1)


@pytest.mark.parametrize("targets", [spawners(large=100, small=300), spawners(all=400)])
def test_removals_greater_than_a_size_class_leave_the_others_whole(tmp_path, targets):
    project = stocked(tmp_path, targets, sizes=TWO_CLASSES)
    remove(project, "2024-07-01,sport,large,9000,0")
    small, whole = by_class(project, "small"), by_class(project, "all")
    assert whole["target"]["quantiles"] == pytest.approx(small["quantiles"], rel=0.01)
    assert any("more than their likely run" in text for text in whole["warnings"])
    assert advice_for(project, "small").max_additional_harvest > 0
