import numpy as np
import pytest

from forecasts.stats.moments import Moments

RNG = np.random.default_rng(1)
VALUES = RNG.normal(size=(2, 3, 12, 4)) @ RNG.normal(size=(4, 4))  # day, copy, season, variable
EARLIER = np.tri(12, k=-1)


def test_the_moments_are_numpys_of_the_earlier_seasons():
    copies, seasons = np.array([1, 2, 1]), RNG.uniform(0.1, 1, 12)
    moments = Moments.of(VALUES, copies, EARLIER * seasons)
    past, weights = VALUES[1, :, :9].reshape(-1, 4), np.outer(copies, seasons[:9]).ravel()
    assert moments.mean[1, 9] == pytest.approx(np.average(past, 0, weights))
    assert moments.covariance[1, 9] == pytest.approx(np.cov(past.T, aweights=weights, ddof=0))
    assert moments.seasons[9] == pytest.approx(seasons[:9].sum() ** 2 / (seasons[:9] ** 2).sum())


def test_with_a_vague_prior_the_adjustment_is_least_squares():
    from statsmodels.api import OLS, add_constant

    values = VALUES[:, :1]
    moments = Moments.of(values, np.ones(1), EARLIER)
    adjusted = moments.given(values[:, 0, :, 2:], moments.ridge_slopes(2, 1e4))
    oracle = OLS(values[0, 0, :11, 1], add_constant(values[0, 0, :11, 2:])).fit()
    assert adjusted.mean[0, 11, 1] == pytest.approx(oracle.predict([1, *values[0, 0, 11, 2:]])[0])
    assert adjusted.covariance[0, 11, 1, 1] == pytest.approx(oracle.ssr / 11)
