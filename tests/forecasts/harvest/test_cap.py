import numpy as np
import pytest

from forecasts.harvest.cap import CautiousZone, RemovalCap
from forecasts.harvest.plan import Quota, Step
from forecasts.harvest.removals import BelowCensus, Removals
from forecasts.harvest.replay import with_quotas
from forecasts.harvest.targets import TargetForecast
from tests.forecasts.harvest.runs import harvest_risk, part, recommend


def cap(mean, sd=0, removals=None, points=(3000, 4500)):
    fish = part(mean, sd, removals=removals)
    zones = (
        [CautiousZone(TargetForecast("spawners", points[0], {"all": fish}).before_fishing(), points[1])]
        if points
        else []
    )
    return RemovalCap(0.6, fish, tuple(zones))


@pytest.mark.parametrize(("run", "rate"), [(2000, 0), (3000, 0), (3375, 0.15), (3750, 0.3), (4500, 0.6), (9000, 0.6)])
def test_the_cap_falls_in_a_straight_line_through_the_cautious_zone(run, rate):
    assert cap(run, removals=Removals(500)).rate(0.25) == pytest.approx(rate)
    assert cap(run, points=None).rate(0.25) == 0.6


def test_two_points_that_are_the_same_make_a_step():
    assert [cap(run, points=(3000, 3000)).rate(0.5) for run in (2999, 3000)] == [0, 0.6]


def test_fish_taken_below_the_census_are_part_of_both_the_run_and_the_removals():
    below = cap(3600, removals=Removals(100, below=BelowCensus(taken=150)))
    assert below.room(0.5) == pytest.approx(0.3 * 3750 - 250)


@pytest.mark.parametrize("risk", [0.1, 0.25])
def test_the_chance_of_ending_over_the_cap_is_the_accepted_risk(risk):
    removals = 200 + cap(4200, 500, Removals(200)).room(risk)
    runs = np.random.default_rng(1).normal(4200, 500, 200_000)
    assert np.mean(removals / runs > np.interp(runs, (3000, 4500), (0, 0.6))) == pytest.approx(risk, abs=0.003)


@pytest.mark.parametrize(("target", "advice"), [(1000, 1125), (3000, 750)])
def test_the_advice_is_the_lesser_of_the_cap_and_the_risk_rule(target, advice):
    assert harvest_risk(3750, 0, target, caps={"all": cap(3750)}).allowed(0.25) == advice


@pytest.mark.parametrize(
    ("in_force", "steps", "expected"),
    [
        (500, (), ("raise", 1125, True)),
        (500, (Step(1200, 0.5),), ("hold", 500, True)),
        (500, (Step(1100, 0.75),), ("raise", 1100, False)),
        (1500, (), ("cut", 1125, True)),
    ],
)
def test_no_harvest_target_is_raised_past_the_cap_and_one_that_is_past_it_is_cut(in_force, steps, expected):
    quotas = [Quota("food", "all", in_force, steps, in_force, 0)]
    risks = with_quotas({"all": harvest_risk(3750, 0, caps={"all": cap(3750)})}, quotas)
    (advice,) = recommend(quotas, risks, 0.25)
    assert (advice.action, advice.target, advice.is_capped) == expected


def test_a_harvest_target_at_the_cap_stands_while_the_forecast_wavers():
    quotas = [Quota("food", "all", 500, (), int(cap(6000, 500).room(0.25)), 0)]
    for mean, action in ((5970, "hold"), (5800, "cut")):
        risks = with_quotas({"all": harvest_risk(mean, 500, caps={"all": cap(mean, 500)})}, quotas)
        assert recommend(quotas, risks, 0.25)[0].action == action
