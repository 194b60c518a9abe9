"""From fence tables to the forecast at the endpoint."""

import re
from contextlib import closing
from datetime import date, timedelta

import pytest

from jobs.project import Project
from jobs.rivers.folder import copy_example
from jobs.settings import load_settings
from service.server.app import create_app
from tests.forecasts.assessment.rivers import runcast

SETTINGS = """
[stocks.river]
season = ["05-20", "11-10"]
[stocks.river.sites.fence]
kind = "fence"
role = "index"
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A stock with a few simulated counts at the start of 1994, and a copy of the Nepisiguit's tables."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "runcast.toml").write_text(SETTINGS, encoding="utf-8")
    lines = [f"{date(1994, 6, 1) + timedelta(day)},{size},2\n" for day in range(5) for size in ("small", "large")]
    (tmp_path / "counts.csv").write_text("date,size_class,count\n" + "".join(lines), encoding="utf-8")
    assert runcast("import", "counts.csv", "--stock", "river").exit_code == 0
    copy_example("nepisiguit", tmp_path / "tables")
    return tmp_path


def save(*options):
    return runcast("assess", "fence", "tables", "--csv", "--save", "river", *options)


def ricker_chance(client):
    forecast = client.get("/api/v1/stocks/river/forecast?size_class=large&threshold=1084").json
    [ricker] = [model for model in forecast["models"] if model["name"] == "ricker"]
    return ricker["probabilities"]["exceeds_threshold"]


def test_a_corrected_fence_count_changes_the_ricker_probability_at_the_endpoint(folder):
    with closing(Project(load_settings(folder / "runcast.toml"))) as project:
        client = create_app(project).test_client()
        assert "Saved 1982-1993 to river" in save("--save-from", 1982).stderr
        before = ricker_chance(client)
        fence = folder / "tables" / "fence.csv"
        fence.write_text(fence.read_text(encoding="utf-8").replace("1989,476,1080", "1989,476,2500"), encoding="utf-8")
        save("--save-from", 1982)
        after = ricker_chance(client)
        methods = [each["method"] for each in project.db["imports"].rows_where("kind = 'annual'")]
    # Snapshots, on table 12 of DFO Res. Doc. 94/3. The 1989 brood, half of this run's parents, is now past the peak.
    assert (before, after) == pytest.approx((0.65, 0.60), abs=0.01)
    assert methods == ["fence", "fence"]


def test_saving_twice_changes_nothing_and_keeps_the_csv_clean(folder):
    save()
    again = save()
    assert re.search(r"to river: \d+ figures unchanged\.", again.stderr)
    assert again.stdout == runcast("assess", "fence", "tables", "--csv").stdout


def test_an_unknown_stock_is_refused(folder):
    result = runcast("assess", "fence", "tables", "--save", "creek")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "creek" in result.stderr
