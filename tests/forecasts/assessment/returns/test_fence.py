"""Tables are those of DFO Res. Doc. 94/3."""

import pandas as pd
import pytest
from pytest import approx

from forecasts.assessment import assess_fence
from forecasts.core.messages import InputError, NotEnoughData
from tests.forecasts.assessment.rivers import edited, example, figure, published, value, warned, with_tables

RIVER = example("nepisiguit")
SIZES = ["small", "large"]
MISPRINTED_RETURNS = {("large", 1985): 1208, ("large", 1993): 1113, ("small", 1988): 3967}


@pytest.fixture(scope="module")
def result():
    return assess_fence(RIVER)


def printed(table, column):
    return published("nepisiguit", table).set_index("year")[column]


@pytest.mark.parametrize("size", SIZES)
def test_table_12_spawners(result, size):
    expected = printed("returns_spawners", f"{size}_spawners")
    assert list(result.by_year("spawners").loc[expected.index, size]) == approx(list(expected), abs=2)


@pytest.mark.parametrize("size", SIZES)
def test_table_12_returns(result, size):
    expected = printed("returns_spawners", f"{size}_returns").drop([y for s, y in MISPRINTED_RETURNS if s == size])
    assert list(result.by_year("returns").loc[expected.index, size]) == approx(list(expected), abs=2)


def test_table_12_three_misprinted_returns_are_corrected(result):
    assert {key: value(result, "returns", *key) for key in MISPRINTED_RETURNS} == approx(MISPRINTED_RETURNS, abs=2)


@pytest.mark.parametrize("place", ["spawners_above", "spawners_below"])
def test_tables_10_and_11_spawners_above_and_below(result, place):
    expected = published("nepisiguit", "fence_balance").pivot(index="year", columns="size", values=place)
    assert result.by_year(place)[SIZES].to_numpy() == approx(expected[SIZES].to_numpy(), abs=2)


def test_table_13_eggs(result):
    expected = printed("eggs", "eggs_total_millions")
    assert list(result.by_year("eggs").loc[expected.index, "all"] / 1e6) == approx(list(expected), abs=0.015)
    assert round(value(result, "requirement_met_percent", year=1993)) == 72


def test_table_15_exploitation_of_small_salmon(result):
    whole, above = printed("exploitation", "small_river_percent"), printed("exploitation", "small_above_percent")
    assert list(result.by_year("exploitation_percent").small.drop(1988)) == approx(list(whole.drop(1988)), abs=0.2)
    assert list(result.by_year("exploitation_above_percent").small) == approx(list(above), abs=0.2)


def test_fence_on_angling_regression_for_small_salmon(result):
    assert value(result, "fill_slope", "small") == approx(3.18, abs=0.01)
    assert value(result, "fill_r_squared", "small") == approx(0.83, abs=0.01)


def test_fence_on_angling_regression_for_large_salmon(result):
    assert value(result, "fill_slope", "large") == approx(6.47, rel=0.03)
    assert value(result, "fill_r_squared", "large") == approx(0.94, abs=0.01)


def test_redds_on_females_regression(result):
    found = [value(result, f"redd_{name}") for name in ("intercept", "slope", "adjusted_r_squared")]
    assert found == approx([504.541, 1.0478, 0.68], rel=0.005)


def test_back_calculation_of_large_returns_from_table_8_catches(result):
    assert list(result.by_year("returns").large[[1967, 1976, 1981]]) == approx([336.2, 384.8, 636.5], abs=0.5)


def test_the_shares_above_the_fence_come_from_the_tables(result):
    assert [value(result, f"{name}_above_percent") for name in ("fishing", "redds")] == approx([39.5, 68.7])
    assert value(assess_fence(edited(RIVER, "redds", 1982, below_fence=0)), "redds_above_percent") == approx(74)


def test_wild_returns_leave_out_the_clipped_share(result):
    assert value(result, "hatchery_percent", "large", 1982) == approx(100 * 138 / 372)
    assert value(result, "wild_returns", "large", 1982) == approx(668 * 234 / 372, abs=1)


def test_adjusted_counts_are_declared_and_can_be_refilled(result):
    refilled = assess_fence(RIVER, refill=True)
    assert warned(result, "1990-1991, 1993, so the figures in fence_adjusted.csv are used")
    assert list(refilled.by_year("fence_count").small[[1990, 1991]]) == approx([841, 1319], abs=1)
    assert figure(refilled, "returns", "small", 1990).se > 0
    assert pd.isna(figure(refilled, "returns", "small", 1989).se)


def test_an_adjusted_count_never_replaces_a_complete_one():
    assert value(assess_fence(edited(RIVER, "fence", 1993, complete=1, small=900)), "fence_count", "large", 1993) == 197


def test_a_filled_count_is_never_below_the_fish_seen():
    assert (
        value(assess_fence(edited(RIVER, "fence", 1993, large=5000), refill=True), "fence_count", "large", 1993) == 5000
    )


def test_an_incomplete_year_that_cannot_be_filled_is_left_out():
    result = assess_fence(with_tables(RIVER, angling=None, fence_adjusted=None))
    assert 1993 not in result.by_year("returns").index
    assert warned(result, "incomplete counts of 1990-1991, 1993 are left out")


def test_a_fence_alone_with_nothing_removed_gives_its_count():
    river = with_tables(RIVER, **{name: None for name in RIVER.tables if name != "fence"})
    result = assess_fence(river.with_settings("fence", fishing_above=1, redds_above=1))
    assert value(result, "returns", "large", 1988) == value(result, "spawners", "large", 1988) == 1852


def test_a_year_with_a_blank_count_is_left_out_unless_marked_incomplete():
    blank = edited(RIVER, "fence", 1986, small=None)
    assert 1986 not in assess_fence(blank).by_year("returns").index
    assert warned(assess_fence(blank), "blank count in 1986")
    assert figure(assess_fence(edited(blank, "fence", 1986, complete=0)), "returns", "small", 1986).se > 0


def test_a_gap_in_removals_is_declared():
    assert warned(assess_fence(edited(RIVER, "removals", 1984, broodstock_large=None)), "no broodstock figure for 1984")


def test_removals_above_the_count_are_refused():
    with pytest.raises(InputError, match=r"In 1983, removals of large salmon \(629\) exceed the 291 fish"):
        assess_fence(edited(RIVER, "removals", 1983, broodstock_large=500))


def test_counts_that_are_all_zero_are_refused():
    with pytest.raises(NotEnoughData, match=r"Every count in fence\.csv is zero"):
        assess_fence(edited(RIVER, "fence", small=0, large=0))
