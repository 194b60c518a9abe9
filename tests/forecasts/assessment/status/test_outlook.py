"""The 1995 forecasts are those of DFO Res. Doc. 95/122."""

import pytest
from pytest import approx

from forecasts.assessment import assess_outlook
from forecasts.core.messages import NotEnoughData
from tests.forecasts.assessment.rivers import edited, example, figure, published, value, warned

RIVER = example("restigouche")
PRINTED = published("restigouche", "forecast_1995").set_index(["method", "size"])


@pytest.mark.parametrize("size", ["small", "large"])
def test_1995_forecast_by_five_year_mean(size):
    found, printed = figure(assess_outlook(RIVER), "returns", size, 1995), PRINTED.loc["five_year_mean", size]
    assert (round(found.lower), round(found.upper)) == approx((printed.value_low, printed.value_high), abs=1)


def test_1995_forecast_by_sea_survival():
    found = value(assess_outlook(RIVER), "sea_survival_change_percent", "large", 1995)
    assert found == approx(PRINTED.percent_change["adult_survival", "large"], abs=1)


@pytest.mark.parametrize("size", ["small", "large"])
def test_1995_forecast_by_parr(size):
    found = value(assess_outlook(RIVER), "parr_change_percent", size, 1995)
    assert found == approx(PRINTED.percent_change["spawning_success", size], abs=0.5)


def test_the_outlook_for_a_past_year_does_not_see_that_year():
    changed = edited(edited(RIVER, "angling", 1990, large_catch=9000, small_catch=9000), "juveniles", 1990, age1=99)
    assert assess_outlook(changed, year=1990).estimates.equals(assess_outlook(RIVER, year=1990).estimates)


def test_an_index_with_a_missing_year_is_left_out():
    result = assess_outlook(edited(RIVER, "juveniles", 1991, age1=None))
    assert not result.estimates.quantity.str.contains("parr").any()
    assert warned(result, "needs age-1 densities for every year of 1985-1992")


def test_a_year_beyond_the_series_is_refused():
    with pytest.raises(NotEnoughData, match="needs returns for every year of 1995-1999, but the series has 1970-1994"):
        assess_outlook(RIVER, year=2000)
