import numpy as np
import pytest

from forecasts.harvest.plan import Quota
from forecasts.harvest.removals import BelowCensus, Removals
from forecasts.harvest.targets import TargetForecast, known
from tests.forecasts.harvest.runs import harvest_risk, part, recommend


def test_only_the_fish_yet_to_arrive_can_die_below_the_census():
    removals = Removals(50, below=BelowCensus(taken=150, expected=200, passed=900))
    assert removals.survivors(np.array([900, 1000, 1100, 1500])).tolist() == [850, 850, 850, 1250]


def test_the_spawners_are_those_of_a_simulation():
    removals = Removals(50, 20, (0.1, 0.3), 10, BelowCensus(150, 200, 900))
    spawners = TargetForecast("spawners", 0, {"all": part(1200, 150, removals=removals)}).distribution()
    rng = np.random.default_rng(2)
    runs = rng.normal(1200, 150, 400_000)
    drawn = runs - np.maximum(70, runs * rng.choice([0.1, 0.3], len(runs)) + 10) - (runs - 900).clip(0, 200)
    levels = (0.1, 0.5, 0.9)
    assert [spawners.quantile(level) for level in levels] == pytest.approx(np.quantile(drawn, levels), abs=2)


def test_a_fishery_below_is_raised_no_further_than_the_fish_yet_to_arrive():
    removals = Removals(below=BelowCensus(expected=100, passed=1700))
    risks = {"all": harvest_risk(2000, 0, removals=removals, arriving=known(200))}
    raised = [
        recommend([Quota("net", "all", 100, (), 100, 0, below)], risks, 0.25)[0].target for below in (True, False)
    ]
    assert raised == [300, 1000]


def test_a_cut_below_the_census_goes_far_enough_to_spare_fish():
    """Of the 500 allowed, only 100 can still arrive, and the target needs 50 of those."""
    removals = Removals(below=BelowCensus(expected=500, passed=950))
    risks = {"all": harvest_risk(1050, 0, removals=removals, arriving=known(0))}
    (advice,) = recommend([Quota("net", "all", 500, (), 500, 0, True)], risks, 0.25)
    assert (advice.target, advice.chance) == (50, 1)
