import io
import json
import re
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from forecasts.assessment import assess_compare, assess_requirement, assess_trend
from forecasts.core.messages import InputError, NotEnoughData
from jobs.project import Project
from jobs.rivers.folder import copy_example, load_river
from jobs.settings import load_settings
from tests import DOCS
from tests.forecasts.assessment.abundance.fits import fitted
from tests.forecasts.assessment.rivers import example, runcast, value, warned

WITHOUT_EXTRA = "import sys; sys.modules['jax'] = sys.modules['numpyro'] = None; from service.cli import main; main()"


def python(*arguments):
    return subprocess.run([sys.executable, "-c", *arguments], capture_output=True, text=True, encoding="utf-8")


def middle_with(tmp_path, text):
    copy_example("middle", tmp_path / "mine")
    with (tmp_path / "mine" / "river.toml").open("a", encoding="utf-8") as file:
        file.write(f"\n[abundance.variants.mine]\n{text}\n")
    return tmp_path / "mine"


@pytest.mark.parametrize(("river", "years"), [("stewiacke", 37), ("big-salmon", 39), ("middle", 26), ("baddeck", 26)])
def test_csv_has_returns_and_spawners_by_year_and_size_with_their_limits(river, years):
    rows = pd.read_csv(io.StringIO(runcast("assess", "abundance", river, "--csv").stdout))
    rows = rows[rows.quantity.isin(["returns", "spawners"])]
    assert rows.groupby(["quantity", "size_class"]).year.nunique().tolist() == [years] * 6
    assert ((rows.lower > 0) & (rows.lower < rows.estimate) & (rows.estimate < rows.upper) & (rows.se > 0)).all()


def test_the_north_is_called_unsound_in_every_output(tmp_path):
    table = runcast("assess", "abundance", "north", "--plot", tmp_path / "north.svg")
    as_csv, as_json = (runcast("assess", "abundance", "north", each) for each in ("--csv", "--json"))
    assert all("not sound" in each.stderr and "near 1" in each.stderr for each in (table, as_csv, as_json))
    assert "not sound" in table.stdout.splitlines()[1] and "\nsound,,all,0," in as_csv.stdout
    document = json.loads(as_json.stdout)
    assert document["sound"] is False and "not sound" in document["warnings"][0]
    assert "NOT SOUND" in (tmp_path / "north.svg").read_text(encoding="utf-8")


def test_a_sound_fit_is_saved_and_an_unsound_one_is_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("runcast.toml").write_text('[stocks.river.sites.fence]\nkind = "fence"\n', encoding="utf-8")
    refused, saved = (runcast("assess", "abundance", name, "--csv", "--save", "river") for name in ("north", "middle"))
    assert (refused.exit_code, refused.stdout) == (1, "") and "cannot be saved" in refused.stderr
    assert "Saved 1983-2008 to river" in saved.stderr
    with closing(Project(load_settings(tmp_path / "runcast.toml"))) as project:
        assert [(each["method"], each["source"]) for each in project.db["imports"].rows] == [
            ("abundance", "Middle River")
        ]


def test_the_later_methods_build_on_a_sound_fit_only():
    spawners = value(fitted("middle"), "spawners", year=2008)
    assert value(assess_requirement(example("middle"), source="abundance"), "spawners", year=2008) == spawners
    assert value(assess_compare(example("middle")), "spawners:abundance", year=2008) == spawners
    assert value(assess_trend(example("stewiacke")), "total_decline_percent:20 years", year=2001) > 99
    assert warned(assess_compare(example("north")), "The abundance method is left out. This fit is not sound")
    with pytest.raises(NotEnoughData, match="not sound"):
        assess_trend(example("north"), source="abundance")


def test_the_sensitivity_table_has_every_variant_and_a_figure(tmp_path):
    printed = runcast("assess", "abundance", "big-salmon", "--sensitivity", "--plot", tmp_path / "all.svg").stdout
    drawn = (tmp_path / "all.svg").read_text(encoding="utf-8")
    assert all(f"model-{number} " in printed and f"model-{number}" in drawn for number in range(1, 6))


