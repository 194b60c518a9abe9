"""A program can act on a warning or a refusal by its code, without matching its words."""

import pytest

from jobs.demo import build_demo
from jobs.tasks.update import update_now
from service.server.app import create_app
from tests.projects import RIVER, bearer, make_project, send, simulated_counts

RIVER_URL = "/api/v1/stocks/river"


@pytest.fixture
def project(tmp_path):
    made = make_project(tmp_path, RIVER + "[stocks.river.targets]\nall = 900")
    send(made, simulated_counts(range(2018, 2025)))
    return made


def details(answer):
    """The warnings by code, after checking that they are the plain warnings and that each has a code."""
    assert [warning["text"] for warning in answer["warning_details"]] == answer["warnings"]
    by_code = {warning["code"]: warning for warning in answer["warning_details"]}
    assert "other" not in by_code
    return by_code


def test_a_mistyped_count_is_a_grave_warning_in_the_receipt_the_forecast_and_the_advice(project):
    client = create_app(project).test_client()
    mistyped = [{"date": "2024-07-16", "count": 40_000}]
    receipt = client.post(f"{RIVER_URL}/counts", json=mistyped, headers=bearer(project)).json
    for answer in (receipt, client.get(f"{RIVER_URL}/forecast").json, client.get(f"{RIVER_URL}/advice").json):
        assert details(answer)["open_question"]["gravity"] == "grave"


def test_a_warning_about_a_file_names_the_option_that_settles_it(project):
    client, token, file = create_app(project).test_client(), bearer(project), "Fence 2024\ndate,count\n16-Jul,30\n"
    (warning,) = details(client.post(f"{RIVER_URL}/counts?dry_run=1", data=file, headers=token).json).values()
    assert [(remedy["kind"], remedy["name"]) for remedy in warning["remedies"]] == [("option", "year")]
    assert client.post(f"{RIVER_URL}/counts?year=2024", data=file, headers=token).json["warning_details"] == []


def test_an_issued_forecast_keeps_its_codes(project):
    send(project, "date,count\n2024-07-16,40000\n")
    update_now(project)
    (issue,) = create_app(project).test_client().get(f"{RIVER_URL}/forecasts").json["forecasts"]
    assert "open_question" in details(issue["as_issued"])


def test_a_refusal_has_its_code(project):
    refusal = create_app(project).test_client().get(f"{RIVER_URL}/forecast?as_of=2018-07-01")
    assert (refusal.status_code, refusal.json["code"]) == (422, "no_history")


@pytest.mark.parametrize("stock", ["nepisiguit", "restigouche"])
def test_every_warning_in_the_demo_has_a_code(tmp_path, stock):
    client = create_app(build_demo(tmp_path)).test_client()
    for route in ("forecast", "advice"):
        assert "simulated" in details(client.get(f"/api/v1/stocks/{stock}/{route}").json)
