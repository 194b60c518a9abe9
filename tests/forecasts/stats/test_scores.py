import numpy as np
import pytest
from scipy import stats

from forecasts.core.distribution import LEVELS, REPORTED_LEVELS, Z_GRID, Distribution
from forecasts.stats.scores import reported_quantiles, retrospective_skill, weighted_interval_score


def test_the_score_of_a_point_forecast_is_its_absolute_error():
    assert weighted_interval_score(np.full(7, 3.0), np.array([1.0, 3.5])) == pytest.approx([2, 0.5])


def test_the_true_distribution_scores_best():
    draws, z = stats.norm.ppf(np.arange(0.5, 999) / 999), stats.norm.ppf(REPORTED_LEVELS)
    true, *others = (weighted_interval_score(q, draws).mean() for q in (z, 0.8 * z, 1.2 * z, z + 0.2))
    assert true < min(others)


def test_a_distribution_gives_back_its_quantiles_and_chances():
    oracle = stats.lognorm(0.4, scale=1000)
    ours = Distribution(oracle.ppf(LEVELS))
    assert list(ours.quantiles().values()) == pytest.approx(oracle.ppf(REPORTED_LEVELS), rel=1e-3)
    assert reported_quantiles(ours.values, Z_GRID) == pytest.approx(list(ours.quantiles().values()))
    assert [ours.exceeds(fish) for fish in (0, 700, 1800, 1e6)] == pytest.approx(
        oracle.sf([0, 700, 1800, 1e6]), abs=1e-3
    )


def test_a_record_counts_the_seasons_that_the_range_held():
    quantiles = np.log1p(np.tile([50.0, 80, 90, 100, 110, 120, 200], (5, 1)))
    found = retrospective_skill(quantiles, np.array([100, 125, 250, 80, np.nan]))
    assert (found.seasons, found.coverage_80, found.coverage_95) == (4, 0.5, 0.75)
    assert found.typical_error == pytest.approx((0.2 + 0.6 + 0.25) / 4)


def test_the_score_is_the_weighted_interval_score_of_bracher_et_al():
    quantiles, observed = np.array([1.0, 2, 2.5, 3, 4, 6, 9]), np.array([0, 2.2, 3, 5, 12])
    total = np.abs(observed - 3) / 2
    for alpha, low, high in [(0.05, 1, 9), (0.2, 2, 6), (0.5, 2.5, 4)]:
        interval_score = high - low + 2 / alpha * ((low - observed).clip(0) + (observed - high).clip(0))
        total += alpha / 2 * interval_score
    assert weighted_interval_score(quantiles, observed) == pytest.approx(total / 3.5)
