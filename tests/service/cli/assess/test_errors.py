"""From an assessment's error, or an imported one, to the advice."""

import json
from contextlib import closing

import pandas as pd
import pytest

import runcast as library
from jobs.project import Project
from jobs.settings import load_settings
from jobs.store import tokens
from service.server.app import create_app
from tests.forecasts.assessment.rivers import runcast

SETTINGS = """
[stocks.river]
season = ["06-01", "08-31"]
targets = { on = "spawners", large = 1000 }
reference_points = { limit = { large = 1000 }, upper = { large = 1500 } }
[stocks.river.sites.trap]
kind = "trap"
[[stocks.river.fisheries.angling.measures]]
name = "Keep one"
above = "target"
chance = 0.95
[[stocks.river.fisheries.angling.measures]]
name = "Release only"
"""
CATCHES = [600, 640, 570, 610, 590, 650, 560, 605, 595, 630]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "runcast.toml").write_text(SETTINGS)
    (tmp_path / "tables").mkdir()
    (tmp_path / "tables" / "river.toml").write_text("[biology]\neggs_per_fish = 5000\n")
    lines = "".join(f"{2010 + at},50,0,0,{fish}\n" for at, fish in enumerate(CATCHES))
    (tmp_path / "tables" / "angling.csv").write_text(
        "year,small_kept,small_released,large_kept,large_released\n" + lines
    )
    return tmp_path


@pytest.fixture
def project(folder):
    with closing(Project(load_settings(folder / "runcast.toml"))) as project:
        yield project


def save(*rates):
    result = runcast("assess", "angling", "tables", "--save", "river", *(f"--rate={rate}" for rate in rates))
    assert result.exit_code == 0
    return result.stderr


def advice(*options):
    return json.loads(runcast("advise", "--stock", "river", "--size-class", "large", "--json", *options).stdout)


def forecast(project, query=""):
    return create_app(project).test_client().get(f"/api/v1/stocks/river/forecast?size_class=large{query}").json


def send(folder, text):
    (folder / "annual.csv").write_text(text)
    return runcast("import", "annual.csv", "--stock", "river")


def test_a_wide_range_of_rates_gives_more_cautious_advice_and_says_why(folder):
    save(0.29, 0.31)
    narrow = advice()
    assert "common to all years, with a median CV of 46%" in save(0.1, 0.5)
    wide = advice()
    assert wide["max_additional_harvest"] < 0.7 * narrow["max_additional_harvest"]
    assert wide["max_if_exact"] == narrow["max_if_exact"]
    assert (
        f"46% (CV) in the annual figures. If they were exact, the advice would be {wide['max_if_exact']}"
        in wide["summary"]
    )
    assert [one["measures"][0]["recommended"] for one in (narrow, wide)] == ["Keep one", "Release only"]

    save(0.3)
    exact = advice()
    assert exact["max_additional_harvest"] == wide["max_if_exact"]
    assert "max_if_exact" not in exact and "cv" not in runcast("export", "annual").stdout


def test_the_common_error_widens_the_target_and_zones_and_cancels_against_last_year(project):
    save(0.3)
    exact = forecast(project)
    save(0.1, 0.5)
    wide = forecast(project)
    assert wide["quantiles"] == exact["quantiles"]
    assert wide["probabilities"]["exceeds_last_year"] == exact["probabilities"]["exceeds_last_year"]
    assert wide["probabilities"]["exceeds_target"] < exact["probabilities"]["exceeds_target"] - 0.05
    assert wide["zones"]["critical"] > exact["zones"]["critical"] + 0.05
    assert wide["target"]["assessment_cv"] == pytest.approx(0.46, abs=0.005)
    assert sum("more counts cannot reduce" in text for text in wide["warnings"]) == 1


def test_the_cap_is_on_the_run_that_may_truly_be_there(folder):
    (folder / "runcast.toml").write_text(SETTINGS.replace("season =", "max_removal_rate = 0.1\nseason ="))
    save(0.3)
    exact = advice()["removal_cap"]
    save(0.1, 0.5)
    wide = advice()
    assert wide["removal_cap"]["run"] < 0.85 * exact["run"] and wide["max_if_exact"] == exact["within_cap"]


def test_a_closed_season_is_as_sure_as_its_figure(folder, project):
    send(folder, "year,large_returns,large_spawners\n" + "".join(f"{year},1300,1100\n" for year in range(2012, 2020)))
    assert forecast(project, "&as_of=2019-09-05")["probabilities"]["exceeds_target"] == 1
    send(folder, "year,large_spawners,cv\n2019,1100,0.1\n")
    closed = forecast(project, "&as_of=2019-09-05")
    assert closed["closed"] and closed["probabilities"]["exceeds_target"] == pytest.approx(0.83, abs=0.005)
    assert closed["last_five_seasons"]["target"]["seasons"][-1]["season"] == 2019


def test_errors_are_stored_exported_kept_through_a_blank_and_undone(folder):
    send(folder, "year,returns,cv,common_cv\n2019,900,0.2,0.3\n2020,1000,,0.3\n")
    exported = runcast("export", "annual").stdout
    assert exported.splitlines()[1:] == ["2019,all,returns,900,0.2,0.3", "2020,all,returns,1000,,0.3"]
    assert "2 unchanged" in send(folder, exported).stdout
    send(folder, "year,returns\n2019,950\n")
    assert "2019,all,returns,950,0.2,0.3" in runcast("export", "annual").stdout
    send(folder, "year,returns,cv,common_cv\n2019,950,0,0\n2020,1000,0,0\n")
    assert "cv" not in runcast("export", "annual").stdout
    runcast("undo", 3)
    assert "2019,all,returns,950,0.2,0.3" in runcast("export", "annual").stdout


def test_the_api_takes_a_range(project):
    secret = tokens.create(project.db, "biologist", "field", [], project.now())
    rows = [{"year": 2019, "returns": 1000, "common_lower": 500, "common_upper": 2000}]
    client, headers = create_app(project).test_client(), {"Authorization": f"Bearer {secret}"}
    assert client.post("/api/v1/stocks/river/counts", json=rows, headers=headers).status_code == 201
    assert "2019,all,returns,1000,0.365" in runcast("export", "annual").stdout


def test_python_takes_a_common_error():
    years = range(2010, 2020)
    days = [day for year in years for day in pd.date_range(f"{year}-07-01", periods=20)][:-10]
    counts = pd.DataFrame({"date": days, "count": [CATCHES[day.year - 2010] // 20 for day in days]})
    annual = pd.DataFrame({"year": years[:-1], "returns": [20 * (fish // 20) for fish in CATCHES[:-1]]})
    exact, wide = (
        library.forecast(counts, annual=table, target=450).to_dict()["probabilities"]
        for table in (annual, annual.assign(common_cv=0.3))
    )
    assert wide["exceeds_target"] < 0.9 < exact["exceeds_target"]
    assert wide["exceeds_last_year"] == exact["exceeds_last_year"]
