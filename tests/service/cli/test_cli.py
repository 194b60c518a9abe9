import json
import re
from pathlib import Path

import pytest
import requests
from click.testing import CliRunner

from service.cli import main
from service.server.app import create_app
from tests.projects import make_project, running, send, simulated_counts


def runcast(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


@pytest.fixture
def counts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("counts.csv").write_text(simulated_counts())
    return "counts.csv"


def test_forecast_answers_in_words_with_no_set_up(counts):
    output = runcast("forecast", counts, "--target", 900).stdout
    assert re.match(r"The 2024 run is forecast at about [\d,]+ salmon, with an 80% chance of", output)
    assert "The chance of meeting the target for salmon (900 returns)" in output
    assert [path.name for path in Path().iterdir()] == [counts]


def test_forecast_and_the_endpoint_give_the_same_answer(counts, tmp_path):
    project = make_project(tmp_path / "service", "[stocks.river.sites.fence]\n[stocks.river.targets]\nall = 900")
    send(project, Path(counts).read_text())
    served = create_app(project).test_client().get("/api/v1/stocks/river/forecast?as_of=2024-07-01").json
    printed = json.loads(runcast("forecast", counts, "--target", 900, "--as-of", "2024-07-01", "--json").stdout)
    assert printed == served | {"stock": "counts"}


def test_init_writes_settings_that_work_and_never_overwrites(counts):
    assert runcast("init").exit_code == 0
    assert "1,333 counts added" in runcast("import", counts, "--stock", "my-river").stdout
    assert "The 2024 run" in runcast("update").stdout
    assert re.fullmatch(r"rc_\S{43}\n", runcast("token", "create", "crew", "--role", "field").stdout)
    assert "counts.csv" in runcast("imports").stdout
    assert runcast("undo", 1).exit_code == 0
    assert "already exists" in runcast("init").stderr


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["update"], "runcast init"),
        (["forecast", "counts.csv", "--size-class", "huge"], "all"),
        (["forecast", "counts.csv", "--as-of", "2010-07-01"], "needs data from a season before 2010"),
        (["forecast", "counts.csv", "--as-of", "0001-01-01"], "1800"),
        (["forecast", "counts.csv", "--target", "nan"], "--target"),
        (["forecast", "counts.csv", "--period", "summer"], "MM-DD"),
        (["forecast", "nowhere.csv"], "does not exist"),
    ],
)
def test_bad_input_gives_one_message_and_no_traceback(counts, arguments, remedy):
    result = runcast(*arguments)
    assert isinstance(result.exception, SystemExit)
    assert (result.exit_code != 0, result.stdout) == (True, "")
    assert remedy in result.stderr


def test_the_demo_serves_both_rivers_part_way_through_a_season_as_simulated(tmp_path):
    with running(tmp_path, "demo") as address:
        stocks = requests.get(f"{address}/api/v1/stocks").json()["stocks"]
        assert [[site["kind"] for site in stock["sites"]] for stock in stocks] == [
            ["fence"],
            ["trap", "fence", *["camp"] * 4],
        ]
        for stock in stocks:
            forecast = requests.get(f"{address}/api/v1/stocks/{stock['id']}/forecast?size_class=large").json()
            assert (forecast["simulated"], forecast["closed"], forecast["count_to_date"] > 0) == (True, False, True)
            assert "simulated" in forecast["warnings"][0]
            assert "ricker" in [model["name"] for model in forecast["models"]]
