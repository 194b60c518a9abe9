import numpy as np
import pytest
from scipy import stats

from forecasts.core.distribution import REPORTED_LEVELS, REPORTED_Z
from forecasts.stats.grid import quantiles_from_density
from forecasts.stats.student_t import log_t_density

POINTS = np.linspace(-4, 6, 51)


def test_a_normal_prior_times_a_normal_likelihood_has_the_known_posterior():
    observed = np.array([[0.0], [3.0]])
    found = quantiles_from_density(POINTS, -(POINTS**2) / 2 - ((POINTS - observed) / 0.5) ** 2 / 2, REPORTED_Z)
    assert found == pytest.approx(stats.norm(0.8 * observed, np.sqrt(0.2)).ppf(REPORTED_LEVELS), abs=0.02)


def test_the_t_density_gives_the_t_quantiles():
    found = quantiles_from_density(POINTS, log_t_density((POINTS - 1) / 0.4, 4), REPORTED_Z)
    assert found == pytest.approx(stats.t(4, 1, 0.4).ppf(REPORTED_LEVELS), abs=0.02)
