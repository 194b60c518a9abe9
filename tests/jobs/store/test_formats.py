"""A database in each released format opens whole. The fixtures are never written again."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from jobs.project import Project
from jobs.settings import load_settings
from jobs.store import counts, tables, tokens
from jobs.store.database import FORMAT
from jobs.text import forecast as wording
from jobs.text.summary import ForecastSummary
from service.api.schemas import ForecastSchema
from service.pages.views import overview
from service.server.app import create_app
from tests import ROOT
from tests.projects import cli, make_project

FIXTURES = ROOT / "tests" / "fixtures"


def opened(number, folder):
    shutil.copy(FIXTURES / f"format-{number}.db", folder)
    return Project(load_settings(Path(shutil.copy(FIXTURES / f"format-{number}.toml", folder))))


def as_written(number):
    return closing(sqlite3.connect(f"{(FIXTURES / f'format-{number}.db').as_uri()}?immutable=1", uri=True))


@pytest.fixture
def old(tmp_path):
    return opened(1, tmp_path)


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_each_format_keeps_every_row_of_every_table(number, tmp_path):
    db = opened(number, tmp_path).db
    with as_written(number) as before:
        for (table,) in before.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            rows = before.execute(f"SELECT * FROM {table}")
            columns = ", ".join(f'"{name}"' for name, *_ in rows.description)
            written = set(rows)
            assert written and written <= set(db.execute(f"SELECT {columns} FROM {table}")), table


def test_a_change_of_the_tables_needs_a_new_format(tmp_path):
    def columns(db):
        sql = "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table'"
        return set(db.execute(sql))

    with as_written(FORMAT) as latest:
        assert columns(make_project(tmp_path).db) == columns(latest)


def test_format_1_reads_as_it_was_written(old):
    history = counts.history(old.db, "river").query("end == '2024-07-15'")
    assert history["status"].tolist() == ["superseded", "current", "undone"]
    assert counts.current(old.db, "river")["count"].iloc[-2] == 41
    assert tables.current(old.db, "river", "removals")[["kept", "released"]].values.tolist() == [[20, 5]]
    assert tokens.holder_of(old.db, "fixture").stocks == ("river",)


def test_format_1_is_served_and_exported(old, tmp_path):
    client, river = create_app(old).test_client(), "/api/v1/stocks/river"
    assert client.get(f"{river}/forecasts/1").json["as_issued"]["as_of"] == "2024-07-15"
    assert client.get(f"{river}/decisions").json["decisions"][0]["reason"] == "Strong run"
    assert client.get(f"{river}/alerts").json["alerts"]
    assert "FIXTURE_FEED" in client.get("/api/v1/jobs").text
    assert client.get(f"{river}/advice").status_code == client.get("/status").status_code == 200
    assert len(cli(old, "export", "--folder", tmp_path / "out").stdout.splitlines()) == 7


def test_the_schema_describes_both_a_format_1_forecast_and_todays(old):
    issue = create_app(old).test_client().get("/api/v1/stocks/river/forecasts/1").json
    assert ForecastSchema().validate(issue["as_issued"]) == {}, "A field added since must not be required."
    assert ForecastSchema().validate(issue["with_current_data"]) == {}


def test_a_format_1_forecast_is_worded_and_shown_without_the_fields_added_since(old, monkeypatch):
    client = create_app(old).test_client()
    stored = ForecastSummary.of(client.get("/api/v1/stocks/river/forecasts/1").json["as_issued"])
    assert "2024" in wording.headline(stored) and list(wording.context(stored))
    monkeypatch.setattr(overview, "WORK_SECONDS", -1)
    monkeypatch.setattr(overview, "ALWAYS_WORKED_OUT", 0)
    assert "As last issued" in client.get("/").text
    assert [client.get(f"/stocks/river/{page}").status_code for page in ("forecasts", "forecasts/1")] == [200, 200]


def test_format_2_is_served_with_its_answers_marks_measures_and_errors(tmp_path):
    project = opened(2, tmp_path)
    client, river = create_app(project).test_client(), "/api/v1/stocks/river"
    forecast = client.get(f"{river}/forecast").json
    assert forecast["questions"] == [] and forecast["count_to_date"] < 4000, "The count of 4,000 was discarded."
    assert forecast["reference_points"]["upper"] == 500
    assert "Gate open from noon" in client.get(f"{river}/counts?season=2024").text
    assert {entry.get("measure") for entry in client.get(f"{river}/decisions").json["decisions"]} == {None, "Keep one"}
    assert tables.current(project.db, "river", "annual")[["cv", "common_cv"]].values.tolist() == [[0.2, 0.1]]
    assert [entry.site for entry in tokens.holders(project.db) if entry.name == "Fence crew"] == ["fence"]
    assert client.get(f"{river}/forecasts/2").status_code == client.get("/status").status_code == 200


def test_format_3_is_served_with_its_origins_recipes_waiting_files_and_closure(tmp_path):
    project = opened(3, tmp_path)
    client, river = create_app(project).test_client(), "/api/v1/stocks/river"
    states = {fishery["fishery"]: fishery["state"] for fishery in client.get(f"{river}/advice").json["fisheries"]}
    assert states["angling"] == "closed"
    assert client.get(f"{river}/forecast").json["probabilities"]["exceeds_target"] > 0
    assert "two-species.csv" in client.get("/stocks/river/imports").text
    assert "Closed" in client.get("/public/river").text
    assert project.db.execute("SELECT wild, hatchery FROM origins").fetchall() == [(30, 5)]
