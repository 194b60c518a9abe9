import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from forecasts.core.target import just_above
from forecasts.harvest.targets import TargetForecast
from forecasts.harvest.zones import goal_range_chances, zone_chances, zone_of
from tests.forecasts.harvest.runs import part


def chance(level, mean, sd):
    return TargetForecast("returns", level, {"all": part(mean, sd)}).chance()


def test_a_normal_run_has_the_zones_of_its_distribution():
    zones = zone_chances(chance(3000, 4000, 500), chance(4500, 4000, 500))
    expected = {"critical": norm.cdf(-2), "cautious": norm.cdf(1) - norm.cdf(-2), "healthy": norm.sf(1)}
    assert zones == pytest.approx(expected)


@pytest.mark.parametrize(
    ("run", "zone"), [(2999, "critical"), (3000, "cautious"), (4499, "cautious"), (4500, "healthy")]
)
def test_to_reach_a_point_exactly_is_to_meet_it(run, zone):
    assert zone_of(chance(3000, run, 0), chance(4500, run, 0)) == zone


@pytest.mark.parametrize(("run", "where"), [(699, "below"), (700, "within"), (1200, "within"), (1201, "above")])
def test_both_ends_belong_to_a_goal_range(run, where):
    assert goal_range_chances(chance(700, run, 0), chance(just_above(1200), run, 0))[where] == 1


def test_a_point_that_is_not_set_leaves_its_zone_empty():
    assert zone_chances(0.75, None) == {"critical": 0.25, "cautious": 0.75, "healthy": 0}
    assert zone_chances(None, 0.25) == {"critical": 0, "cautious": 0.75, "healthy": 0.25}


@given(st.none() | st.floats(0, 1), st.none() | st.floats(0, 1))
def test_the_zones_always_add_up_to_one(meets_limit, meets_upper):
    zones = zone_chances(meets_limit, meets_upper).values()
    assert sum(zones) == pytest.approx(1) and min(zones) >= 0
