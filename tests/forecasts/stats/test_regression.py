import numpy as np
import pytest
from scipy import stats

from forecasts.stats import regression
from forecasts.stats.regression import RegressionPrior, regress

YEARS = np.r_[2000:2008, 2010:2016]
RNG = np.random.default_rng(1)
X = RNG.normal(size=(1, len(YEARS), 2))
Y = X @ [0.5, -1] + RNG.normal(5, 0.3, len(YEARS))


@pytest.fixture(autouse=True)
def no_outliers(monkeypatch):
    monkeypatch.setattr(regression, "OUTLIER", np.inf)


def test_with_a_still_level_and_vague_priors_it_is_least_squares():
    from statsmodels.api import OLS, add_constant

    fit = regress(YEARS, Y, X, RegressionPrior(0.3, 1e-9, [0, 0], [1e3, 1e3], ((1e-9, 1, 1),)))
    oracle = OLS(Y[0, :-1], add_constant(X[0, :-1])).fit()
    expected = oracle.get_prediction([1, *X[0, -1]])
    assert fit.centre[0, -1] == pytest.approx(expected.predicted_mean[0], abs=1e-3)
    assert fit.scale[0, -1] ** 2 * fit.df[0, -1] == pytest.approx(expected.se_obs[0] ** 2 * oracle.df_resid, rel=1e-3)


def test_each_season_is_forecast_from_those_above_it_alone():
    prior = RegressionPrior(0.3, 4, [0, 0], [1, 1])
    whole, cut = regress(YEARS, Y, X, prior), regress(YEARS[:9], np.c_[Y[:, :8], np.nan], X[:, :9], prior)
    assert (cut.centre[0, -1], cut.scale[0, -1]) == pytest.approx((whole.centre[0, 8], whole.scale[0, 8]))


def test_an_unknown_season_is_the_same_as_none():
    kept = YEARS != 2005
    blank, absent = (
        regress(YEARS, np.where(kept, Y, np.nan), None, RegressionPrior(0.3)),
        regress(YEARS[kept], Y[:, kept], None, RegressionPrior(0.3)),
    )
    assert (blank.centre[0, -1], blank.scale[0, -1]) == pytest.approx((absent.centre[0, -1], absent.scale[0, -1]))


def test_quantiles_are_students():
    ours = regression.StudentT(np.array([2.0]), np.array([0.5]), np.array([7])).quantiles(stats.norm.ppf([0.1, 0.975]))
    assert ours[0] == pytest.approx(stats.t(7, 2, 0.5).ppf([0.1, 0.975]))
