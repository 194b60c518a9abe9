from datetime import date, timedelta

import pytest
import time_machine

from forecasts.core.messages import InputError
from jobs.alerts.changes import is_above
from jobs.harvest.decisions import decide
from jobs.store import alerts
from jobs.tasks import update
from jobs.tasks.check_sites import run_site_check
from jobs.tasks.update import update_changed, update_now, update_weekly
from tests.jobs.alerts.channels import kinds, notifying, raised, settings
from tests.jobs.harvest.stocks import FOOD, TWO_CLASSES, advice_for, remove, river, spawners
from tests.projects import cli, make_project, send, simulated_counts

WHOLE = date(2024, 8, 31)
ONLY_TARGET = "[stocks.river.alerts]\nexceeds_last_year = []\n"


def last_text(project):
    return "\n".join(raised(project)[-1]["lines"])


def weekly(project):
    update_weekly(project, project.settings.schedule.update.latest(project.now()))


def set_chance(project, chance, target=100):
    """Record the removals that leave this chance of meeting the target."""
    fish = advice_for(project).report.forecast.distribution.quantile(1 - chance) - target
    remove(project, f"2024-07-01,sport,all,{fish:.0f},0")
    update_changed(project)


def test_with_only_notify_set_the_first_forecast_is_sent_once_and_stands_alone(tmp_path, hook):
    project = notifying(tmp_path, hook.url, through=WHOLE)
    for _ in range(2):
        assert cli(project, "update", "--as-of", "2024-07-15").exit_code == 0
    (message,) = hook.taken
    assert message["title"] == "Test River: first forecast of 2024"
    for part in (
        "Test River, July 15, 2024.",
        "forecast at about",
        "beating last year",
        "/stocks/river?as_of=2024-07-15",
    ):
        assert part in message["message"]


@pytest.mark.parametrize(
    ("chances", "sides"),
    [((0.49, 0.51, 0.46, 0.54, 0.56, 0.47, 0.44), "----++-"), ((0.5, 0.46, 0.0, 1.0), "++-+")],
)
def test_a_chance_changes_sides_only_past_the_margin(chances, sides):
    above = None
    assert "".join("-+"[above := is_above(chance, 0.5, 0.05, above)] for chance in chances) == sides


def test_a_level_near_certainty_can_still_be_crossed():
    assert is_above(0.995, 0.98, 0.05, False)


def test_a_chance_hovering_at_a_level_is_silent_and_a_crossing_is_announced(tmp_path):
    project = notifying(tmp_path, more=spawners(all=100))
    for chance in (0.48, 0.52, 0.47, 0.53):
        set_chance(project, chance)
    assert kinds(project) == [["first"]]
    set_chance(project, 0.6)
    assert "(100 spawners) has risen above 50%: it is 60%, and was 48%" in last_text(project)
    set_chance(project, 0.1)
    assert "has fallen below 25%: it is 10%, and was 60%" in last_text(project)
    assert kinds(project) == [["first"], ["chance"], ["chance"]]


def test_advice_is_announced_when_it_changes_materially_or_ends(tmp_path):
    project = notifying(tmp_path, more=spawners(all=100) + ONLY_TARGET + "exceeds_target = []")
    update_changed(project)
    most = advice_for(project).max_additional_harvest
    counts = []
    for left in (0.9 * most, 0.8 * most, 0.7 * most, 2, -2, 2, -2):
        remove(project, f"2024-07-01,sport,all,{most - left:.0f},{len(counts)}")
        update_changed(project)
        counts.append(len(raised(project)))
    assert counts == [1, 1, 2, 3, 4, 4, 4]
    assert "No further harvest" in last_text(project)


def test_a_step_is_announced_once_while_its_chance_hovers_and_a_decision_follows(tmp_path):
    project = notifying(
        tmp_path, more=spawners(all=100) + FOOD + ONLY_TARGET + "exceeds_target = []\nadvice_change = 1"
    )
    said = []
    for chance in (0.73, 0.77, 0.73, 0.77, 0.66, 0.8):
        before = len(raised(project))
        set_chance(project, chance, target=250)
        said.append(last_text(project) if len(raised(project)) > before else "")
    assert ["raise the harvest" in text for text in said] == [False, True, False, False, False, True]
    assert "Food fishery: no change." in said[4]
    decide(project, river(project), "food", None, "adopt", actor="chief", reason="Strong run")
    update_changed(project)
    assert "the harvest target is now 150 salmon, and was 50" in last_text(project)


