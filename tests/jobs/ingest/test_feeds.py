import threading
import time
from contextlib import suppress
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from jobs.ingest import download
from jobs.store import counts, imports, runs
from jobs.tasks.ingest import run_ingest
from service.server.app import create_app
from tests.projects import make_project

GOOD = b"date,count\n2024-07-01,5\n"


class Agency(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        status, body = self.server.replies.pop(0) if len(self.server.replies) > 1 else self.server.replies[0]
        if body == "hang":
            time.sleep(1)
            return
        self.send_response(status)
        if body == "cut":
            self.send_header("Content-Length", "500")
            body = GOOD.replace(b",5", b",1")
        self.end_headers()
        with suppress(OSError):
            for _ in range(200 if body == "drip" else 0):
                self.wfile.write(b" ")
                time.sleep(0.02)
            self.wfile.write(b"" if body == "drip" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def agency(tmp_path, monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Agency)
    server.replies, server.paths = [(200, GOOD)], []
    threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
    monkeypatch.setattr(download, "RETRY_SECONDS", (0, 0))
    monkeypatch.setenv("FEED_KEY", "hunter2")
    url = f"http://127.0.0.1:{server.server_port}/{{year}}?key=${{FEED_KEY}}"
    server.project = make_project(tmp_path, f'[stocks.river.sites.fence]\nurl = "{url}"')
    yield server
    server.shutdown()
    server.server_close()


def feed(project):
    return create_app(project).test_client().get("/api/v1/stocks").json["stocks"][0]["sites"][0]["feed"]


def test_a_passing_outage_is_retried_and_an_unchanged_reply_is_not_imported_again(agency):
    agency.replies = [(503, b""), (200, GOOD)]
    assert run_ingest(agency.project).problems == run_ingest(agency.project).problems == []
    assert len(imports.latest(agency.project.db)) == 1
    assert agency.paths == [f"/{agency.project.today().year}?key=hunter2"] * 3


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((500, b""), "status 500"),
        ((404, b""), "status 404"),
        ((200, b"<!DOCTYPE html><html><body>Down for maintenance</body></html>"), "web page"),
        ((200, b""), "empty"),
        ((200, b"x" * 5000), "more than 1,000 bytes"),
        ((200, "hang"), "in time"),
        ((200, "drip"), "in time"),
        ((200, "cut"), "could not be read"),
    ],
)
def test_a_bad_reply_loses_nothing_and_is_visible(agency, monkeypatch, reply, cause):
    project = agency.project
    run_ingest(project)
    monkeypatch.setattr(download, "MAX_BYTES", 1000)
    if cause == "in time":
        monkeypatch.setattr(download, "SILENCE_SECONDS", 0.2)
        monkeypatch.setattr(download, "TOTAL_SECONDS", 0.2)
    agency.replies = [reply]
    run_ingest(project)
    assert counts.current(project.db, "river")["count"].tolist() == [5]
    assert cause in runs.latest(project.db)[0]["problems"][0]["message"]
    assert cause in feed(project)["error"]
    assert "hunter2" not in "".join(project.db.iterdump())


def test_a_count_not_yet_posted_shows_and_comes_in_later(agency):
    project = agency.project
    run_ingest(project)
    assert (feed(project)["up_to_date"], feed(project)["error"]) == (False, None)
    agency.replies = [(200, f"date,count\n{project.today() - timedelta(1)},7\n".encode())]
    run_ingest(project)
    assert feed(project)["up_to_date"]
    assert counts.current(project.db, "river")["count"].tolist() == [5, 7]
