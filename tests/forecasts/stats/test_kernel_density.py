import numpy as np
import pytest
from scipy.special import ndtr

from forecasts.core.distribution import REPORTED_Z
from forecasts.stats.kernel_density import KernelDensity

RNG = np.random.default_rng(3)
EGGS, COUNTS = RNG.uniform(1, 4, 20), RNG.lognormal(7, 0.4, 20)
RETURNS = 2 * COUNTS * RNG.lognormal(0, 0.2, 20)


@pytest.mark.filterwarnings("ignore::FutureWarning")  # of random numbers, which fixed bandwidths do not use
@pytest.mark.parametrize("seasons", [8, 19])
def test_the_plain_form_is_statsmodels_conditional_density(seasons):
    from statsmodels.nonparametric.kernel_density import KDEMultivariateConditional

    past = np.c_[RETURNS, EGGS, COUNTS][:seasons]
    widths = past.std(axis=0, ddof=1) * seasons ** (-1 / 7)
    oracle = KDEMultivariateConditional(past[:, 0], past[:, 1:], "c", "cc", bw=widths)
    ours = KernelDensity.of(RETURNS[None], [EGGS[None], COUNTS[None]], 0.5).quantiles(REPORTED_Z)[0, seasons]
    below = [oracle.cdf([fish], [[EGGS[seasons], COUNTS[seasons]]]).item() for fish in ours]
    assert below == pytest.approx(ndtr(REPORTED_Z), abs=0.003)


def test_a_discount_favours_recent_seasons():
    weights = KernelDensity.of(RETURNS[None], [np.ones((1, 20))], 0.5, discount=0.5).weights[0, 3]
    assert weights[:4] == pytest.approx([1 / 7, 2 / 7, 4 / 7, 0])
