"""Tables are those of DFO Res. Doc. 95/122."""

import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from forecasts.assessment import assess_mark_recapture
from forecasts.assessment.returns.gazey_staley import gazey_staley
from forecasts.assessment.returns.mark_recapture import balance
from forecasts.core.messages import InputError, NotEnoughData
from tests.forecasts.assessment.rivers import edited, example, figure, published, value, warned, with_tables

RIVER, MIDDLE = example("restigouche"), example("middle")
PRINTED = {1993: (12_000, 9_500, 18_250), 1994: (25_500, 20_000, 39_500)}


@pytest.mark.parametrize(
    ("year", "raw", "recomputed"),
    [
        (1994, True, (27_500, 20_500, 42_500)),
        (1994, False, (24_000, 18_250, 35_750)),
        (1993, True, (13_250, 10_000, 20_000)),
        (1993, False, (11_750, 9_000, 17_250)),
    ],
)
def test_table_25_small_salmon(year, raw, recomputed):
    found = figure(assess_mark_recapture(RIVER, raw_recaptures=raw), "population", "small", year)
    assert (found.estimate, found.lower, found.upper) == approx(recomputed, abs=250)
    assert (found.estimate, found.lower, found.upper) == approx(PRINTED[year], rel=0.12)


@pytest.fixture(scope="module")
def from_printed():
    return balance(RIVER, pd.DataFrame.from_dict(PRINTED, orient="index", columns=["estimate", "lower", "upper"]), [])


def test_tables_22_and_23_follow_from_the_printed_population(from_printed):
    for printed in published("restigouche", "mark_recapture").to_dict("records"):
        cell = printed["year"], printed["size"]
        assert from_printed[0]["population"].at[cell] == approx(printed["river_population"], abs=2)
        assert from_printed[0]["poaching_disease"].at[cell] == approx(printed["poaching_disease"], abs=2)
        for name in ("spawners", "returns"):
            expected = [printed[name + end] for end in ("", "_lower", "_upper")]
            assert [case[name].at[cell] for case in from_printed] == approx(expected, abs=2)


def test_tables_22_and_23_share_of_the_egg_target(from_printed):
    met = {year: [round(case["requirement_met_percent"].at[year, "all"]) for case in from_printed] for year in PRINTED}
    assert met == {1993: [48, 36, 76], 1994: [137, 105, 218]}


def test_one_sample_gives_the_beta_posterior_of_the_share_marked():
    posterior = gazey_staley(500, 400, 20)
    assert posterior.mode == approx(10_000, abs=3)
    assert posterior.quantile(0.975) == approx(500 / stats.beta(19, 381).ppf(0.025), rel=0.001)


@pytest.mark.parametrize("counts", [(500, -400, 20), (500, None, 20), ([500, 450], [400, 90], [20]), (5, 400, 20)])
def test_impossible_samples_are_refused(counts):
    with pytest.raises(InputError, match="examined"):
        gazey_staley(*counts)


def test_a_dive_count_is_scaled_by_the_marks_seen_that_year():
    result = assess_mark_recapture(MIDDLE)
    assert value(result, "spawners", year=1998) == 148 * 18 / 12
    assert value(result, "spawners", "large", 1998) == approx(96 * 18 / 12)
    assert result.by_year("returns").empty


def test_a_dive_count_without_marks_takes_the_share_seen_in_other_years():
    found = figure(assess_mark_recapture(MIDDLE), "spawners", year=2008)
    assert found.estimate == approx(217 * 157 / 91)
    assert 217 <= found.lower < found.estimate < found.upper


def test_a_dive_count_is_scaled_by_coverage():
    river = edited(with_tables(MIDDLE, mark_recapture=None), "dive", coverage=0.8)
    assert value(assess_mark_recapture(river), "spawners", year=2008) == approx(217 / 0.8)
    half_seen = river.with_settings("mark_recapture", share_seen=0.5)
    assert value(assess_mark_recapture(half_seen), "spawners", year=2008) == approx(217 / 0.4)


def test_a_year_without_recaptures_is_left_out_with_its_reason():
    result = assess_mark_recapture(edited(RIVER, "mark_recapture", 1993, recaptured=0))
    assert list(result.by_year("returns").index) == [1994]
    assert warned(result, "No marked fish was recaptured in 1993")


def test_no_recaptures_at_all_are_refused():
    with pytest.raises(NotEnoughData, match="No marked fish was recaptured"):
        assess_mark_recapture(edited(MIDDLE, "mark_recapture", recaptured=0))


def test_one_recapture_sets_no_upper_limit():
    assert warned(assess_mark_recapture(example("baddeck")), "In 2004 there are too few recaptures")


@pytest.mark.parametrize("grid", [(5000, 12_000, 250), (30_000, 100_000, 250), (10, 500, 10)])
def test_a_posterior_piled_at_either_edge_of_its_grid_is_refused(grid):
    with pytest.raises(NotEnoughData, match="cut off at the edge of its grid"):
        assess_mark_recapture(RIVER.with_settings("mark_recapture", grid=grid))


def test_more_recaptures_than_marks_are_refused():
    with pytest.raises(InputError, match="In 1994, recaptures exceed"):
        assess_mark_recapture(edited(MIDDLE, "mark_recapture", 1994, recaptured=18))


def test_a_harvest_above_the_population_is_refused():
    with pytest.raises(InputError, match="In 1993, removals of small salmon"):
        assess_mark_recapture(edited(RIVER, "removals", 1993, river_small=20_000))
