import threading
from contextlib import contextmanager

import pytest

from jobs.outside import deadline, download
from jobs.store import issued, runs
from jobs.tasks import scheduler
from jobs.tasks.scheduler import Scheduler
from service.server.app import create_app
from tests.jobs.alerts.channels import deliveries, notifying, settings, webhook
from tests.projects import RIVER, cli, make_project, simulated_counts, wait_for
from tests.servers import http, raw_server, trickle

SLOW_HEADERS = trickle(b"HTTP/1.1 200 OK\r\nX-Slow: ")


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(scheduler, "WATCH_SECONDS", 0.1)
    monkeypatch.setattr(scheduler, "FEEDS_SECONDS", 0.1)
    monkeypatch.setattr(scheduler, "STOP_SECONDS", 60)
    monkeypatch.setattr(deadline, "GRACE_SECONDS", 0)
    monkeypatch.setattr(download, "RETRY_SECONDS", ())
    monkeypatch.setattr("jobs.ingest.inbox.SETTLE_SECONDS", 0)


@contextmanager
def scheduled(project):
    """Yields a function that asks `/healthz`."""
    jobs = Scheduler(project)
    app = create_app(project, scheduler_trouble=jobs.trouble, heartbeat_error=lambda: jobs.heartbeat.error)
    jobs.start()
    try:
        yield lambda: app.test_client().get("/healthz")
    finally:
        assert jobs.stop()


def finished(project):
    return {run["job"] for run in runs.latest(project.db, 1000) if run["finished_at"]}


def test_a_feed_a_recipient_and_a_monitor_that_trickle_hold_up_no_job_and_no_stop(tmp_path, monkeypatch):
    monkeypatch.setattr(download, "TOTAL_SECONDS", 1000)
    monkeypatch.setattr("jobs.alerts.channel.SEND_SECONDS", 1000)
    with raw_server(SLOW_HEADERS) as slow:
        top = f'heartbeat = "http://{slow.address}"\nschedule.ingest = "* * * * * *"'
        project = make_project(
            tmp_path, top + settings(f"json://{slow.address}", more=f'url = "http://{slow.address}"')
        )
        with scheduled(project):
            wait_for(lambda: len(slow.requests) == 2 and "ingest" in finished(project))
            (tmp_path / "counts.csv").write_text(simulated_counts())
            (tmp_path / "counts.csv").rename(project.settings.inbox / "river" / "fence" / "counts.csv")
            wait_for(lambda: list(issued.listing(project.db, "river")) and len(slow.requests) == 3)
            wait_for(lambda: finished(project) == {"ingest", "update", "sites", "backup"})
        wait_for(lambda: slow.hung_up == 3)
    assert deliveries(project) == [("pending", 0)]
    assert runs.latest(project.db, only_problems=True) == []


def test_a_backup_is_made_without_being_asked_for(project, tmp_path):
    with scheduled(project):
        wait_for(lambda: "backup" in finished(project))
    assert len(list((tmp_path / "backups").glob("runcast-scheduled-*.db"))) == 1


def test_healthz_names_what_is_failing_while_the_rest_goes_on(tmp_path):
    with raw_server(http(b"", "404 No")) as broken:
        url = f"http://{broken.address}"
        project = make_project(
            tmp_path, f'heartbeat = "{url}"' + settings(f"json://{broken.address}", more=f'url = "{url}"')
        )
        with scheduled(project) as health:
            wait_for(lambda: health().json == {"status": "ok", "failing": ["feeds", "delivery", "heartbeat"]})


def test_a_stuck_job_fails_healthz_and_stills_the_heartbeat(tmp_path, monkeypatch):
    free = threading.Event()
    monkeypatch.setattr(scheduler, "run_backup", lambda *_: free.wait(90))
    with raw_server(http(b"", "204 No Content")) as monitor:
        project = make_project(tmp_path, f'heartbeat = "http://{monitor.address}/ping"' + RIVER)
        jobs = Scheduler(project)
        client = create_app(project, scheduler_trouble=jobs.trouble).test_client()
        jobs.start()
        wait_for(lambda: monitor.requests and {"update", "sites"} <= finished(project))
        with monkeypatch.context() as patch:
            patch.setattr(scheduler, "STUCK_SECONDS", 0)
            patch.setattr(scheduler, "STOP_SECONDS", 0.1)
            health = client.get("/healthz")
            heard = len(monitor.requests)
            jobs._heartbeat()
            assert (health.status_code, len(monitor.requests), jobs.heartbeat.error) == (503, heard, None)
            assert not jobs.stop()
        free.set()


def test_a_restart_with_a_mended_recipient_sends_what_was_waiting_at_once(tmp_path):
    project = notifying(tmp_path, "jsno://127.0.0.1")
    cli(project, "update")
    project.db.execute("UPDATE deliveries SET next_attempt_at = '2999'")
    with webhook() as hook, scheduled(make_project(tmp_path, settings(hook.url))):
        wait_for(lambda: any("first forecast" in taken["title"] for taken in hook.taken))
