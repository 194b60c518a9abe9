from datetime import date

import pytest
import time_machine

from jobs.store import issued, runs
from jobs.tasks import update, workers
from jobs.tasks.export import stored_data
from jobs.tasks.update import update_changed, update_now, update_weekly
from tests.projects import RIVER, make_project, send, simulated_counts


def issues(project, stock="river"):
    return list(issued.listing(project.db, stock))


def weekly(project):
    return update_weekly(project, project.settings.schedule.update.latest(project.now()))


def test_new_data_are_forecast_once(project):
    assert update_changed(project) is None
    send(project, simulated_counts())
    assert update_changed(project) is not None
    assert update_changed(project) is None
    update_now(project)
    assert [issue["as_of"] for issue in issues(project)] == ["2024-07-15"]


def test_an_issued_forecast_keeps_the_data_and_version_behind_it(project):
    send(project, simulated_counts())
    update_now(project)
    (first,) = issues(project)
    send(project, "date,count\n2024-07-15,90\n")
    update_now(project)
    kept, second = issues(project)
    assert kept == first
    assert second["document"]["count_to_date"] > first["document"]["count_to_date"]
    behind = stored_data(project, project.settings.stock("river"), "counts", first["id"])
    assert behind[behind["end"] >= "2024"]["count"].sum() == first["document"]["count_to_date"]
    assert first["version"] == first["document"]["version"]


def test_the_weekly_update_answers_each_slot_once_and_is_quiet_out_of_season(project):
    send(project, simulated_counts())
    with time_machine.travel("2024-12-04 12:00Z"):
        assert weekly(project).done == issues(project) == []
    with time_machine.travel("2025-06-04 12:00Z"):
        assert weekly(project).done
        assert weekly(project) is None
    (issue,) = issues(project)
    assert (issue["season"], issue["document"]["count_to_date"]) == (2025, 0)


def test_one_stocks_failure_is_recorded_and_stops_no_other(tmp_path, monkeypatch):
    project = make_project(tmp_path, RIVER.replace("river", "broken") + RIVER)
    for stock in ("broken", "river"):
        send(project, simulated_counts(), stock)
    real = update.make_report
    monkeypatch.setattr(update, "make_report", lambda s, *rest: 1 / 0 if s.stock.id == "broken" else real(s, *rest))
    update_changed(project)
    assert (len(issues(project, "broken")), len(issues(project))) == (0, 1)
    (problem,) = next(run for run in runs.latest(project.db) if run["job"] == "update")["problems"]
    assert (problem["stock"], problem["message"]) == ("broken", "ZeroDivisionError: division by zero")
    assert update_changed(project) is None


def test_an_update_for_a_past_day_does_not_stand_in_for_the_current_one(project):
    send(project, simulated_counts())
    update_now(project, date(2024, 7, 1))
    update_changed(project)
    assert [issue["as_of"] for issue in issues(project)] == ["2024-07-01", "2024-07-15"]


@pytest.mark.parametrize("threads", [1, 2], ids=["from a command", "from a server"])
def test_several_processes_issue_what_one_would(tmp_path, monkeypatch, threads):
    settings = "".join(RIVER.replace("river", name) for name in "abcd")
    alone, shared = make_project(tmp_path / "1", settings), make_project(tmp_path / "2", settings)
    for project in (alone, shared):
        for seed, name in enumerate("abc"):
            send(project, simulated_counts(seed=seed), name)
    expected, _ = update_now(alone)
    monkeypatch.setattr(workers, "STOCKS_PER_PROCESS", 1)
    monkeypatch.setattr(workers, "_cores", lambda: 2)
    monkeypatch.setattr(workers.threading, "active_count", lambda: threads)
    forecast_here, make_report = [], update.make_report
    monkeypatch.setattr(update, "make_report", lambda *about: forecast_here.append(about) or make_report(*about))
    run, results = update_now(shared)
    assert forecast_here == []
    assert (run.done, run.problems) == (expected.done, [])
    assert [issues(shared, name)[0]["document"] for name in "abc"] == [issues(alone, n)[0]["document"] for n in "abc"]
    assert "no data yet" in results[3].reasons["all"]
