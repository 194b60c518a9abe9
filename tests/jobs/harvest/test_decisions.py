import csv
import io
import json
from datetime import date

import pytest
import time_machine

from service.server.app import create_app
from tests.jobs.harvest.stocks import FOOD, advice_for, spawners, stocked
from tests.projects import bearer, cli, send

RIVER = "/api/v1/stocks/river"
ADOPT = {"fishery": "food", "choice": "adopt", "reason": "=Good trap catches"}


@pytest.fixture
def project(tmp_path):
    with time_machine.travel("2024-07-17 12:00Z"):
        yield stocked(tmp_path, spawners(all=200), FOOD)


@pytest.fixture
def client(project):
    return create_app(project).test_client()


@pytest.fixture
def post(project, client):
    manager = bearer(project, "manager", name="area chief")
    return lambda **changes: client.post(f"{RIVER}/decisions", json=ADOPT | changes, headers=manager)


def test_an_adopted_raise_is_stored_with_who_when_why_and_the_forecast(project, client, post):
    before, forecast = client.get(f"{RIVER}/advice"), client.get(f"{RIVER}/forecast").json
    assert [(r["action"], r["recommended"]) for r in before.json["recommendations"]] == [("raise", 150)]
    made = post(target=150)
    assert made.status_code == 201
    after = client.get(f"{RIVER}/advice", headers={"If-None-Match": before.headers["ETag"]}).json
    assert after["max_additional_harvest"] == before.json["max_additional_harvest"] - 100
    assert after["recommendations"][0]["action"] == "hold"

    send(project, "date,count\n2024-07-15,300\n")
    record = client.get(f"{RIVER}/decisions/{made.json['id']}").json
    assert (record["actor"], record["at"][:16], record["reason"]) == ("area chief", "2024-07-17T12:00", ADOPT["reason"])
    assert (record["forecast"], record["advice"]) == (forecast, before.json)


def test_a_declined_raise_is_recorded_and_changes_nothing(client, post):
    made = post(choice="decline").json
    assert (made["outcome"], made["recommended"], made["target"]) == ("declined", 150, 50)
    assert client.get(f"{RIVER}/harvest-targets").json["targets"][0]["target"] == 50


def test_a_past_day_and_the_next_season_see_only_the_decisions_then_in_force(project, post):
    post()
    send(project, "date,count\n2024-07-16,20\n2024-07-17,20\n")
    days = [date(2024, 7, 15), date(2024, 7, 16), date(2024, 7, 17), date(2025, 7, 1)]
    assert [advice_for(project, as_of=day).recommendations[0].quota.target for day in days] == [50, 50, 150, 50]


def test_targets_and_their_history_are_csv_that_a_spreadsheet_cannot_run(project, client, post):
    post()
    post(choice="set", target=90, reason="Low water")
    history = client.get(f"{RIVER}/decisions?format=csv")
    rows = list(csv.DictReader(io.StringIO(history.text)))
    assert [(r["previous"], r["target"], r["reason"]) for r in rows] == [
        ("50", "150", "'=Good trap catches"),
        ("150", "90", "Low water"),
    ]
    assert cli(project, "targets", "--history", "--csv").stdout == history.text
    (row,) = csv.DictReader(io.StringIO(client.get(f"{RIVER}/harvest-targets?format=csv").text))
    assert (row["season"], row["preseason"], row["target"]) == ("2024", "50", "90")


def test_only_a_manager_of_the_stock_decides(project, client):
    askers = [{}, bearer(project, "field"), bearer(project, "manager", stocks=["other"])]
    assert [client.post(f"{RIVER}/decisions", json=ADOPT, headers=h).status_code for h in askers] == [401, 403, 403]
    assert client.get(f"{RIVER}/decisions").json["decisions"] == []


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({"target": 500}, "recommendation is now 150"),
        ({"reason": " "}, "Give the reason"),
        ({"choice": "set"}, "whole number of fish"),
        ({"fishery": "sport"}, "food (all)"),
    ],
)
def test_a_stale_or_incomplete_decision_is_refused(client, post, changes, remedy):
    reply = post(**changes)
    assert reply.status_code == 422
    assert remedy in reply.json["detail"]
    assert client.get(f"{RIVER}/decisions").json["decisions"] == []


@pytest.mark.parametrize("query", ["risk=25", "risk=0", "risk=nan", "kept=-1", "size_class=huge"])
def test_a_mistaken_question_is_refused(client, query):
    assert client.get(f"{RIVER}/advice?{query}").status_code == 422


def test_the_command_line_gives_the_same_advice_and_records_a_decision(project, client):
    served = client.get(f"{RIVER}/advice?risk=0.1&kept=300").json
    assert json.loads(cli(project, "advise", "--json", "--risk", 0.1, "--kept", 300).stdout) == served
    assert "Food fishery: raise the harvest target from 50 to 150" in cli(project, "advise").stdout
    assert "from 50 to 150" in cli(project, "decide", "adopt", "food", "--reason", "Strong run").stdout
    assert "Strong run" in cli(project, "targets", "--history").stdout
    assert "such as 0.25" in cli(project, "advise", "--risk", 25).stderr


def test_the_forecast_allows_for_a_raised_harvest_target(client, post):
    def still_expected():
        return client.get(f"{RIVER}/forecast").json["target"]["removals"][0]["still_expected"]

    assert still_expected() == 50
    post()
    assert still_expected() == 150
