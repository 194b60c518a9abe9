import re
import shlex
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner

from service.cli import main
from tests import ROOT

TWO_SITES = "date,site,count\n2024-07-01,Weir,30\n2024-07-01,Upper falls,4\n"
IMPORT = "import counts.csv --stock my-river"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("counts.csv").write_text(TWO_SITES)
    run("init")
    return tmp_path


def run(words, typed=None):
    return CliRunner().invoke(main, shlex.split(words), typed)


def sites(stock="my-river"):
    return tomllib.loads(Path("runcast.toml").read_text())["stocks"][stock]["sites"]


def test_without_a_terminal_it_names_the_flag_and_asks_nothing():
    refused = run(IMPORT, "y\n")
    assert "To create the sites 'Weir', 'Upper falls' in my-river, add --create." in refused.stderr
    assert (refused.exit_code, list(sites())) == (1, ["fence"])


def test_at_a_terminal_it_offers_and_asks_whether_they_see_the_same_fish(monkeypatch):
    monkeypatch.setattr("service.cli.data.import_file.has_terminal", lambda: True)
    assert (run(IMPORT, "n\n").exit_code, list(sites())) == (1, ["fence"])
    assert "2 counts added" in run(IMPORT, "y\nweir\n").stdout
    assert (list(sites()), sites()["upper-falls"]["upstream_of"]) == (["weir", "upper-falls"], "weir")


def test_a_dry_run_writes_nothing():
    assert "would give: 2 counts added" in run(f"{IMPORT} --create --dry-run").stdout
    assert list(sites()) == ["fence"]


def test_a_missing_stock_is_made_and_an_id_that_is_a_path_is_not():
    assert "is not a valid id" in run("import counts.csv --stock ../up --create").stderr
    assert run("import counts.csv --stock brook --create").exit_code == 0
    assert (list(sites("brook")), list(sites())) == (["weir", "upper-falls"], ["fence"])


def test_a_site_that_joins_a_counted_run_is_not_added_to_it_unasked():
    Path("old.csv").write_text("date,count\n2023-07-01,9\n")
    run("import old.csv --stock my-river")
    assert "not added to the run" in run(f"{IMPORT} --create").stderr
    assert [site.get("role") for site in sites().values()] == [None, "index", "index"]


@pytest.mark.parametrize("has_settings", [True, False])
def test_the_readmes_import_takes_the_allier(shared, folder, tmp_path_factory, monkeypatch, has_settings):
    monkeypatch.chdir(folder if has_settings else tmp_path_factory.mktemp("bare"))
    Path("counts.csv").write_bytes(shared("counts/allier-vichy.csv").read_bytes())
    assert run(re.search(r"^runcast (import [^#\n]*)", (ROOT / "README.md").read_text("utf-8"), re.M)[1]).exit_code == 0
    assert "862" in run("update").stdout
