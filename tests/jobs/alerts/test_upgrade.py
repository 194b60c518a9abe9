"""The first start of a new version updates every stock, and says once what it moved."""

import json

from jobs.store import alerts, issued
from jobs.tasks.update import update_changed, update_now
from tests.jobs.alerts.channels import notifying, raised
from tests.projects import cli, send

TARGET = "[stocks.river.targets]\nall = 3000\n"
FISHERY = "[stocks.river.fisheries.food]\ntargets = { all = 50 }\n"


def issued_by_an_earlier_version(tmp_path, scale=1, more=TARGET):
    """Its forecast was `scale` times today's. If that is more, it was sure of meeting the target."""
    project = notifying(tmp_path, more=more)
    update_now(project)
    (document,) = (row["document"] for row in issued.listing(project.db, "river"))
    document["quantiles"] = {level: fish * scale for level, fish in document["quantiles"].items()}
    if scale > 1:
        document["probabilities"]["exceeds_target"] = 0.99
    document["version"] = "0.1.0"
    project.db.execute("UPDATE forecasts SET version = '0.1.0', document = ?", [json.dumps(document)])
    project.db.execute("DELETE FROM alert_states WHERE topic = 'version'")  # which no earlier release stored
    return project


def test_a_moved_forecast_is_announced_once_as_the_upgrades_doing(tmp_path):
    project = issued_by_an_earlier_version(tmp_path, scale=5)
    assert update_changed(project) is not None and update_changed(project) is None
    update_now(project)
    _, alert = raised(project)
    said = " ".join(alert["lines"])
    assert (alert["title"], alert["kinds"]) == ("Test River: an upgrade has changed the forecast", ["upgrade"])
    assert "from version 0.1.0 to" in said and "No new data came in" in said
    assert "The upgrade moved the chance of meeting the target for salmon (3,000 returns) from 99% to" in said


def test_a_forecast_that_did_not_move_is_issued_again_without_an_alert(tmp_path):
    project = issued_by_an_earlier_version(tmp_path)
    update_changed(project)
    assert (len(raised(project)), len(list(issued.listing(project.db, "river")))) == (1, 2)


def test_the_upgrade_is_judged_on_the_earlier_forecasts_day_and_new_data_are_admitted(tmp_path):
    project = issued_by_an_earlier_version(tmp_path, scale=5)
    send(project, "date,count\n2024-07-16,30\n")
    said = cli(project, "update", "--stock", "river").stdout
    assert "river: The upgrade moved the forecast of 2024-07-15" in said and "have also changed" in said


def test_a_change_of_settings_that_came_with_the_upgrade_is_admitted(tmp_path):
    project = issued_by_an_earlier_version(tmp_path, scale=5)
    project.settings.path.write_text(project.settings.text.replace("3000", "2000"))
    assert "have also changed" in cli(project, "update").stdout


def test_a_decision_that_came_with_the_upgrade_is_admitted(tmp_path):
    project = issued_by_an_earlier_version(tmp_path, scale=5, more=TARGET + FISHERY)
    cli(project, "decide", "set", "food", "--target", 20, "--reason", "A weak run")
    said = cli(project, "update").stdout
    assert "decisions have also changed" in said and "No new data came in" not in said


def test_a_replay_of_a_past_day_does_not_use_up_the_announcement(tmp_path):
    project = issued_by_an_earlier_version(tmp_path, scale=5)
    assert "upgrade moved" not in cli(project, "update", "--as-of", "2024-07-01").stdout
    assert "upgrade moved" in cli(project, "update").stdout


def test_a_service_that_has_known_no_other_version_hears_of_no_upgrade(tmp_path):
    project = notifying(tmp_path)
    for _ in range(2):
        update_now(project)
    assert "upgrade" not in str(alerts.latest(project.db))
