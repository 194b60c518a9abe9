from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import norm

from forecasts.core.distribution import Z_GRID, Distribution
from forecasts.core.rounding import percent, round_fish
from forecasts.harvest.targets import ClassContribution, TargetForecast, class_correlation


def normal(mean, sd):
    return SimpleNamespace(distribution=Distribution(mean + sd * Z_GRID), models=(), past_returns={}, assessment_sd=0)


@pytest.mark.parametrize("classes", [2, 3])
def test_joined_normal_classes_have_the_variance_of_their_correlated_sum(classes):
    target = TargetForecast(
        "eggs", 0, {str(i): ClassContribution(normal(1000, 100), per_fish=2) for i in range(classes)}
    )
    sd = 200 * np.sqrt(classes + classes * (classes - 1) * 0.5)
    for z in (-2, -1, 0, 1, 2):
        assert target.distribution().exceeds(2000 * classes + z * sd) == pytest.approx(norm.sf(z), abs=0.005)


def test_a_rivers_past_moves_the_assumed_correlation():
    swings = {year: 100 + 50 * (year % 2) for year in range(31)}
    assert class_correlation([swings, swings]) == pytest.approx((30 + 5) / 40)
    assert class_correlation([swings, dict.fromkeys(swings, 7)]) == 0.5


def test_figures_are_rounded_to_what_is_known():
    assert [round_fish(1043.7, spread) for spread in (5000, 700, 40, 0)] == [1000, 1040, 1044, 1044]
    assert [percent(p) for p in (0, 0.004, 0.37, 0.999)] == [("<", 1), ("<", 1), ("", 37), (">", 99)]
    assert percent(1, settled=True) == ("", 100)
