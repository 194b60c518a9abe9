import gzip
import logging
import zlib
from datetime import UTC, datetime, timedelta

import pytest
import time_machine

from jobs.outside import download
from jobs.store import counts, imports, runs
from jobs.tasks.ingest import run_feeds
from service.server.app import create_app
from tests.projects import cli, make_project, send, wait_for
from tests.servers import http, raw_server, trickle

GOOD = b"date,count\n2024-07-01,5\n"
LONGER = GOOD + b"2024-07-02,128\n"
CUT = LONGER[:-2]
NOON = datetime(2024, 7, 3, 12, tzinfo=UTC)


def chunked(body, end=b"0\r\n\r\n"):
    return http(b"%x\r\n%s\r\n%s" % (len(body), body, end), "200 OK", "Transfer-Encoding: chunked", length=False)


def packed(body, encoding="gzip", **options):
    return http(body, "200 OK", f"Content-Encoding: {encoding}", **options)


def unmarked(body):
    return http(body, length=False)


@pytest.fixture
def agency(tmp_path, monkeypatch):
    monkeypatch.setattr(download, "RETRY_SECONDS", (0, 0))
    monkeypatch.setenv("FEED_KEY", "hunter2")
    with raw_server(http(GOOD)) as server:
        url = f"http://{server.address}/{{year}}?key=${{FEED_KEY}}"
        server.project = make_project(tmp_path, f'[stocks.river.sites.fence]\nurl = "{url}"')
        yield server


def feed(project):
    return create_app(project).test_client().get("/api/v1/stocks").json["stocks"][0]["sites"][0]["feed"]


def fish(project):
    return counts.current(project.db, "river")["count"].tolist()


def paths(server):
    return [request.split()[1] for request in server.requests]


def test_a_passing_outage_is_retried_and_an_unchanged_reply_is_not_imported_again(agency):
    agency.replies = [http(b"", "503 Busy"), http(GOOD)]
    assert run_feeds(agency.project).problems == run_feeds(agency.project).problems == []
    assert len(imports.latest(agency.project.db)) == 1
    assert paths(agency) == [f"/{agency.project.today().year}?key=hunter2"] * 3


BAD_REPLIES = {
    "error": (http(b"", "500 Oops"), "status 500"),
    "missing": (http(b"", "404 No"), "status 404"),
    "a part": (http(CUT, "206 Partial Content"), "status 206"),
    "page": (http(b"<!DOCTYPE html><html><body>Down for maintenance</body></html>"), "page"),
    "empty": (http(), "empty"),
    "large": (http(b"x" * 5000), "more than 1,000 bytes"),
    "large gzip": (packed(gzip.compress(b"x" * 5000)), "more than 1,000 bytes"),
    "large deflate": (packed(zlib.compress(b"x" * 5000), "deflate"), "more than 1,000 bytes"),
    "short of its length": (http(LONGER)[:-2], "cut short"),
    "short of its chunk": (chunked(LONGER, b"")[:-4], "cut short"),
    "no last chunk": (chunked(CUT, b""), "cut short"),
    "cut gzip": (packed(gzip.compress(LONGER, 0)[:-10]), "cut short"),
    "cut gzip, no length": (packed(gzip.compress(LONGER, 0)[:-10], length=False), "cut short"),
    "cut second gzip": (packed(gzip.compress(GOOD) + gzip.compress(b"2024-07-02,128\n", 0)[:-10]), "cut short"),
    "garbled gzip": (packed(gzip.compress(LONGER, 0).replace(b"128", b"129")), "cut short"),
    "cut deflate": (packed(zlib.compress(LONGER, 0)[:-6], "deflate"), "cut short"),
    "bad location": (http(b"", "302 Found", "Location: http://[::1/?key=hunter2"), "could not be read"),
    "latin-1 location": (http(b"", "302 Found", "Location: /caf\xe9"), "could not be read"),
    "redirect loop": (http(b"", "302 Found", "Location: /?key=hunter2"), "could not be read"),
    "quotes the key": (http(b"date,count\n2024-07-02,bad key hunter2\n"), "not quoted"),
}


@pytest.mark.parametrize(("reply", "cause"), BAD_REPLIES.values(), ids=BAD_REPLIES)
def test_a_bad_reply_loses_nothing_is_visible_and_gives_no_key_away(agency, monkeypatch, caplog, reply, cause):
    project = agency.project
    run_feeds(project)
    monkeypatch.setattr(download, "MAX_BYTES", 1000)
    agency.replies = [reply]
    with caplog.at_level(logging.DEBUG):
        run_feeds(project)
    assert fish(project) == [5]
    assert cause in runs.latest(project.db)[0]["problems"][0]["message"]
    assert cause in feed(project)["error"]
    assert "hunter2" not in "".join([caplog.text, *project.db.iterdump()])


def test_a_malformed_header_does_not_put_the_url_in_the_log(agency, caplog):
    agency.replies = [http(GOOD).replace(b"\r\n\r\n", b"\r\nno colon here\r\n\r\n")]
    with caplog.at_level(logging.DEBUG):
        run_feeds(agency.project)
    assert (fish(agency.project), "hunter2" in caplog.text) == ([5], False)


