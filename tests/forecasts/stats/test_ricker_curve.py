import numpy as np
import pytest
from scipy.special import ndtri

from forecasts.stats.ricker_curve import RickerFit

RNG = np.random.default_rng(3)
EGGS, RETURNS = RNG.uniform(1, 4, 19), RNG.lognormal(7.5, 0.4, 19)


def test_the_curve_gives_the_prediction_interval_of_least_squares():
    from statsmodels.api import OLS, add_constant

    oracle = OLS(np.log(RETURNS / EGGS), add_constant(EGGS)).fit().get_prediction([1, 3.5])
    ours = RickerFit.of(EGGS, RETURNS).log_returns(np.array([3.5])).quantiles(ndtri([0.1, 0.9]))[0]
    assert ours == pytest.approx(np.log(3.5) + oracle.conf_int(obs=True, alpha=0.2)[0])


def test_there_is_no_curve_through_four_pairs_or_one_parent_stock():
    assert RickerFit.of(EGGS[:5], np.r_[RETURNS[:4], np.nan]) is None
    assert RickerFit.of(np.full(19, 2.4), RETURNS) is None
