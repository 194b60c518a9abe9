import pytest

from forecasts.core.messages import Message
from jobs.store import alerts, feeds
from jobs.tasks.ingest import run_ingest
from jobs.tasks.update import update_now
from tests.projects import RIVER, make_project
from tests.service.pages.visitor import Visitor

OTHER = RIVER.replace("stocks.river", "stocks.other").replace("Test", "Other")
TROUBLES = ("bad.csv", "The server is down.", "Run is low", "mailto 3fa9", "The mail server refused.")


@pytest.fixture
def troubled(tmp_path, mid_season, monkeypatch):
    project = make_project(tmp_path, RIVER + OTHER)
    folder = project.settings.inbox / "river" / "fence"
    folder.mkdir(parents=True)
    (folder / "bad.csv").write_text("date,count\n2024-07-01,12a\n", encoding="utf-8")
    run_ingest(project)
    db, now = project.db, project.now()
    feeds.record(db, "river", "fence", now, error=Message("The server is down."))
    alerts.address(
        db, alerts.add(db, "river", now, None, ["chance"], "Run is low", []), "key", "mailto 3fa9", "en", now
    )
    alerts.mark_failed(db, alerts.pending(db, "key")[0]["id"], "The mail server refused.")
    return make_project(tmp_path, RIVER + 'url = "http://127.0.0.1/counts?key=secret"\n' + OTHER)  # never polled


def test_the_status_page_shows_each_kind_of_trouble_and_no_secret(troubled):
    text = Visitor(troubled, scheduler_trouble=lambda: "The scheduler has stopped.").read("/status")
    for phrase in (*TROUBLES, "Read new files", "had problems", "The scheduler has stopped."):
        assert phrase in text
    assert "secret" not in text


def test_a_token_for_another_stock_sees_none_of_it(troubled):
    text = Visitor(troubled, "reader", ["other"], on_loopback=False).read("/status")
    assert not [phrase for phrase in TROUBLES if phrase in text]


def test_a_delivery_that_fails_is_among_the_failures(troubled):
    text = Visitor(troubled).read("/status")
    failures = text[text.index("Failures") : text.index("Feeds")]
    assert "1 alert has not reached mailto 3fa9. The mail server refused." in failures and "None" not in failures


def test_job_summaries_are_in_the_readers_language_and_old_ones_as_they_were(river):
    update_now(river)
    river.db.execute(
        "INSERT INTO job_runs (job, started_at, status, summary) VALUES ('update', '2024-07-01T00:00:00Z', 'ok', 'as "
        "of old')"
    )
    text = Visitor(river).read("/status?lang=fr")
    assert "river : prévision du 15 juillet 2024" in text and "as of old" in text
    assert Visitor(river).get("/api/v1/jobs").json["runs"][1]["summary"] == "river: forecast for 2024-07-15"
