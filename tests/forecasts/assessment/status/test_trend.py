"""Table 2.6.2 and appendix 3 are those of DFO Res. Doc. 2009/080."""

from functools import cache

import pytest
from pytest import approx

from forecasts.assessment import assess_trend
from forecasts.core.messages import NotEnoughData
from tests.forecasts.assessment.rivers import edited, example, figure, published, value, warned, with_tables

CLYBURN = example("clyburn")
MISPRINTS = {("middle", 10, "total_decline_upper"): 36.5, ("north", 10, "ratio_decline_upper"): 27.9}
every_row = pytest.mark.parametrize(
    ("river", "years"),
    [(river, years) for river in ("middle", "baddeck", "north", "grand", "clyburn") for years in (10, 15, 20)],
)


@cache
def trend(river):
    return assess_trend(example(river))


def found_and_printed(river, years, decline):
    found = figure(trend(river), f"{decline}_percent:{years} years", year=2008)
    table = published(river, "trends").set_index("years").loc[years]
    printed = [MISPRINTS.get((river, years, decline + end), table[decline + end]) for end in ("", "_lower", "_upper")]
    return [found.estimate, found.lower, found.upper], printed


@every_row
def test_table_2_6_2_annual_decline(river, years):
    found, printed = found_and_printed(river, years, "annual_decline")
    assert found[0] == approx(printed[0], abs=0.1)
    assert found[1:] == approx(printed[1:], abs=0.25)


@every_row
def test_table_2_6_2_total_decline(river, years):
    found, printed = found_and_printed(river, years, "total_decline")
    assert found[0] == approx(printed[0], abs=0.7)
    assert found[1:] == approx(printed[1:], abs=2, rel=0.02)


@every_row
def test_table_2_6_2_ratio_decline(river, years):
    found, printed = found_and_printed(river, years, "ratio_decline")
    assert found[0] == approx(printed[0], abs=0.4)
    assert found[1:] == approx(printed[1:], abs=3.5)


def test_appendix_3_changes_in_catch():
    changes = [value(trend("sfa19"), f"catch_change_percent:{river}") for river in ("aconi_brook", "north_aspy")]
    assert changes == approx([-100, 25])


def test_catch_per_rod_day_is_pooled_and_needs_some_effort():
    assert value(trend("sfa19"), "catch_per_rod_day", year=2007) == approx(506 / 1397)
    assert "cpue_change_percent:catalone" not in set(trend("sfa19").estimates.quantity)


def test_a_zero_removes_only_the_declines_that_use_it():
    result = assess_trend(edited(CLYBURN, "dive", 1992, small=0, large=0))
    assert warned(result, "zero in 1992. Zero has no logarithm")
    assert {name for name in result.estimates.quantity if name.startswith("annual")} == {
        "annual_decline_percent:10 years",
        "annual_decline_percent:15 years",
    }


def test_a_zero_in_every_period_is_refused():
    with pytest.raises(NotEnoughData, match=r"zero in 2007\. Zero has no logarithm"):
        assess_trend(edited(CLYBURN, "dive", 2007, small=0, large=0))


def test_all_zeros_are_refused():
    with pytest.raises(NotEnoughData, match="all zeros"):
        assess_trend(edited(CLYBURN, "dive", small=0, large=0))


def test_a_short_series_is_not_stretched_to_twenty_years():
    result = assess_trend(with_tables(CLYBURN, dive={"year": [2001, 2002, 2003, 2004], "count": [80, 40, 20, 10]}))
    assert value(result, "annual_decline_percent:4 years", year=2004) == approx(50)
    assert warned(result, "covers only 2001-2004")
