"""A database in each released format opens whole. The fixtures are never written again."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from jobs.project import Project
from jobs.settings import load_settings
from jobs.store import counts, tables, tokens
from jobs.text import forecast as wording
from jobs.text.summary import ForecastSummary
from service.api.schemas import ForecastSchema
from service.pages.views import overview
from service.server.app import create_app
from tests import ROOT
from tests.projects import cli

FIXTURES = ROOT / "tests" / "fixtures"


@pytest.fixture
def old(tmp_path):
    shutil.copy(FIXTURES / "format-1.db", tmp_path)
    return Project(load_settings(Path(shutil.copy(FIXTURES / "format-1.toml", tmp_path))))


def test_format_1_keeps_every_row_of_every_table(old):
    with closing(sqlite3.connect(f"{(FIXTURES / 'format-1.db').as_uri()}?immutable=1", uri=True)) as before:
        for (table,) in before.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            (rows,) = before.execute(f"SELECT count(*) FROM {table}").fetchone()
            assert old.db.table(table).count >= rows > 0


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
