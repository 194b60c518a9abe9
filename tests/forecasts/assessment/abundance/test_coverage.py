"""A small run of the coverage study, on simulated rivers. The benchmark runs it in full."""

import pytest

from benchmarks.abundance_coverage import coverage

pytest.importorskip("numpyro", reason="the abundance model needs the assess extra")


@pytest.mark.parametrize("case", ["known-sigmas", "marginal-sigmas", "divers-prior", "effects-fitted"])
def test_95_percent_limits_hold_the_true_spawners_about_that_often(case):
    rivers = coverage(case, range(12), posterior=False)
    assert rivers.sound.all() and 0.9 < rivers.spawners.mean() < 0.995


def test_posterior_limits_do_so_with_year_effects():
    rivers = coverage("effects-fitted", range(5), posterior=True)
    assert rivers.sound.all() and 0.88 < rivers.spawners.mean() < 0.995


def test_a_fixed_share_for_divers_gives_limits_that_are_too_narrow():
    assert coverage("divers-fixed", range(12), posterior=False).spawners.mean() < 0.9
