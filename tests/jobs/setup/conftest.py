import pytest


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr("jobs.setup.following.SETTLE_SECONDS", 0)
    monkeypatch.setattr("jobs.tasks.scheduler.WATCH_SECONDS", 0.1)
    monkeypatch.setattr("jobs.tasks.scheduler.STOP_SECONDS", 60)
    monkeypatch.setattr("jobs.ingest.inbox.SETTLE_SECONDS", 0)
