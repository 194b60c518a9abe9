import pytest


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr("jobs.setup.following.SETTLE_SECONDS", 0)
