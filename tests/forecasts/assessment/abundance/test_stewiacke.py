"""DFO Res. Doc. 2003/108. Its handling of zeros is inferred, so the agreement is only approximate."""

import re
from functools import cache

import pytest
from pytest import approx

from forecasts.assessment import assess_sensitivity
from tests.forecasts.assessment.abundance.fits import (
    as_printed,
    fitted,
    gaps,
    printed,
    returns_percentiles,
    run_at,
    sampled,
)
from tests.forecasts.assessment.rivers import example, published, value, warned

PRINTED = printed("stewiacke")
PERIODS = ("1997-2001", "1992-1996", "1967-1971")


@cache
def ours():
    return as_printed(fitted("stewiacke"))


@cache
def sensitivity():
    return assess_sensitivity(example("stewiacke"))


def test_table_5_catchabilities_slopes_and_ceilings_are_within_one_printed_standard_error():
    found = gaps(ours(), PRINTED, "log_q|log_alpha|r0")
    assert len(found) == 8 and (found < PRINTED.se[found.index]).all()


def test_table_5_share_small():
    assert gaps(ours(), PRINTED, "share_small").item() < 0.03


def test_table_5_escapement():
    found = gaps(ours(), PRINTED, "log_escapement")
    assert len(found) == 37 and found.max() < 0.35


def test_table_5_five_year_means():
    means = PRINTED.estimate.filter(like="mean_")
    assert list(ours().estimate[means.index]) == approx(list(means), rel=0.15)


def test_table_5_declines():
    declines = [value(fitted("stewiacke"), f"decline_percent:{years} years") for years in (5, 10, 20, 30)]
    assert declines == approx([92.4, 98.8, 99.0, 99.6], abs=0.5)


def test_table_5_standard_errors():
    assert list(ours().se[PRINTED.index]) == approx(list(PRINTED.se), rel=0.35)


def test_the_fit_is_sound_but_says_that_it_cannot_follow_the_fence():
    assert fitted("stewiacke").sound and warned(fitted("stewiacke"), "x sigma_fence")
    assert value(fitted("stewiacke"), "sigma_boat") == approx(2.07, abs=0.01)


def test_table_6_posterior_returns():
    ratios = returns_percentiles("stewiacke").loc[1965:1998]
    assert list(ratios.p50) == approx([1] * 34, abs=0.30)
    assert [*ratios.p10, *ratios.p90] == approx([1] * 68, abs=0.55)


def test_the_90_percent_bounds_on_the_declines_are_below_the_printed_ones():
    result = sampled("stewiacke")[0]
    bounds = [value(result, f"decline_percent_p10:{years} years") for years in (5, 30)]
    assert result.sound and bounds == approx([90.1, 99.5], abs=0.3)


def test_table_8_returns_follow_from_the_printed_parameters():
    values = PRINTED.estimate.rename(lambda name: name.replace("log_escapement", "log_abundance"))
    table = published("stewiacke", "commercial_exploitation").set_index("year")
    returns = run_at("stewiacke", values)[0].sum(axis=1)[table.index]
    assert list(returns) == approx(list(table.returns), abs=1)
    landed = example("stewiacke").column("commercial", "district_number")
    for share, rates in ((1, table.rate_all_local), (0.5, table.rate_half_local)):
        assert list(share * landed / (share * landed + returns)) == approx(list(rates), abs=0.006)


def test_table_8_rates_are_given_for_the_fitted_returns():
    returns = value(fitted("stewiacke"), "returns", year=1980)
    rates = [value(fitted("stewiacke"), f"commercial_rate_at_{each}_percent_local", year=1980) for each in (100, 50)]
    assert rates == approx([1012 / (1012 + returns), 506 / (506 + returns)])


@pytest.mark.parametrize(
    ("run", "periods", "tolerance"),
    [*((run, 3, 0.2) for run in (1, 3, 5, 7, 9, 10)), (2, 2, 0.2), (8, 2, 0.2), (11, 3, 0.25)],
)
def test_table_7_sensitivity_runs(run, periods, tolerance):
    row = published("stewiacke", "sensitivity").set_index("run").loc[str(run)]
    means = [value(sensitivity(), f"mean_returns_{period}:run-{run}") for period in PERIODS[:periods]]
    assert means == approx([row[f"mean_{period.replace('-', '_')}"] for period in PERIODS[:periods]], rel=tolerance)


@pytest.mark.parametrize(("run", "means"), [(4, [22, 163, 2567]), (6, [13, 219, 2277])])
def test_table_7_runs_that_the_report_cannot_be_matched_on_agree_with_a_separate_recomputation(run, means):
    assert [value(sensitivity(), f"mean_returns_{period}:run-{run}") for period in PERIODS] == approx(means, abs=1)


def test_a_run_that_leaves_a_year_unidentified_is_marked_in_the_table():
    assert [value(sensitivity(), f"sound:{name}") for name in ("(base)", "run-1", "run-2")] == [1, 1, 0]
    assert warned(sensitivity(), "Variant run-2: This fit is not sound")


def test_a_misfit_of_the_base_model_is_not_repeated_for_each_variant():
    misfits = [warning for warning in sensitivity().warnings if "x sigma_" in warning]
    series = [re.findall(r"x (sigma_\w+)", warning) for warning in misfits]
    assert "sigma_fence" in series[0] and series[0] not in series[1:]
