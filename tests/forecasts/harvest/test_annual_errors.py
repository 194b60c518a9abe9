"""The error of the annual figures, in the fits and in the comparison with a target. The rivers are simulated."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

from benchmarks import assessment_error
from forecasts import Evidence, InputError, forecast
from forecasts.core.distribution import Z_GRID, Distribution
from forecasts.core.evidence import COUNT_COLUMNS, empty
from forecasts.core.lognormal import log_sd
from forecasts.harvest.removals import Removals
from forecasts.harvest.targets import ClassContribution, TargetForecast, known
from forecasts.harvest.waiting import WeekAhead

RETURNS = [1000, 1100, 950, 1020, 980, 1080, 940, 1010, 990, 1050]


def run(returns=RETURNS, **errors):
    annual = pd.DataFrame({"year": range(2010, 2020), "size_class": "all", "quantity": "returns", "value": returns})
    return forecast(Evidence(empty(COUNT_COLUMNS), annual.assign(**errors)))


def test_a_poorly_known_season_weighs_less():
    odd = [*RETURNS[:-1], 2500]
    usual, believed, doubted = (one.distribution.median for one in (run(), run(odd), run(odd, cv=[0] * 9 + [1.0])))
    assert abs(doubted - usual) < 0.4 * (believed - usual)


def test_an_error_that_every_season_has_leaves_the_run_as_it_was():
    stated = run(cv=0.3, common_cv=0.4)
    assert stated.distribution.values == pytest.approx(run().distribution.values)
    assert stated.assessment_sd == pytest.approx(log_sd(0.4))


def test_the_common_error_of_an_older_method_only_lowers_its_seasons_weight():
    older = [3000] * 5 + RETURNS[5:]
    stated = run(older, common_cv=[0.8] * 5 + [None] * 5)
    assert stated.assessment_sd == 0
    assert stated.distribution.values != pytest.approx(run(older).distribution.values)


@pytest.mark.parametrize("target", [500, 800, 1500])
def test_a_common_error_adds_to_the_forecasts_variance(target):
    lognormal = replace(run(), distribution=Distribution(1000 * np.exp(0.3 * Z_GRID)), assessment_sd=0.4)
    level = TargetForecast("spawners", target, {"all": ClassContribution(lognormal, Removals(100))})
    assert level.chance() == pytest.approx(ndtr(np.log(1000 / (target + 100)) / 0.5), abs=0.004)


def test_removals_at_recent_rates_are_known_in_fish():
    part = ClassContribution(replace(run(), distribution=known(1000), assessment_sd=0.4), Removals(recent_rates=(0.3,)))
    low = TargetForecast("spawners", 0, {"all": part}).distribution().quantile(float(ndtr(-1)))
    assert low == pytest.approx(1000 * np.exp(-0.4) - 300, abs=1)


def test_another_week_does_not_narrow_the_common_error():
    week = WeekAhead(0.8, 0.6).of_result(Distribution(100 + 5 * Z_GRID), Distribution(100 + 3 * Z_GRID))
    assert (week.move_sd, week.move_sd**2 + week.spread**2) == pytest.approx((0.48, 1))


def test_a_percentage_is_no_cv():
    with pytest.raises(InputError, match=r"20% is 0\.2"):
        run(cv=20)


def test_the_stated_risk_holds_only_when_the_error_is_allowed_for():
    method = assessment_error.angling(0.1, 0.5)
    ignored, stated = (assessment_error.outcomes(method, 120, with_errors).mean() for with_errors in (False, True))
    assert stated["missed at 10%"] <= 0.1 < 0.17 < ignored["missed at 10%"]
    assert stated["missed at 25%"] < 0.3 < ignored["missed at 25%"]
