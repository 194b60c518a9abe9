"""Tables 18-21 are those of DFO Res. Doc. 95/122, and table 2.6.1 that of 2009/080."""

import pytest
from pytest import approx

from forecasts.assessment import assess_angling
from forecasts.core.messages import InputError, NotEnoughData
from tests.forecasts.assessment.rivers import edited, example, figure, published, value, warned

RIVER = example("restigouche")


@pytest.fixture(scope="module")
def result():
    return assess_angling(RIVER)


@pytest.mark.parametrize("quantity", ["poaching_disease", "spawners", "returns"])
@pytest.mark.parametrize(("rate", "limit"), [(0.5, "lower"), (0.3, "upper")])
def test_tables_18_to_21(result, quantity, rate, limit):
    table = published("restigouche", "angling_method").query("exploitation_rate == @rate")
    expected = table.pivot(index="year", columns="size", values=quantity)
    assert result.by_year(quantity, limit)[expected.columns].to_numpy() == approx(expected.to_numpy(), abs=2)


def test_tables_18_to_21_share_of_the_egg_target_in_1994(result):
    met = figure(result, "requirement_met_percent", year=1994)
    assert (met.lower, met.upper) == approx((56, 101), abs=1)


def test_appendix_1_randomization_with_exact_catches(result):
    assert [value(result, "chance_below_target", size, 1994) for size in ("large", "small")] == [1, 0]


def test_appendix_1_randomization_with_catch_error(result):
    assert value(result, "chance_below_target_with_catch_error", "large", 1994) == approx(0.916, abs=0.03)
    assert value(result, "chance_below_target_with_catch_error", "small", 1994) == 0


def test_the_randomization_agrees_with_its_closed_form(result):
    rate_that_just_meets_the_target = 6183 / (12_200 + 1695)
    expected = (0.5 - rate_that_just_meets_the_target) / 0.2
    assert value(result, "chance_below_target", "large", 1986) == approx(expected, abs=0.01)


def test_table_2_6_1_north_river_returns():
    north = example("north")
    found = assess_angling(north).by_year("returns").loc[1995:, ["small", "large"]]
    assert found.to_numpy() == approx(north.by_size("reported", "{}_returns").loc[1995:].to_numpy(), abs=1)


def test_table_2_6_1_grand_river_returns():
    result = assess_angling(example("grand"))
    assert list(result.by_year("returns")["all"][[2001, 2004, 2007, 2008]]) == [2, 18, 16, 10]
    assert warned(result, "may reflect low effort")


def test_a_harvest_above_the_run_is_refused():
    with pytest.raises(InputError, match="In 1990, removals of small salmon"):
        assess_angling(edited(RIVER, "removals", 1990, river_small=9000))


def test_catches_that_are_all_zero_are_refused():
    with pytest.raises(NotEnoughData, match=r"Every catch in angling\.csv is zero"):
        assess_angling(edited(RIVER, "angling", small_catch=0, large_catch=0))
