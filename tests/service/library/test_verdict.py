import pandas as pd
import pytest
from click.testing import CliRunner

from service.cli import main
from service.library.verdict import verdict
from tests.projects import simulated_counts


def scores(ensemble, held, seasons=20):
    """The five-year mean scores 0.2 in each season, and the first `held` are within the 80% range."""
    rows = [
        (2000 + n, "07-15", model, score, 10, n < held)
        for n in range(seasons)
        for model, score in (("ensemble", ensemble), ("five_year_mean", 0.2))
    ]
    return pd.DataFrame(rows, columns=["season", "date", "model", "quantile_score", "mape", "coverage_80"])


@pytest.mark.parametrize(
    ("table", "first", "last"),
    [
        (scores(0.1, 16), "better than the five-year mean on this river. It scored better in 20 of 20", "as it should"),
        (scores(0.3, 10), "worse than", "too seldom"),
        (scores(0.19, 20), "about as well as", "wider than they need to be"),
        (scores(0.1, 2, seasons=4), "too few seasons", "50% of the time."),
    ],
)
def test_the_verdict_follows_the_scores(table, first, last):
    assert first in verdict(table)[0] and last in verdict(table)[-1]


def test_the_command_gives_it_first_and_the_long_tables_on_request(tmp_path):
    (file := tmp_path / "counts.csv").write_text(simulated_counts(range(2014, 2024)))
    short, long = (
        CliRunner().invoke(main, ["backtest", str(file), "--dates", "07-15", *more]).stdout
        for more in ([], ["--tables"])
    )
    assert short.startswith("The forecast did") and long.startswith(short.splitlines()[0])
    assert "five_year_mean" in long and "five_year_mean" not in short
