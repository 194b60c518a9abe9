import pytest

from jobs.store import tokens
from service.server.app import create_app
from tests.projects import RIVER, bearer, make_project, send, simulated_counts

TWO = RIVER + RIVER.replace("river", "other")
FORECAST, COUNTS = "/api/v1/stocks/river/forecast", "/api/v1/stocks/river/counts"
ROWS = [{"date": "2024-07-16", "count": 30}]


def service(folder, settings="", **options):
    project = make_project(folder, settings + TWO)
    send(project, simulated_counts())
    return project, create_app(project, **options).test_client()


@pytest.mark.parametrize(("role", "status"), [("reader", 403), ("field", 201), ("manager", 201)])
def test_writing_needs_the_field_role(tmp_path, role, status):
    project, client = service(tmp_path, "public = true")
    refused = client.post(COUNTS, json=ROWS)
    assert (refused.status_code, refused.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert client.post(COUNTS, json=ROWS, headers=bearer(project, role)).status_code == status


def test_a_token_is_stored_only_as_a_hash_and_can_be_revoked(tmp_path):
    project, client = service(tmp_path)
    token = bearer(project)
    assert token["Authorization"].split()[1] not in "".join(project.db.iterdump())
    tokens.revoke(project.db, "field", project.now())
    assert client.post(COUNTS, json=ROWS, headers=token).status_code == 401


def test_a_token_for_one_stock_sees_and_changes_no_other(tmp_path):
    project, client = service(tmp_path, on_loopback=False)
    token = bearer(project, stocks=["other"])
    assert client.get(FORECAST, headers=token).status_code == 403
    assert client.post(COUNTS, json=ROWS, headers=token).status_code == 403
    assert client.post("/api/v1/stocks/other/imports/1/undo", headers=token).status_code == 404
    assert [stock["id"] for stock in client.get("/api/v1/stocks", headers=token).json["stocks"]] == ["other"]


@pytest.mark.parametrize(
    ("settings", "on_loopback", "address", "status"),
    [
        ("", True, "127.0.0.1", 200),
        ("", False, "127.0.0.1", 401),
        ("", True, "192.0.2.7", 401),
        ('url = "https://runcast.example.org"', True, "127.0.0.1", 401),
        ('url = "http://localhost"', True, "127.0.0.1", 200),
        ("public = true", False, "192.0.2.7", 200),
    ],
)
def test_reading_is_open_only_on_loopback_or_when_public(tmp_path, settings, on_loopback, address, status):
    project, client = service(tmp_path, settings, on_loopback=on_loopback)
    client.environ_base["REMOTE_ADDR"] = address
    assert client.get(FORECAST, headers=bearer(project, "reader")).status_code == 200
    assert {client.get(path).status_code for path in (FORECAST, "/api/v1/stocks", "/api/v1/jobs")} == {status}
    assert client.get("/healthz").status_code == 200


@pytest.mark.parametrize(
    ("host", "status"),
    [("localhost:8000", 200), ("[::1]:8000", 200), ("runcast.example.org", 200), ("127.0.0.1.example.org", 400)],
)
def test_a_foreign_host_header_is_refused_on_loopback(tmp_path, host, status):
    _, client = service(tmp_path, 'url = "https://runcast.example.org"')
    assert client.get("/healthz", headers={"Host": host}).status_code == status


def test_repeated_bad_tokens_are_refused_without_locking_out_a_good_one(tmp_path):
    project, client = service(tmp_path)
    replies = [client.post(COUNTS, json=ROWS, headers={"Authorization": "Bearer é"}) for _ in range(11)]
    assert [reply.status_code for reply in replies] == [401] * 10 + [429]
    assert replies[-1].headers["Retry-After"] == "300"
    assert client.post(COUNTS, json=ROWS, headers=bearer(project)).status_code == 201


def test_a_sign_in_cookie_reads_the_api_but_cannot_write_to_it(tmp_path):
    project, client = service(tmp_path, on_loopback=False)
    token = tokens.create(project.db, "Ada", "manager", [], project.now())
    with client.session_transaction() as session:
        session["token"] = tokens.holder_of(project.db, token).id
    assert (client.get(FORECAST).status_code, client.post(COUNTS, json=ROWS).status_code) == (200, 401)


@pytest.mark.parametrize(
    "request_",
    [
        *({"headers": {name: "192.0.2.7"}} for name in ("X-Real-IP", "Forwarded", "Via", "CF-Connecting-IP")),
        {"headers": {"X-Forwarded-For": "127.0.0.1"}},
        {"environ_overrides": {"SERVER_PROTOCOL": "HTTP/1.0"}},  # nginx, with no header set
        {"environ_overrides": {"SERVER_PORT": "8000"}},
    ],
    ids=str,
)
def test_a_proxy_opens_no_reading_where_url_is_not_set(tmp_path, request_):
    client = create_app(make_project(tmp_path)).test_client()
    assert [client.get(path, **request_).status_code for path in ("/api/v1/stocks", "/status")] == [401, 302]
