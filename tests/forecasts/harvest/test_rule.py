import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from forecasts.core.distribution import Distribution
from forecasts.harvest.plan import Quota, Step
from forecasts.harvest.replay import DecisionDay, fish_by_rule, outcomes, with_quotas
from forecasts.harvest.risk import HarvestRisk
from forecasts.harvest.targets import TargetForecast
from tests.forecasts.harvest.runs import harvest_risk, part, recommend

RAISE = (Step(500, 0.75),)


def quota(target=200, taken=0, steps=(), name="food", preseason=200):
    return Quota(name, "all", preseason, steps, target, taken)


def advised(mean, *quotas, sd=100):
    harvest_risks = with_quotas({"all": harvest_risk(mean, sd)}, quotas)
    return [(one.action, one.target) for one in recommend(quotas, harvest_risks, 0.25)]


@pytest.mark.parametrize("risk", [0.05, 0.25, 0.5])
def test_a_normal_forecast_gives_its_quantile_less_the_target(risk):
    assert harvest_risk(1500).largest(risk) == int(norm.ppf(risk, 1500, 100) - 1000)
    assert harvest_risk(1500).risk(400) == pytest.approx(norm.cdf(-1))


@given(st.integers(100, 5000), st.integers(1, 900), st.floats(0.01, 0.9), st.floats(0, 1))
def test_the_advice_is_within_the_risk_and_one_more_fish_is_not(mean, sd, risk, share):
    parts = {"large": part(mean, sd, 5000), "small": part(800, 200, 100)}
    eggs = HarvestRisk(
        {"all": TargetForecast("eggs", 3e6, parts)},
        {"large": share, "small": 1 - share},
        Distribution(np.full(73, 1e5)),
    )
    for case in (harvest_risk(mean, sd), eggs):
        most = case.largest(risk)
        assert most == 0 or case.risk(most) <= risk + 1e-9
        assert most == 1e5 or case.risk(most + 1) > risk


def test_a_known_run_can_be_fished_down_to_its_target_exactly():
    assert (harvest_risk(1200, sd=0).largest(0.25), harvest_risk(1000, sd=0).risk()) == (200, 0)


@pytest.mark.parametrize(
    ("mean", "expected"),
    [(1570, ("raise", 500)), (1560, ("hold", 200)), (1260, ("hold", 200)), (1200, ("cut", 132)), (900, ("cut", 40))],
)
def test_a_step_is_taken_once_its_chance_holds_with_the_harvest_and_a_cut_stops_at_the_catch(mean, expected):
    assert advised(mean, quota(taken=40, steps=RAISE)) == [expected]


def test_an_adopted_raise_stands_while_the_forecast_wavers():
    assert advised(1560, quota(500, steps=RAISE)) == [("hold", 500)]
    assert advised(1500, quota(500, steps=RAISE)) == [("cut", 432)]


def test_a_step_that_accepts_more_risk_than_the_stock_is_not_cut_at_once():
    steps = (Step(500, 0.5),)
    assert advised(1501, quota(steps=steps)) == [("raise", 500)]
    assert advised(1501, quota(500, steps=steps)) == [("hold", 500)]


def test_the_last_fishery_is_cut_first_and_no_fish_is_offered_twice():
    assert advised(1300, quota(), quota(name="sport")) == [("hold", 200), ("cut", 32)]
    assert advised(1800, quota(steps=RAISE), quota(name="sport", steps=RAISE)) == [("raise", 500), ("hold", 200)]
    assert advised(2000, quota(), quota(name="sport", steps=RAISE)) == [("raise", 432), ("raise", 500)]


def test_a_cut_target_is_restored_and_a_closed_fishery_stays_closed():
    assert advised(1400, quota(50, steps=RAISE)) == [("raise", 200)]
    assert advised(3000, quota(0, preseason=0)) == [("hold", 0)]


@pytest.mark.parametrize(
    ("returns", "by_rule", "fixed"),
    [(2000, (350, 650, False), (200, 800, False)), (1120, (120, 0, False), (200, 0, True))],
)
def test_a_season_replayed_with_one_decision_at_half_time(returns, by_rule, fixed):
    known = {"all": harvest_risk(returns, sd=0)}
    for weeks, expected in (([DecisionDay(0.5, known)], by_rule), ([], fixed)):
        outcome = outcomes(fish_by_rule([quota(steps=RAISE)], weeks, 0.25), known)["all"]
        assert (outcome.harvest, outcome.forgone, outcome.below_target) == expected
