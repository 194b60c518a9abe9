import numpy as np
import pytest
from scipy.stats import norm

from forecasts.seasons.daily import DailyCounts

DAYS = np.arange(120)


def bell(peak=60, sd=11):
    return np.round(10_000 * norm.pdf(DAYS, peak, sd))


def counts(*seasons):
    fish = np.array([*seasons, bell()])
    return DailyCounts.unfilled("fence", fish, fish, 1)


def test_a_weir_pulled_in_mid_run_missed_the_rest():
    site = counts(bell() * (DAYS <= 66), *[bell()] * 15)
    assert site.share_missed[0] == pytest.approx(norm.sf(66.5, 60, 11), abs=0.01)
    assert site.share_missed[1:] == pytest.approx(0)


def test_an_early_run_that_tailed_off_missed_nothing():
    assert counts(bell(peak=35), *[bell()] * 15).share_missed[0] < 0.005


def test_a_season_that_always_ends_on_the_same_date_missed_nothing():
    site = counts(*[bell() * (DAYS <= 66)] * 5)
    assert site.ending_share[0] > 0.2 and site.share_missed == pytest.approx(0)


def test_one_early_fish_is_not_a_count_cut_short():
    assert counts(1.0 * (DAYS == 40), *[bell()] * 15).share_missed[0] == 0


def test_a_run_in_one_pulse_is_more_uneven_than_a_long_one():
    smooth, pulse, none = counts(bell(), 500.0 * (DAYS == 1), 0 * bell()).unevenness[:3]
    assert (smooth, pulse, none) == pytest.approx((0.5, 2, 0), abs=0.02)