def test_one_updates_changes_come_as_one_message_that_says_if_it_is_simulated(tmp_path):
    project = notifying(tmp_path, stock="simulated = true", more=spawners(large=50, small=50), sizes=TWO_CLASSES)
    update_changed(project)
    remove(project, "2024-07-01,sport,large,5000,0", "2024-07-01,sport,small,5000,0")
    update_changed(project)
    assert kinds(project) == [["first"], ["chance", "advice"]]
    assert last_text(project).count("has fallen below 25%") == 2
    assert all("simulated" in alert["title"] and "simulated" in alert["lines"][1] for alert in raised(project))


@pytest.mark.parametrize("last_day", [31, 18])
def test_loading_finished_seasons_sends_nothing(tmp_path, last_day):
    project = make_project(tmp_path, settings(more=spawners(all=900)))
    for year in range(2015, 2023):
        send(project, simulated_counts([year], date(year, 8, last_day), seed=year))
        update_changed(project)
    update_now(project)
    assert raised(project) == []


def test_a_past_season_fed_in_week_by_week_is_followed_to_its_end(tmp_path):
    project = notifying(tmp_path, more=spawners(all=900), through=date(2024, 7, 1))
    update_changed(project)
    rest = "".join(f"{date(2024, 7, 2) + timedelta(n)},0\n" for n in range(61))
    send(project, "date,count\n" + rest)
    update_changed(project)
    assert len(raised(project)) == 2
    assert "The 2024 run was" in last_text(project)


def test_stepping_back_leaves_the_live_state_alone(tmp_path):
    project = notifying(tmp_path, more=spawners(all=900))
    update_changed(project)
    live = alerts.state(project.db, "forecast", "river", 2024)
    for day in (date(2024, 6, 5), date(2020, 7, 15), None):
        update_now(project, day)
    assert [alert["title"][-4:] for alert in raised(project)] == ["2024", "2020"]
    assert "is for a past date" in last_text(project)
    assert alerts.state(project.db, "forecast", "river", 2024) == live


def test_an_automatic_update_does_not_give_away_the_end_of_a_season_being_replayed(tmp_path):
    project = notifying(tmp_path, through=WHOLE)
    update_now(project, date(2024, 6, 10))
    update_changed(project)
    assert alerts.state(project.db, "forecast", "river", 2024)["as_of"] == "2024-06-10"


def test_a_recipient_added_later_gets_the_first_forecast(tmp_path, hook):
    update_changed(notifying(tmp_path))
    cli(make_project(tmp_path, settings(hook.url)), "update")
    assert [message["title"] for message in hook.taken] == ["Test River: first forecast of 2024"]


def test_the_bulletin_goes_with_each_weekly_update_in_season(tmp_path):
    project = notifying(tmp_path, more='[stocks.river.alerts]\noff = ["silence"]')
    with time_machine.travel("2024-07-16 12:00Z"):
        update_changed(project)
        weekly(project)  # the start-up's catching up, just after the first forecast
    for moment in ("2024-07-22 06:00Z", "2024-07-22 07:00Z", "2024-07-29 06:00Z", "2024-09-09 06:00Z"):
        with time_machine.travel(moment):
            weekly(project)
    assert kinds(project) == [["first"], ["bulletin"], ["bulletin"]]
    assert "The counts run to 2024-07-15" in last_text(project)


def test_a_silent_site_is_noticed_by_the_clock_once_and_so_is_its_return(tmp_path):
    project, counts = notifying(tmp_path, more=ONLY_TARGET), []
    for day in (20, 27, 28):
        with time_machine.travel(f"2024-07-{day} 12:00Z"):
            update_now(project) if day != 27 else run_site_check(project)
            counts.append(len(raised(project)))
    assert counts == [1, 2, 2]
    assert "fence has reported nothing since 2024-07-15" in last_text(project)
    with time_machine.travel("2024-07-29 12:00Z"):
        send(project, "date,count\n2024-07-28,10\n")
        update_changed(project)
    assert "fence is reporting again" in last_text(project)


def test_the_forecast_is_issued_even_if_its_alerts_fail(tmp_path, monkeypatch):
    project = notifying(tmp_path)
    monkeypatch.setattr(update, "review", lambda *_: 1 / 0)
    update_changed(project)
    assert (project.db["forecasts"].count, kinds(project)) == (1, [["failure"]])


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (settings("hunter2"), "must be an Apprise URL"),
        (settings('{ url = "json://hunter2@localhost", language = "de" }'), "must be 'en' or 'fr'"),
        (settings(more="[alerts]\nexceeds_target = [75]"), "between 0 and 1"),
        (settings(more='[stocks.river.alerts]\noff = ["weekly"]'), "must be 'first', 'chance'"),
    ],
)
def test_mistaken_settings_are_refused_without_quoting_a_url(tmp_path, text, complaint):
    with pytest.raises(InputError, match=complaint) as refusal:
        make_project(tmp_path, text)
    assert "hunter2" not in str(refusal.value)
