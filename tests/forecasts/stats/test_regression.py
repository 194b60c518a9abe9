import numpy as np
import pytest
from scipy import stats
from statsmodels.api import OLS, add_constant
from statsmodels.tsa.api import UnobservedComponents

from forecasts.stats import regression
from forecasts.stats.level import BREAK_VAR, DIFFUSE_PRIOR_VAR, STEADY_STATE_YEARS, TREND_VAR, LevelProcess
from forecasts.stats.regression import NOMINAL_NOISE_SD, RegressionPrior, level_innovations, regress
from forecasts.stats.student_t import StudentT

YEARS = np.r_[2000:2008, 2010:2016]
RNG = np.random.default_rng(1)
X = RNG.normal(size=(1, len(YEARS), 2))
Y = X @ [0.5, -1] + RNG.normal(5, 0.3, len(YEARS))
DRIFTING = 7 + RNG.normal(0, 0.25, len(YEARS)).cumsum() + RNG.normal(0, 0.2, len(YEARS))
NO_PREDICTORS = np.zeros((1, len(YEARS), 0))


@pytest.fixture
def equal_weights(monkeypatch):
    """The oracles do not discount outliers."""
    monkeypatch.setattr(regression, "ROBUST_SCALE", np.inf)


def kalman_filter(years, y, process, obs_var=0, step_in=2100):
    """statsmodels' one-step forecasts and their variances, for a trend, an AR(1), a step and noise of variance 1."""
    every_year, rows = np.arange(years[0], years[-1] + 1), years - years[0]
    series, noise = np.full(len(every_year), np.nan), np.ones(len(every_year))
    series[rows], noise[rows] = y - y[0], 1 + obs_var
    model = UnobservedComponents(
        series, "deterministic trend", autoregressive=1, exog=1.0 * (every_year >= step_in), mle_regression=False
    )
    size, correlation = process.signal_to_noise, np.exp(-1 / process.timescale_years)
    model.update([1, size * (1 - correlation**2), correlation])
    model["obs_cov"] = noise[None, None]
    model.ssm.initialize_known(np.zeros(4), np.diag([DIFFUSE_PRIOR_VAR, size * TREND_VAR, size, BREAK_VAR]))
    filtered = model.ssm.filter()
    return y[0] + filtered.forecasts[0, rows], filtered.forecasts_error_cov[0, 0, rows]


@pytest.mark.parametrize("process", [LevelProcess(0.1, 10), LevelProcess(4.35, 3.67)])
@pytest.mark.parametrize("breaks", [(), (2006,)])
def test_the_moving_level_is_statsmodels_kalman_filter(process, breaks):
    obs_var = np.where(YEARS % 3, 0, 0.2)
    ours = level_innovations(YEARS, DRIFTING[None], NO_PREDICTORS, (process,), obs_var, breaks)
    level, variance = kalman_filter(YEARS, DRIFTING, process, obs_var / NOMINAL_NOISE_SD**2, *breaks)
    assert ours.level[0, 0] == pytest.approx(level, abs=1e-8)
    assert ours.variance[0] + ours.obs_var == pytest.approx(variance)


def test_levels_are_averaged_by_the_likelihood_of_statsmodels_filter(equal_weights):
    """The noise variance is integrated out numerically here, and in closed form by `regress`."""
    prior, noise_var = RegressionPrior(scale=0.3, prior_df=4), np.geomspace(1e-4, 10, 2000)
    evidence, locs, squared_scales = [], [], []
    for process in prior.levels:
        level, variance = kalman_filter(YEARS, DRIFTING, process)
        steady_state = kalman_filter(np.arange(STEADY_STATE_YEARS), np.zeros(STEADY_STATE_YEARS), process)[1][-1]
        density = stats.invgamma(4 / 2, scale=4 / 2 * 0.3**2 / steady_state).pdf(noise_var)
        likelihood = stats.norm.pdf(DRIFTING, level, np.sqrt(np.outer(noise_var, variance)))[:, 1:-1].prod(axis=1)
        evidence.append(np.trapezoid(density * likelihood, noise_var))
        mean_precision = np.trapezoid(density * likelihood / noise_var, noise_var) / evidence[-1]
        locs.append(level[-1])
        squared_scales.append(variance[-1] / mean_precision)
    weights = np.array(evidence) / sum(evidence)
    loc = weights @ locs
    assert weights.max() < 0.8 and np.ptp(locs) > 0.05  # so the weights matter

    fit = regress(YEARS, DRIFTING[None], None, prior)
    assert fit.loc[0, -1] == pytest.approx(loc, abs=1e-6)
    assert fit.scale[0, -1] ** 2 == pytest.approx(weights @ (squared_scales + (locs - loc) ** 2), rel=1e-5)


def test_with_a_still_level_and_vague_priors_it_is_least_squares(equal_weights):
    fit = regress(YEARS, Y, X, RegressionPrior(0.3, 1e-9, [0, 0], [1e3, 1e3], (LevelProcess(1e-9, 1),)))
    oracle = OLS(Y[0, :-1], add_constant(X[0, :-1])).fit()
    expected = oracle.get_prediction([1, *X[0, -1]])
    assert fit.loc[0, -1] == pytest.approx(expected.predicted_mean[0], abs=1e-3)
    assert fit.scale[0, -1] ** 2 * fit.df[0, -1] == pytest.approx(expected.se_obs[0] ** 2 * oracle.df_resid, rel=1e-3)


def test_a_wild_season_is_discounted(request):
    def scale():
        wild = Y + 20 * (YEARS == 2013)
        return regress(YEARS, wild, X, RegressionPrior(0.3, 4, [0.5, -1], [1, 1])).scale[0, -1]

    robust = scale()
    request.getfixturevalue("equal_weights")
    assert robust < scale() / 3


def test_each_season_is_forecast_from_the_earlier_ones_alone():
    prior = RegressionPrior(0.3, 4, [0, 0], [1, 1])
    whole, cut = regress(YEARS, Y, X, prior), regress(YEARS[:9], np.c_[Y[:, :8], np.nan], X[:, :9], prior)
    assert (cut.loc[0, -1], cut.scale[0, -1]) == pytest.approx((whole.loc[0, 8], whole.scale[0, 8]))


def test_an_unknown_season_is_the_same_as_none():
    kept = YEARS != 2005
    blank = regress(YEARS, np.where(kept, Y, np.nan), None, RegressionPrior(0.3))
    absent = regress(YEARS[kept], Y[:, kept], None, RegressionPrior(0.3))
    assert (blank.loc[0, -1], blank.scale[0, -1]) == pytest.approx((absent.loc[0, -1], absent.scale[0, -1]))


def test_quantiles_are_students():
    ours = StudentT(np.array([2.0]), np.array([0.5]), np.array([7])).quantiles(stats.norm.ppf([0.1, 0.975]))
    assert ours[0] == pytest.approx(stats.t(7, 2, 0.5).ppf([0.1, 0.975]))
