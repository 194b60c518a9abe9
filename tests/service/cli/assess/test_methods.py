import io
import json

import numpy as np
import pandas as pd
import pytest

from forecasts.assessment.base.prerequisites import supported_methods
from jobs.rivers.folder import example_names
from tests.forecasts.assessment.rivers import example, runcast

SHOWCASE = {
    "fence": "nepisiguit",
    "angling": "restigouche",
    "mark-recapture": "restigouche",
    "abundance": "big-salmon",
    "requirement": "grand",
    "stock-recruit": "nepisiguit",
    "outlook": "restigouche",
    "juveniles": "sfa19",
    "trend": "sfa19",
    "compare": "restigouche",
}
SUPPORTED = [
    (method, name) for name in example_names() for method in supported_methods(example(name)) if method in SHOWCASE
]


def printed_by(*arguments):
    result = runcast("assess", *arguments)
    if result.exit_code and ".[assess]" in result.stderr:
        pytest.importorskip("numpyro", reason="this needs the assess extra")
    return result.stdout


@pytest.mark.parametrize(("method", "river"), SUPPORTED)
def test_every_supported_method_prints_finite_rows_with_names_of_their_own(method, river):
    rows = pd.read_csv(io.StringIO(printed_by(method, river, "--csv")))
    assert ",".join(rows) == "quantity,year,size_class,estimate,se,lower,upper"
    assert len(rows) and np.isfinite(rows.estimate).all()
    assert not rows.duplicated(["quantity", "year", "size_class"]).any()
    assert not ((rows.lower > rows.estimate) | (rows.upper < rows.estimate)).any()


@pytest.mark.parametrize(("method", "river"), SHOWCASE.items())
def test_every_method_prints_tables_that_fit_and_draws_its_figure(method, river, tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    printed = printed_by(method, river, "--plot", tmp_path / "figure.svg")
    title = f"{example(river).name}: {method}"
    assert printed.startswith(title) and "…" not in printed
    assert title in (tmp_path / "figure.svg").read_text(encoding="utf-8")


def test_json_holds_the_estimates_and_the_warnings_and_repeats_exactly():
    first, second = (runcast("assess", "stock-recruit", "nepisiguit", "--json") for _ in range(2))
    document = json.loads(first.stdout)
    assert first.stdout == second.stdout and not first.stderr
    assert document["estimates"][0] == {
        "quantity": "pairs",
        "year": None,
        "size_class": "small",
        "estimate": 8,
    } | dict.fromkeys(["se", "lower", "upper"])
    assert any("fence_adjusted.csv" in warning for warning in document["warnings"])


def test_an_unsupported_method_says_what_is_missing_and_what_would_work():
    result = runcast("assess", "angling", "nepisiguit", "--csv")
    assert (result.exit_code, result.stdout) == (1, "")
    assert (
        "lacks exploitation_rate under [angling]. Its data support these methods: fence, requirement" in result.stderr
    )


def test_a_rate_or_a_habitat_can_be_given_as_an_option():
    assert (
        "returns,1993,small,1480,,1110,2220"
        in runcast("assess", "angling", "nepisiguit", "--rate", 0.5, "--rate", 0.25, "--csv").stdout
    )
    assert (
        "egg_requirement,,all,2400000," in runcast("assess", "requirement", "clyburn", "--habitat", 1e6, "--csv").stdout
    )


@pytest.mark.parametrize(
    "options", ["--csv --json", "--plot figure.doc", "--rate nan", "--rate 40", "--save-from 1990", "--encoding nope"]
)
def test_wrong_options_are_refused(options):
    result = runcast("assess", "angling", "grand", *options.split())
    assert result.exit_code and not result.stdout and options.split()[0][2:] in result.stderr


def test_an_example_is_listed_copied_and_run(tmp_path):
    assert "clyburn      trend" in runcast("assess", "examples").stdout
    runcast("assess", "copy", "clyburn", tmp_path / "mine")
    assert runcast("assess", "trend", tmp_path / "mine").stdout == runcast("assess", "trend", "clyburn").stdout != ""


def test_users_names_stay_text(tmp_path):
    (tmp_path / "river.toml").write_text('name = "[/red] $\\\\x{$ \\u001b[2J"', encoding="utf-8")
    (tmp_path / "spawner_counts.csv").write_text("year,method,small,large\n2020,[/b] $_$,1,2\n", encoding="utf-8")
    printed = runcast("assess", "compare", tmp_path, "--plot", tmp_path / "figure.png").stdout
    assert "[/red]" in printed and "[/b] $_$ survey" in printed and "\x1b" not in printed