def test_the_posterior_prints_its_diagnostics_and_draws_every_panel(tmp_path):
    arguments = ("--posterior", "--effective-draws", 200, "--plot", tmp_path / "fit.svg")
    result = runcast("assess", "abundance", "baddeck", *arguments)
    assert all(words in result.stdout for words in ("R-hat", "effective draws", "divergences", "posterior medians"))
    drawn = (tmp_path / "fit.svg").read_text(encoding="utf-8")
    assert all(words in drawn for words in ("Decline between", "chance of falling", "Angling catch", "Marked fish"))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--variant model-9", "are: marginal, year-effects"),
        ("--sensitivity --posterior", "cannot be combined"),
        ("--sensitivity --save river", "cannot be combined"),
        ("--effective-draws 500", "needs --posterior"),
    ],
)
def test_wrong_options_are_refused(options, words):
    result = runcast("assess", "abundance", "middle", *options.split())
    assert (result.exit_code, result.stdout) == (1, "") and words in result.stderr


def test_a_variant_keeps_whatever_it_does_not_change(tmp_path):
    model = load_river(middle_with(tmp_path, "parameters.q_dive = 0.5\nage1.weight = 2")).settings.abundance
    mine = model.variants["mine"]
    assert (mine.parameters, mine.age1.curve, mine.age1.weight) == ({"sigma_dive": 0.1, "q_dive": 0.5}, "flat", 2)
    assert model.age1.weight == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "parameters.q_diver = 0.5",
            "abundance.variants.mine.parameters.q_diver is not a setting. Did you mean 'q_dive'?",
        ),
        ("parameters.q_dive = 'free'", "q_dive must be a number or 'estimate' or a table"),
        ("parameters.q_dive = { mean = 0.5, sd = 0 }", "q_dive.sd must be a number above zero"),
        ("age0.zeros = { last = 0.1 }", "Each key of abundance.variants.mine.age0.zeros must be a year"),
        ("dive.weight = -1", "dive.weight must be a number, zero or more"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, text, words):
    with pytest.raises(InputError, match=re.escape(words)):
        load_river(middle_with(tmp_path, text))


def test_the_settings_in_the_manual_work_as_printed(tmp_path):
    manual = (DOCS / "reference" / "river-folders.md").read_text(encoding="utf-8")
    settings = re.findall("```toml\n(.*?)```", manual.partition("## The abundance model")[2], re.S)
    copy_example("middle", tmp_path / "mine")
    (tmp_path / "mine" / "river.toml").write_text("".join(settings), encoding="utf-8")
    document = json.loads(runcast("assess", "abundance", tmp_path / "mine", "--sensitivity", "--json").stdout)
    assert [row["estimate"] for row in document["estimates"] if row["quantity"].startswith("sound")] == [1, 1]


def test_without_the_extra_the_command_says_how_to_install_it_and_the_others_work():
    refused = python(WITHOUT_EXTRA, "assess", "abundance", "middle")
    assert (refused.returncode, refused.stdout) == (1, "")
    assert 'pip install ".[assess]"' in refused.stderr and "Traceback" not in refused.stderr
    compared = python(WITHOUT_EXTRA, "assess", "compare", "middle", "--csv")
    assert "spawners:reported" in compared.stdout and "The abundance method is left out" in compared.stderr


def test_nothing_else_imports_jax():
    script = """
import sys, forecasts, forecasts.assessment, service.server.app, service.figures.assessment
from service.cli import main
for arguments in ("--help", "assess abundance --help", "assess examples", "assess trend middle"):
    main(arguments.split(), standalone_mode=False)
print(sorted({name.split(".")[0] for name in sys.modules} & {"jax", "jaxlib", "numpyro"}))
"""
    assert python(script).stdout.splitlines()[-1] == "[]"


def test_a_new_process_prints_the_same_figures():
    printed = python("from service.cli import main; main()", "assess", "abundance", "baddeck", "--csv").stdout
    assert printed.splitlines() == runcast("assess", "abundance", "baddeck", "--csv").stdout.splitlines()
    assert pd.read_csv(io.StringIO(printed)).estimate[0] == approx(fitted("baddeck").estimates.estimate[0])
