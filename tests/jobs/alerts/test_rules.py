"""Alerts on reference points and the cap. The counts here are simulated."""

from jobs.tasks.update import update_changed
from tests.jobs.alerts.channels import raised
from tests.jobs.harvest.stocks import FOOD, TWO_CLASSES, remove, spawners, stocked
from tests.jobs.harvest.test_risks import capped, low_run
from tests.jobs.questions.rivers import rows

POINTS = "[stocks.river.reference_points]\n"


def last_text(project):
    update_changed(project)
    return " ".join(raised(project)[-1]["lines"])


def test_the_first_forecast_gives_the_zones_and_a_later_one_each_crossing(tmp_path):
    project = stocked(tmp_path, spawners(all=10), POINTS + "limit.all = 50\nupper.all = 500\nceiling.all = 600")
    first = last_text(project)
    assert (
        "For salmon, the chance of ending in the critical zone is under 1%" in first
        and "within the goal range" in first
    )
    remove(project, f"2024-07-01,sport,all,{low_run(project) - 150:.0f},0")
    text = last_text(project)
    assert "meeting the upper stock reference for salmon (500 spawners) has fallen below" in text
    assert "passing the top of the goal range for salmon (600 spawners) has fallen below 50%" in text


def test_points_for_the_whole_run_are_watched_beside_targets_by_class(tmp_path):
    project = stocked(tmp_path, spawners(large=10, small=10), POINTS + "limit.all = 900", sizes=TWO_CLASSES)
    assert last_text(project).count("limit reference point") == 1


def test_a_count_in_doubt_lifts_no_zone(tmp_path):
    project = stocked(tmp_path, POINTS + "limit.all = 2500\nupper.all = 3000")
    update_changed(project)
    rows(project, "2024-07-16,4000")
    assert "risen" not in last_text(project)


def test_a_raise_is_withdrawn_when_the_cap_no_longer_allows_it(tmp_path):
    project = capped(tmp_path, 0.3, spawners(all=10), FOOD)
    assert "raise the harvest target from 50 to 150" in last_text(project)
    remove(project, f"2024-07-01,sport,all,{0.3 * low_run(project) - 60:.0f},0")
    assert "Food fishery: no change. The cap on the removal rate allows no more." in last_text(project)
