"""`assess --save` offers the stock the requirement, eggs per fish, release mortality and parr densities."""

from contextlib import closing

import pytest
from click.testing import CliRunner

from jobs.project import Project
from jobs.settings import load_settings
from service.cli import main
from tests.forecasts.assessment.rivers import runcast

SETTINGS = """# Our region
[stocks.river]  # the main stem
season = ["05-20", "11-10"]
{}
[stocks.river.sites.fence]
kind = "fence"
"""


@pytest.fixture
def settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = tmp_path / "runcast.toml"

    def write(lines=""):
        path.write_text(SETTINGS.format(lines), encoding="utf-8")
        return path

    return write


def save(*options, method=("fence", "nepisiguit")):
    return runcast("assess", *method, "--save", "river", *options)


def stock_in(path):
    return load_settings(path).stock("river")


def test_a_script_is_told_of_the_offers_and_no_setting_changes(settings):
    path = settings()
    before, result = path.read_bytes(), save()
    assert "The assessment has a target of 9,535,200 eggs" in result.stderr and "add --adopt" in result.stderr
    assert "Warning: The assessment uses a release mortality of 0.03, but the stock's advice uses 0.06" in result.stderr
    assert path.read_bytes() == before


def test_adopting_gives_advice_keeps_the_comments_and_is_recorded(settings):
    path = settings()
    assert save("--adopt").exit_code == 0
    stock = stock_in(path)
    assert (stock.targets.on, stock.targets.by_class) == ("eggs", {"all": 9_535_200})
    assert (stock.eggs_per_fish, stock.release_mortality) == ({"small": 418.88, "large": 6997.76}, 0.03)
    assert path.read_text().startswith("# Our region\n[stocks.river]  # the main stem\n")
    assert "no target is set" not in runcast("advise", "--stock", "river", "--size-class", "large").stdout
    with closing(Project(load_settings(path))) as project:
        recorded = list(project.db["changes"].rows)
    assert len(recorded) == 2 and all(row["actor"] and row["stock"] == "river" for row in recorded)
    assert "The assessment has" not in (again := save().stderr) and "release mortality" not in again


def test_a_differing_figure_is_replaced_only_by_name(settings):
    path = settings(
        'release_mortality = 0.1\neggs_per_fish = { large = 5000 }\ntargets = { on = "spawners", all = 900 }'
    )
    before, result = path.read_bytes(), save("--adopt")
    assert path.read_bytes() == before
    assert all(f"--overwrite {name}" in result.stderr for name in ("targets", "eggs_per_fish", "release_mortality"))
    assert "It had 900 spawners" in save("--overwrite", "targets").stderr
    stock = stock_in(path)
    assert stock.targets.by_class == {"small": 690, "large": 1363}  # as in DFO Res. Doc. 94/3
    assert (stock.eggs_per_fish, stock.release_mortality) == ({"large": 5000}, 0.1)


def test_a_terminal_is_asked_and_enter_overwrites_nothing(settings, monkeypatch):
    monkeypatch.setattr("service.cli.assess.options.has_terminal", lambda: True)
    path = settings("release_mortality = 0.1")
    arguments = ["assess", "angling", "restigouche", "--save", "river"]
    result = CliRunner().invoke(main, arguments, input="\nn\n\n\n", catch_exceptions=False)
    stock = stock_in(path)
    assert "Give the stock a target of 2,600 small and 12,200 large spawners? It has none. [Y/n]" in result.stderr
    assert (stock.targets.by_class, stock.eggs_per_fish) == ({"small": 2600, "large": 12200}, {})
    assert stock.release_mortality == 0.1
    assert ",parr," in runcast("export", "annual").stdout


def test_a_new_unit_for_the_target_leaves_the_other_levels_in_theirs(settings):
    path = settings(
        "reference_points = { limit = { all = 900 } }\nearlier = [{ until = 1990, targets = { all = 800 } }]"
    )
    save("--adopt")
    stock = stock_in(path)
    assert stock.targets.on == "eggs"
    assert (stock.rules.points["limit"].on, stock.rules_in(1990).targets.on) == ("returns", "returns")


def test_stored_parr_densities_stand_until_they_are_overwritten(settings):
    (settings().parent / "parr.csv").write_text("year,parr\n1990,99\n")
    runcast("import", "parr.csv", "--stock", "river")
    result = save("--adopt", method=("angling", "restigouche"))
    exported = runcast("export", "annual").stdout
    assert "age-1 parr for 1990. The stock has different densities" in result.stderr
    assert "1990,all,parr,99" in exported and "1991,all,parr," in exported
    save("--overwrite", "parr", method=("angling", "restigouche"))
    assert "1990,all,parr,99" not in runcast("export", "annual").stdout


def test_an_offer_that_the_settings_refuse_fails_the_command_and_loses_nothing_else(settings):
    path = settings('targets = { on = "spawners", large = 500 }\nreference_points = { ceiling = { large = 600 } }')
    result = save("--adopt", "--overwrite", "targets")
    assert result.exit_code == 1 and "could not be given a target" in result.stderr
    assert (stock_in(path).targets.by_class, stock_in(path).release_mortality) == ({"large": 500}, 0.03)


def test_adopting_needs_a_stock():
    assert "--adopt needs --save" in runcast("assess", "fence", "nepisiguit", "--adopt").stderr