@pytest.mark.parametrize(
    "replies",
    [
        [trickle(b"HTTP/1.1 200 OK\r\nX-Slow: ")],
        [trickle(unmarked(GOOD))],
        [trickle(chunked(GOOD, b""))],
        [http(b"", "302 Found", "Location: /next"), trickle(b"HTTP/1.1 302 Found\r\nLocation: /")],
    ],
    ids=["headers", "body", "chunk size", "redirect"],
)
def test_a_trickle_is_cut_off_at_the_deadline(agency, monkeypatch, replies):
    monkeypatch.setattr(download, "TOTAL_SECONDS", 0.5)
    agency.replies = list(replies)
    assert "in time" in run_feeds(agency.project).problems[0]
    wait_for(lambda: agency.hung_up == len(agency.requests) - len(replies[1:]) or not agency.requests)
    assert fish(agency.project) == []


def test_the_body_of_a_redirect_is_not_waited_for(agency):
    agency.replies = [trickle(http(b"", "302 Found", "Location: /next", length=False)), http(GOOD)]
    assert (run_feeds(agency.project).problems, fish(agency.project)) == ([], [5])


@pytest.mark.parametrize(
    "reply",
    [
        http(LONGER[:-1]),
        chunked(LONGER[:-1]),
        packed(gzip.compress(LONGER[:-1]), length=False),
        packed(zlib.compress(LONGER[:-1]), "deflate", length=False),
        packed(zlib.compress(LONGER[:-1], wbits=-15), "deflate", length=False),
        unmarked(LONGER),
        unmarked(LONGER.decode().encode("utf-16")),
        unmarked(b'[{"date": "2024-07-01", "count": 5}, {"date": "2024-07-02", "count": 128}]'),
    ],
    ids=["length", "chunks", "gzip", "deflate", "raw deflate", "newline", "utf-16", "json"],
)
def test_a_reply_that_shows_its_end_comes_in_at_once(agency, reply):
    agency.replies = [reply]
    assert (run_feeds(agency.project).problems, fish(agency.project)) == ([], [5, 128])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_last_row_that_may_be_cut_waits_and_the_rest_come_in(agency, encoding):
    agency.replies = [unmarked(CUT.decode().encode(encoding))]
    for _ in range(2):
        assert "last row will be checked again" in cli(agency.project, "ingest").stdout
    assert fish(agency.project) == [5]
    agency.replies = [unmarked(LONGER)]
    run_feeds(agency.project)
    assert fish(agency.project) == [5, 128]


def test_a_reply_that_broke_off_once_is_fetched_again(agency):
    agency.replies = [unmarked(CUT), unmarked(LONGER)]
    assert (run_feeds(agency.project).problems, fish(agency.project)) == ([], [5, 128])


def test_replies_that_break_off_in_different_rows_are_refused(agency):
    agency.replies = [unmarked(CUT), unmarked(GOOD[:-3])]
    assert "cut short" in run_feeds(agency.project).problems[0]
    assert fish(agency.project) == []


@pytest.mark.parametrize(("body", "first"), [(LONGER[:-1], [5]), (b"date,count\n2024-07-02,128", [])])
def test_an_honest_last_row_with_no_length_and_no_newline_comes_in_once_it_has_stayed(agency, body, first):
    seen = []
    for minutes, reply in ((0, body[:-1]), (25, body), (35, body), (55, body)):
        agency.replies = [unmarked(reply)]
        with time_machine.travel(NOON + timedelta(minutes=minutes), tick=False):
            assert run_feeds(agency.project).problems == []
        seen.append(fish(agency.project))
    assert seen == [first, first, first, [*first, 128]]


def test_a_count_not_yet_posted_shows_and_comes_in_later(agency):
    project = agency.project
    run_feeds(project)
    assert (feed(project)["up_to_date"], feed(project)["error"]) == (False, None)
    agency.replies = [http(f"date,count\n{project.today() - timedelta(1)},7\n".encode())]
    run_feeds(project)
    assert feed(project)["up_to_date"]
    assert fish(project) == [5, 7]


@pytest.mark.parametrize("season", ['season = ["11-01", "03-31"]', ""], ids=["set", "inferred"])
def test_the_year_in_a_url_is_the_seasons(agency, tmp_path, season):
    url = f"http://{agency.address}/{{year}}/{{calendar_year}}"
    project = make_project(tmp_path / "winter", f'[stocks.river]\n{season}\nsites.fence.url = "{url}"')
    days = [datetime(year, 11, 1).date() + timedelta(day) for year in (2021, 2022, 2023) for day in range(140)]
    send(project, "date,count\n" + "".join(f"{day},9\n" for day in days))
    with time_machine.travel("2025-01-15 12:00Z"):
        run_feeds(project)
    assert paths(agency) == ["/2024/2025"]


def test_a_table_on_a_polled_page_is_imported_and_a_login_page_is_named_as_one(agency):
    page = b"<html><h1>Weir</h1><table><tr><th>Date<th>Count<tr><td>July 1, 2024<td>1,205</table></html>"
    agency.replies = [http(page)]
    run_feeds(agency.project)
    agency.replies = [http(b"<html><form><input type=password></form></html>")]
    run_feeds(agency.project)
    assert fish(agency.project) == [1205]
    assert "asks for a login" in feed(agency.project)["error"]
