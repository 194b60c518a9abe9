from io import StringIO

import pandas as pd
import pytest

from service.server.app import create_app
from tests.projects import RIVER, bearer, make_project, send, simulated_counts

COUNTS = "/api/v1/stocks/river/counts"
OTHER = RIVER.replace("stocks.river", "stocks.other")


@pytest.fixture
def project(tmp_path):
    project = make_project(tmp_path, RIVER + "[stocks.river.targets]\nall = 900\n" + OTHER)
    send(project, simulated_counts(range(2018, 2025)))
    return project


@pytest.fixture
def get(project):
    return create_app(project).test_client().get


def table(reply):
    assert reply.mimetype == "text/csv"
    return pd.read_csv(StringIO(reply.text))


def test_a_seasons_counts_are_as_corrected_and_say_which_is_held(project, get):
    send(project, "date,count\n2024-07-01,13\n2024-07-16,\n2024-07-17,9000\n")
    reply = get(f"{COUNTS}?season=2024").json
    by_day = {row["end"]: row for row in reply["counts"]}
    assert len(reply["counts"]) == 47 and list(by_day) == sorted(by_day)
    assert by_day["2024-07-01"] == {
        **{"start": "2024-07-01", "end": "2024-07-01", "site": "fence", "size_class": "all", "count": 13},
        **{"count_status": "complete", "effort": None, "gap_reason": None, "crew_note": None, "note": None},
    }
    assert (by_day["2024-07-16"]["count"], by_day["2024-07-16"]["count_status"]) == (None, "not counted")
    assert by_day["2024-07-17"]["note"] == "held (question 1)" and reply["questions"][0]["id"] == 1
    assert len(get(COUNTS).json["counts"]) == 6 * 92 + 47


def test_no_counts_are_an_empty_list_or_a_header(get):
    for address in (f"{COUNTS}?season=1990", "/api/v1/stocks/other/counts?season=2024"):
        assert get(address).json["counts"] == []
        assert get(f"{address}&format=csv").text == "start,end,site,size_class,count,effort\n"


def test_a_season_that_crosses_new_year_is_named_for_its_start(tmp_path):
    project = make_project(tmp_path, RIVER.replace('"06-01", "08-31"', '"11-01", "03-31"'))
    send(project, "date,count\n2023-01-05,1\n2023-12-30,2\n2024-01-02,3\n")
    assert [row["count"] for row in create_app(project).test_client().get(f"{COUNTS}?season=2023").json["counts"]] == [
        2,
        3,
    ]


def test_the_counts_as_csv_import_again(project, get):
    receipt = send(project, get(f"{COUNTS}?season=2024&format=csv").text, "other")
    assert (receipt.effect.added, receipt.warnings) == (45, ())


def test_the_region_has_each_rivers_forecast_or_its_reason(get):
    reply, own = get("/api/v1/forecasts"), get("/api/v1/stocks/river/forecast").json
    assert reply.json["forecasts"] == [own]
    assert [(one["stock"], "no data" in one["reason"]) for one in reply.json["no_forecast"]] == [("other", True)]
    assert get("/api/v1/forecasts", headers={"If-None-Match": reply.headers["ETag"]}).status_code == 304
    rows = table(get("/api/v1/forecasts?format=csv"))
    assert rows["stock"].tolist() == ["river", "other"] and pd.isna(rows["q0.5"][1])
    for row in (rows.iloc[0], table(get("/api/v1/stocks/river/forecast?format=csv")).iloc[0]):
        assert (row["q0.5"], row["exceeds_target"]) == (own["quantiles"]["0.5"], own["probabilities"]["exceeds_target"])


def test_a_token_reads_only_its_own_rivers(project):
    client, token = create_app(project, on_loopback=False).test_client(), bearer(project, "reader", ["other"])
    assert [client.get(address).status_code for address in (COUNTS, "/api/v1/forecasts")] == [401, 401]
    assert client.get(COUNTS, headers=token).status_code == 403
    for address in ("/api/v1/forecasts?format=csv", "/forecasts.csv"):
        assert table(client.get(address, headers=token))["stock"].tolist() == ["other"]
