"""Table 3.2.3 is that of DFO Res. Doc. 2009/080."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from forecasts.assessment import assess_juveniles
from forecasts.assessment.juveniles.density_effects import density_effects
from forecasts.assessment.juveniles.zippin import zippin
from forecasts.core.messages import InputError, NotEnoughData
from tests.forecasts.assessment.rivers import edited, example, figure, published, value, warned, with_tables

AREA = example("sfa19")
AGES = ["age0", "age1", "age2"]


@pytest.fixture(scope="module")
def result():
    return assess_juveniles(AREA)


def found_and_printed(result, quantity):
    estimates = result.estimates.set_index(["quantity", "year", "size_class"]).estimate
    sites = published("sfa19", "electrofishing_density").dropna().to_dict("records")
    printed = {(f"{quantity}:{s['site']}", s["year"], age): s[f"{quantity}_{age}"] for s in sites for age in AGES}
    return {key: estimates[key] for key in printed}, printed


def test_table_3_2_3_catch_per_unit_effort(result):
    found, printed = found_and_printed(result, "cpue")
    assert len(printed) == 81
    assert found == approx(printed, abs=0.51)


def test_table_3_2_3_densities(result):
    found, printed = found_and_printed(result, "density")
    misprint = ("density:BlkB001", 2007, "age2")
    assert round(found.pop(misprint)) == 7 != printed.pop(misprint)
    assert found == approx(printed, abs=3)
    assert warned(result, "not evidence that fish were present")


def test_table_3_2_3_four_pass_site_numbers_by_zippin(result):
    found = [figure(result, "removal_number:NAspe001", age, 2006) for age in AGES]
    assert [each.estimate for each in found] == approx([86.08, 67.06, 57.84], abs=0.05)
    assert [each.se for each in found] == approx([16.87, 1.24, 60.69], abs=0.05)
    assert warned(result, "age2: The catches barely decline")


def test_table_3_2_3_four_pass_site_densities_by_zippin(result):
    found = [value(result, "removal_density:NAspe001", age, 2006) for age in AGES]
    assert found == approx([24.41, 19.02, 16.40], abs=0.05)


def test_two_passes_give_the_closed_form():
    assert zippin([60, 20]) == approx((60**2 / 40, 60 * 20 * 80**0.5 / 40**2))


def test_a_first_pass_that_takes_every_fish_gives_that_catch():
    assert zippin([12, 0, 0]) == approx((12, 0))


@pytest.mark.parametrize(
    ("catches", "reason"),
    [([5, 5, 5], "do not decline"), ([2, 9], "do not decline"), ([0, 0], "No fish"), ([7], "two passes")],
)
def test_catches_that_give_no_removal_estimate(catches, reason):
    with pytest.raises(NotEnoughData, match=reason):
        zippin(catches)


def test_one_site_that_does_not_decline_is_named_and_the_rest_go_on():
    result = assess_juveniles(edited(AREA, "electrofishing_removal", catch_age0=10))
    assert warned(result, "NAspe001 in 2006, age0: The catches do not decline")
    assert value(result, "removal_number:NAspe001", "age1", 2006) > 0


def test_removal_sites_need_no_calibration():
    river = with_tables(AREA, electrofishing=None).with_settings("juveniles", single_pass=None)
    assert value(assess_juveniles(river), "percent_of_norm", "fry", 2006) == approx(100 * 24.41 / 29, abs=0.1)


def test_catches_that_are_all_zero_are_refused():
    with pytest.raises(NotEnoughData, match=r"electrofishing\.csv has no fish"):
        assess_juveniles(edited(AREA, "electrofishing", catch_age0=0, catch_age1=0, catch_age2=0))


def test_annual_means_are_set_against_the_norms():
    result = assess_juveniles(example("restigouche"))
    found = [value(result, "percent_of_norm", stage, 1994) for stage in ("fry", "parr")]
    assert found == approx([100 * 58.5 / 29, 100 * (10.9 + 2.6) / 38])


@pytest.mark.parametrize("catches", [[60, -20], [60, None], [[60, 20]], 60])
def test_catches_that_are_not_counts_are_refused(catches):
    with pytest.raises(InputError, match="list of numbers"):
        zippin(catches)


def test_in_a_balanced_survey_an_effect_is_a_ratio_of_geometric_means():
    sites = pd.DataFrame({"year": [2002, 2001] * 3, "river": list("ccaabb"), "density": [30, 11, 9, 2, 50, 28]})
    logs, rows = np.log(sites.density), density_effects(sites, "age1", [])
    for factor in ("year", "river"):
        assert [each[3] for each in rows[factor]] == approx(
            list(np.exp(logs.groupby(sites[factor]).mean() - logs.mean()))
        )
    assert [each[0] for each in rows["river"]] == [f"river_effect:{name}" for name in "abc"]
    assert rows["tests"][0][3] == approx(stats.ttest_rel(logs[::2], logs[1::2]).pvalue)


def test_rivers_that_were_each_fished_in_one_year_give_no_effects():
    warnings, sites = [], pd.DataFrame({"year": [1, 1, 2, 2], "river": list("aabb"), "density": [1, 2, 3, 4]})
    assert not any(density_effects(sites, "age0", warnings).values())
    assert "are confounded" in warnings[0]
