import io

import pytest

from jobs.store.counts import current
from jobs.tasks.scheduler import Scheduler
from jobs.tasks.update import update_now
from service.server.app import create_app
from service.web.limits import MAX_UPLOAD_BYTES
from tests.projects import RIVER, bearer, make_project, send, simulated_counts

RIVER_URL = "/api/v1/stocks/river"
ROWS = [{"date": "2024-07-16", "count": 30}]


@pytest.fixture
def project(tmp_path):
    made = make_project(tmp_path, RIVER + "[stocks.river.targets]\nall = 900")
    send(made, simulated_counts())
    return made


@pytest.fixture
def client(project):
    return create_app(project).test_client()


def test_the_forecast_has_the_documented_shape(client):
    found = client.get(f"{RIVER_URL}/forecast?size_class=&as_of=&threshold=").json
    assert (found["stock"], found["season"], found["as_of"]) == ("river", 2024, "2024-07-15")
    assert list(found["quantiles"]) == ["0.025", "0.1", "0.25", "0.5", "0.75", "0.9", "0.975"]
    assert list(found["probabilities"]) == ["exceeds_target", "exceeds_last_year", "exceeds_five_year_mean"]
    assert sum(model["weight"] for model in found["models"]) == pytest.approx(1, abs=1e-4)
    assert "ricker" in [model["name"] for model in found["left_out"]]


@pytest.mark.parametrize("level", ["0.1", "0.5", "0.9"])
def test_a_threshold_at_a_quantile_is_exceeded_with_the_matching_chance(client, level):
    threshold = client.get(f"{RIVER_URL}/forecast").json["quantiles"][level]
    found = client.get(f"{RIVER_URL}/forecast?threshold={threshold}").json
    assert found["probabilities"]["exceeds_threshold"] == pytest.approx(1 - float(level), abs=0.005)


def test_a_period_forecasts_part_of_the_run_and_has_no_target(client):
    whole, early = (client.get(f"{RIVER_URL}/forecast{query}").json for query in ("", "?period=06-01,07-20"))
    assert early["quantiles"]["0.5"] < whole["quantiles"]["0.5"]
    assert early["references"]["target"] is None


def test_the_etag_holds_until_the_data_change_even_from_elsewhere(client, project):
    seen = {"If-None-Match": client.get(f"{RIVER_URL}/forecast").headers["ETag"]}
    assert client.get(f"{RIVER_URL}/forecast", headers=seen).status_code == 304
    send(make_project(project.settings.path.parent), "date,count\n2024-07-16,30\n")
    assert client.get(f"{RIVER_URL}/forecast", headers=seen).json["as_of"] == "2024-07-16"


@pytest.mark.parametrize(
    ("address", "status", "detail"),
    [
        ("/api/v1/stocks/nile/forecast", 404, "The stocks are: river"),
        (f"{RIVER_URL}/forecast?size_class=huge", 422, "Its classes are: all"),
        (f"{RIVER_URL}/forecast?as_of=soon", 422, "as_of"),
        (f"{RIVER_URL}/forecast?as_of=2010-07-01", 422, "needs data from a season before 2010"),
        (f"{RIVER_URL}/forecast?threshold=nan", 422, "threshold"),
        (f"{RIVER_URL}/forecast?period=summer", 422, "MM-DD"),
        (
            f"{RIVER_URL}/forecast?asof=2024-07-01",
            422,
            "asof: This route has no such argument. It takes: format, size_class",
        ),
        (f"{RIVER_URL}/forecasts/9", 404, "no issued forecast"),
        (f"{RIVER_URL}/imports/1/undo", 405, "method"),
        (f"{RIVER_URL}/counts?format=xml", 422, "json, csv"),
        (f"{RIVER_URL}/counts?site=weir", 422, "fence"),
    ],
)
def test_errors_are_problem_documents(client, address, status, detail):
    reply = client.get(address)
    assert (reply.status_code, reply.json["status"], reply.mimetype) == (status, status, "application/problem+json")
    assert detail in reply.json["detail"]


@pytest.mark.parametrize("form", ["json", "body", "multipart"])
def test_counts_are_posted_as_rows_or_as_a_file(client, project, form):
    file = b"date,count\n2024-07-16,30\n"
    body = {"json": {"json": ROWS}, "body": {"data": file}, "multipart": {"data": {"f": (io.BytesIO(file), "a.csv")}}}
    reply = client.post(f"{RIVER_URL}/counts?site=fence", headers=bearer(project), **body[form])
    assert (reply.status_code, reply.json["added"]) == (201, 1)
    assert client.get(f"{RIVER_URL}/forecast").json["data_through"] == "2024-07-16"


def test_reading_options_go_in_the_query(client, project):
    token, file = bearer(project), "date,count\n07/08/2024,3\n"
    assert client.post(f"{RIVER_URL}/counts", data=file, headers=token).status_code == 422
    assert client.post(f"{RIVER_URL}/counts?date_ordr=dmy", data=file, headers=token).status_code == 422
    assert client.post(f"{RIVER_URL}/counts?date_order=dmy", data=file, headers=token).json["added"] == 1


def test_an_oversized_upload_is_refused(client, project):
    reply = client.post(f"{RIVER_URL}/counts", data=b"1" * (MAX_UPLOAD_BYTES + 1), headers=bearer(project))
    assert (reply.status_code, "20 MB" in reply.json["detail"]) == (413, True)


def test_a_past_forecast_shows_as_issued_and_with_corrected_data(client, project):
    update_now(project)
    token = bearer(project)
    fix = client.post(f"{RIVER_URL}/counts", json=[{"date": "2024-07-15", "count": 150}], headers=token).json
    (issue,) = client.get(f"{RIVER_URL}/forecasts").json["forecasts"]
    both = client.get(f"{RIVER_URL}/forecasts/{issue['id']}").json
    assert both["with_current_data"]["count_to_date"] > both["as_issued"]["count_to_date"]
    assert client.post(f"{RIVER_URL}/imports/{fix['import']}/undo", headers=token).json["undone_by"] == "field"
    both = client.get(f"{RIVER_URL}/forecasts/{issue['id']}").json
    assert both["with_current_data"]["quantiles"] == both["as_issued"]["quantiles"]


def test_health_fails_with_the_scheduler(project):
    scheduler = Scheduler(project)
    client = create_app(project, scheduler_trouble=scheduler.trouble).test_client()
    scheduler.start()
    assert client.get("/healthz").status_code == 200
    scheduler.stop()
    assert (client.get("/healthz").status_code, client.get("/healthz").json["detail"]) == (
        503,
        "The scheduler has stopped.",
    )


@pytest.mark.parametrize("harm", [lambda path: path.unlink(), lambda path: path.write_bytes(b"ruined" * 999)])
def test_health_fails_with_the_database(client, project, harm):
    project.close()
    harm(project.settings.database)
    assert client.get("/healthz").status_code == 503


def test_json_rows_are_not_read_with_the_options_saved_for_a_crews_files(tmp_path):
    project = make_project(tmp_path, RIVER + "read = { cumulative = true }")
    client, token = create_app(project).test_client(), bearer(project)
    for counts in ([5, 7], [5, 8], [5, 7]):
        rows = [{"date": f"2024-07-0{day + 1}", "count": count} for day, count in enumerate(counts)]
        assert client.post(f"{RIVER_URL}/counts?site=fence", json=rows, headers=token).status_code == 201
    assert current(project.db, "river")["count"].tolist() == [5, 7]
