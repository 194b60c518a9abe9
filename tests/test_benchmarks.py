import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks import accuracy, fit_constants
from benchmarks.accuracy_cases import Case, adults, agency_forecasts
from forecasts.stats.priors import FITTED
from tests.forecasts.rivers import run

COUNTS = run(np.random.default_rng(5).lognormal(7, 0.4, 13))


def test_the_agencies_regression_is_least_squares():
    from statsmodels.api import OLS, add_constant

    counts, totals = np.array([40, 90, 55, 130, 70.0]), np.array([400, 700, 610, 1150, 520.0])
    fit = OLS(np.log(totals), add_constant(np.log1p(counts))).fit()
    expected = fit.get_prediction([1, np.log1p(80)]).conf_int(obs=True, alpha=0.2)[0]
    assert agency_forecasts(counts, totals, 80)[2, [1, 5]] == pytest.approx(expected)


@pytest.mark.parametrize("track", ["weekly", "short"])
def test_the_fit_scores_the_same_forecasts_as_the_backtest(track):
    case = Case("simulated", track, adults(COUNTS, track == "weekly"))
    assert fit_constants.measure(case, FITTED)["ratio"] == pytest.approx(accuracy.measure(case)["ratio"], rel=0.01)


def test_the_accuracy_benchmark_takes_a_folder_of_count_files(tmp_path):
    assert "no .csv count file" in CliRunner().invoke(accuracy.main, [str(tmp_path)]).stderr
    COUNTS.rename(columns={"end": "date"})[["date", "count"]].to_csv(tmp_path / "brook.csv", index=False)
    result = CliRunner().invoke(accuracy.main, [str(tmp_path), "--track", "daily"])
    assert result.exit_code == 0 and "brook" in result.stdout and "coverage_80" in result.stdout
