"""DFO Res. Doc. 2009/080: the Middle (table A1.1), the Baddeck (table A2.1) and the North."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import expit
from scipy.stats import norm

from tests.forecasts.assessment.abundance.fits import as_printed, fitted, gaps, printed, run_at, sampled
from tests.forecasts.assessment.rivers import example, figure, value, warned

both = pytest.mark.parametrize("river", ["middle", "baddeck"])


@both
@pytest.mark.parametrize(
    ("names", "tolerance"),
    [
        ("q_dive", 0.01),
        ("log_q_", 0.02),
        ("log_returns", 0.02),
        ("share_small", 0.005),
        ("mean_log_lambda", 0.001),
        ("sd_log_lambda", 0.005),
    ],
)
def test_estimates(river, names, tolerance):
    assert gaps(as_printed(fitted(river)), printed(river), names).max() < tolerance


@pytest.mark.parametrize(("river", "slope", "ceiling"), [("middle", -10.007, 48.94), ("baddeck", -9.014, 32.53)])
def test_juvenile_parameters_with_the_middles_misprints_corrected(river, slope, ceiling):
    assert value(fitted(river), "log_alpha_age0") == approx(slope, abs=0.02)
    assert value(fitted(river), "r0_age1") == approx(ceiling, abs=0.1)


@both
def test_standard_errors(river):
    theirs = printed(river).se.drop(["log_alpha_age1", "mean_1990_1994", "ratio_a_c"])  # unidentified, or misprinted
    assert list(as_printed(fitted(river)).se[theirs.index]) == approx(list(theirs), rel=0.12)


@pytest.mark.parametrize(("river", "recent", "early"), [("middle", 317.3, 280.4), ("baddeck", 189.0, 213.6)])
def test_mean_escapement_with_1990_to_1994_corrected(river, recent, early):
    means = [value(fitted(river), f"mean_spawners:{years}") for years in ("2004-2008", "1990-1994")]
    assert means == approx([recent, early], rel=0.015)


@pytest.mark.parametrize(("river", "sigmas"), [("middle", [0.254, 0.175]), ("baddeck", [0.408, 0.249])])
def test_catch_sigmas(river, sigmas):
    assert [value(fitted(river), f"sigma_catch_{size}") for size in ("small", "large")] == approx(sigmas, abs=0.002)
    assert fitted(river).sound and not fitted(river).warnings


@both
def test_escapement_follows_from_the_printed_parameters(river):
    values = printed(river).estimate.rename(lambda name: name.replace("log_returns", "log_abundance"))
    gap = (run_at(river, values)[1] - example(river).by_size("reported", "{}_spawners")).abs().max(axis=None)
    assert round(gap, 1) <= 0.5  # the report rounds to whole fish, and its parameters to four decimals


@pytest.mark.parametrize(("river", "limits"), [("middle", [0.530, 0.639]), ("baddeck", [0.487, 0.592])])
def test_posterior_80_percent_interval_of_the_share_that_divers_see(river, limits):
    _, fit, posterior = sampled(river)
    draws = expit(posterior.vectors[:, fit.table.name == "q_dive"])
    assert np.percentile(draws, [10, 90]) == approx(limits, abs=0.015)


@pytest.mark.parametrize(("river", "risk"), [("middle", 0.51), ("baddeck", 0.41)])
def test_risk_of_falling_below_50_within_30_years(river, risk):
    for result in (sampled(river)[0], fitted(river)):
        assert value(result, "chance_below_threshold", year=2038) == approx(risk, abs=0.07)


@both
def test_the_chains_agree_and_reach_their_effective_draws(river):
    result = sampled(river)[0]
    assert result.sound and value(result, "r_hat:largest") < 1.01
    assert value(result, "effective_draws:fewest of any year") >= 1000


def test_the_chance_of_meeting_the_requirement_agrees_with_the_limits_of_eggs():
    eggs = figure(fitted("middle"), "eggs", year=1989)
    assert value(fitted("middle"), "requirement_met_percent", year=1989) == approx(eggs.estimate / 20_700)
    chance = norm.cdf(np.log(eggs.estimate / 2_070_000) / (eggs.se / eggs.estimate))
    assert value(fitted("middle"), "chance_requirement_met", year=1989) == approx(chance, abs=0.005)


def test_the_harvest_rate_is_what_separates_returns_from_spawners():
    returns, spawners, rate = (fitted("middle").by_year(name).small for name in ("returns", "spawners", "harvest_rate"))
    assert list(rate) == approx(list(1 - spawners / returns))


def test_the_north_is_not_sound_because_its_catch_rates_are_near_1():
    assert not fitted("north").sound and warned(fitted("north"), "catch rates are near 1")
