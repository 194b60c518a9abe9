import os

import time_machine

from forecasts.core.messages import InputError
from jobs.ingest import feeds
from jobs.outside.download import Reply
from jobs.tasks import ingest, update
from jobs.tasks.ingest import run_feeds, run_ingest
from jobs.tasks.update import update_now
from tests.jobs.alerts.channels import kinds, notifying, raised, settings
from tests.projects import make_project


def titles(project):
    return [alert["title"] for alert in raised(project)]


def test_the_files_refused_in_one_pass_make_one_short_alert(tmp_path):
    project = make_project(tmp_path)
    run_ingest(project)
    for number in range(9):
        path = project.settings.inbox / "river" / "fence" / f"week-{number}.csv"
        path.write_text("date,count\n2024-07-01,12a\n")
        os.utime(path, (1e9, 1e9))
    for _ in range(2):
        run_ingest(project)
    (alert,) = raised(project)
    assert "week-0.csv was refused" in alert["lines"][1]
    assert "There are 4 more" in alert["lines"][-1]


def test_a_feed_that_keeps_failing_or_comes_and_goes_is_announced_once(tmp_path, monkeypatch):
    project = make_project(tmp_path, settings(more='url = "http://127.0.0.1/never-fetched"\n'))

    def down(*_):
        raise InputError("It did not answer.")

    def up(*_):
        return Reply(b"date,count\n2024-07-01,12\n", end_is_marked=True)

    for time, fetch in (("08:00", down), ("08:10", down), ("08:20", up), ("08:30", down), ("08:40", up)):
        monkeypatch.setattr(feeds, "_fetch", fetch)
        with time_machine.travel(f"2024-07-02 {time}Z"):
            run_feeds(project)
    assert titles(project) == ["Test River: a feed is failing"]
    for time, fetch in (("09:40", up), ("09:50", up), ("10:00", down)):
        monkeypatch.setattr(feeds, "_fetch", fetch)
        with time_machine.travel(f"2024-07-02 {time}Z"):
            run_feeds(project)
    assert titles(project)[1:] == ["Test River: a fault has cleared", "Test River: a feed is failing"]


def test_a_failing_update_is_announced_once_and_so_is_its_recovery(tmp_path, monkeypatch):
    project = notifying(tmp_path)
    with monkeypatch.context() as patch:
        patch.setattr(update, "make_report", lambda *_: 1 / 0)
        for _ in range(3):
            update_now(project)
        run_ingest(project)
    assert titles(project) == ["Test River: a job has failed"]
    update_now(project)
    assert kinds(project) == [["failure"], ["first"], ["failure"]]
    assert "working again" in raised(project)[-1]["lines"][-1]


def test_a_fault_of_the_whole_service_reaches_each_recipient_once(tmp_path, monkeypatch, hook):
    project = make_project(tmp_path, settings(hook.url) + settings(hook.url).replace("stocks.river", "stocks.brook"))
    monkeypatch.setattr(ingest, "ingest_inbox", lambda run: 1 / 0)
    run_ingest(project)
    (alert,) = raised(project)
    assert (alert["stock"], len(alert["deliveries"])) == (None, 1)
