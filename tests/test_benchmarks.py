from dataclasses import astuple

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks import waiting
from benchmarks.accuracy import covariates, fit_constants, indices, preseason, runs
from benchmarks.accuracy.agency_methods import agency_forecasts
from benchmarks.accuracy.cases import Case, adults
from forecasts.stats.priors import FITTED
from tests.forecasts.rivers import run, without

COUNTS = run(np.random.default_rng(5).lognormal(7, 0.4, 15))


def test_the_agencies_regression_is_least_squares():
    from statsmodels.api import OLS, add_constant

    counts, totals = np.array([40, 90, 55, 130, 70.0]), np.array([400, 700, 610, 1150, 520.0])
    fit = OLS(np.log(totals), add_constant(np.log1p(counts))).fit()
    expected = fit.get_prediction([1, np.log1p(80)]).conf_int(obs=True, alpha=0.2)[0]
    assert agency_forecasts(counts, totals, 80)[2, [1, 5]] == pytest.approx(expected)


@pytest.mark.parametrize("track", ["weekly", "short"])
def test_the_fit_scores_the_same_forecasts_as_the_backtest(track):
    case = Case("simulated", track, adults(COUNTS, track == "weekly"))
    assert fit_constants.measure(case, FITTED)["ratio"] == pytest.approx(runs.measure(case)["ratio"], rel=0.01)


def test_the_accuracy_benchmark_takes_a_folder_of_count_files(tmp_path):
    assert "no .csv count file" in CliRunner().invoke(runs.main, [str(tmp_path)]).stderr
    COUNTS.rename(columns={"end": "date"})[["date", "count"]].to_csv(tmp_path / "brook.csv", index=False)
    result = CliRunner().invoke(runs.main, [str(tmp_path), "--track", "daily"])
    assert result.exit_code == 0 and "brook" in result.stdout and "coverage_80" in result.stdout


def test_a_season_whose_weir_was_pulled_early_is_not_scored():
    case = Case("simulated", "daily", adults(without(COUNTS, "2013-07-21", "2013-12-31")))
    assert case.seasons == [2011, 2012, 2014, 2015]


def test_a_site_left_out_of_the_fit_does_not_shape_its_own_constants(monkeypatch):
    monkeypatch.setattr(fit_constants, "STEPS", 1)

    def fit(timing):
        other = Case("brook", "daily", adults(run(timing=timing, seed=2)), "brook")
        return fit_constants.fit([Case("river", "daily", adults(COUNTS), "river"), other])

    (steady, without_steady), (erratic, without_erratic) = fit(1), fit(9)
    assert without_steady["brook"] == without_erratic["brook"] and steady.timing_sd < erratic.timing_sd
    assert astuple(fit_constants.constants_at(fit_constants.steps_to(FITTED))) == pytest.approx(astuple(FITTED))


def test_ricker_beats_the_five_year_mean_on_each_table_with_spawners(shared):
    ratios = [preseason.compare(annual)["ricker"] for _, annual in preseason.with_spawners(shared("counts"))]
    assert len(ratios) == 3 and max(ratios) < 1


def test_flow_and_temperature_help_at_bonneville(shared):
    assert covariates.compare(shared("covariates") / "bonneville-spring-chinook.csv")["ratio"] < 0.97


def test_the_margaree_logbooks_improve_on_the_forecast_before_the_season(shared):
    counts, returns = next(rest for name, *rest in indices.indices(shared("counts")) if name == "Margaree, large")
    scores = indices.measure(counts, returns)
    assert scores["over_preseason"] < 0.8 and 0.7 <= scores["coverage_80"] <= 0.92


def test_the_check_of_waiting_sets_each_weeks_chance_against_the_next_weeks_advice():
    (season,) = waiting.seasons(Case("simulated", "daily", adults(COUNTS)), latest=1)
    returns, weeks = season.returns, season.weeks
    assert not any(changed or given > 0.05 for _, given, changed in list(waiting.changes(weeks, 20 * returns)))
    assert any(changed for *_, changed in waiting.changes(weeks, 0.8 * returns))
    assert waiting.clear_from(season, 20 * returns) == weeks[0].forecast.as_of
    assert waiting.reversals(["keep", "release", "keep", "keep", "release"]) == 1
