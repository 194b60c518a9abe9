from datetime import date

import numpy as np
import pandas as pd
import pytest

from benchmarks import suspect_counts as benchmark
from benchmarks.accuracy.cases import read_counts
from forecasts.core.calendar import Window
from forecasts.core.evidence import Evidence
from forecasts.screening.annual_figures import suspect_figures
from forecasts.screening.suspect_counts import suspect_counts
from tests.forecasts.rivers import annual, grouped, run, sampled, stock, totals_of, typed, without

FENCE = run()
SO_FAR = without(FENCE, "2020-07-16")
TODAY = date(2026, 3, 1)


def changed(counts, **by_day):
    """Keywords are such as d2020_07_15. A day that has no row gets one."""
    new = pd.DataFrame({"end": pd.to_datetime([day[1:].replace("_", "-") for day in by_day]), "count": by_day.values()})
    new = new.assign(start=new["end"], site=counts["site"].iloc[0], size_class="all", effort=np.nan)
    return typed(counts[~counts["end"].isin(new["end"])], new)


def found(counts, *tables, window=None, today=TODAY, **known):
    suspects = suspect_counts(stock(counts, *tables, window=window), today, **known)
    return {str(one.end): one.cause for one in suspects}


def times(counts, factor, first, last="2100"):
    return counts.assign(count=counts["count"] * np.where(counts["end"].between(first, last), factor, 1))


@pytest.mark.parametrize("counts", [FENCE, SO_FAR, grouped(FENCE, "W"), sampled(FENCE, 0.01, "trap"), FENCE[:100]])
def test_ordinary_counts_are_not_suspect(counts):
    assert found(counts) == found(counts[counts["count"] != 0]) == {}


@pytest.mark.parametrize("factor", [0.1, 4])
def test_a_whole_season_far_from_the_usual_is_not_suspect_on_any_day(factor):
    counts = times(FENCE, factor, "2020")
    assert not any(found(counts[:stop]) for stop in range(len(counts) - 100, len(counts), 3))


def test_a_season_that_is_high_throughout_is_no_slip_but_can_still_hold_one():
    level = SO_FAR.assign(count=SO_FAR["count"].mask(SO_FAR["end"] > "2020", 600))
    assert found(level) == {} and found(changed(level, d2020_07_01=6000)) == {"2020-07-01": "size"}


@pytest.mark.parametrize("factor", [10, 100, -10])
@pytest.mark.parametrize("day", ["2020-07-15", "2020-07-10"])
def test_a_slip_is_suspect_as_the_latest_count_or_among_others(factor, day):
    assert found(times(SO_FAR, factor, day, day)) == {day: "size"}


def test_a_count_that_would_pass_at_the_peak_is_suspect_at_the_start_of_the_run():
    assert found(changed(SO_FAR, d2020_07_16=220)) == {}
    assert found(changed(without(FENCE, "2020-06-10"), d2020_06_10=220)) == {"2020-06-10": "size"}


def test_slips_do_not_vouch_for_each_other_but_a_pulse_that_fades_does():
    assert len(found(times(SO_FAR, 10, "2020-07-12"))) == 4
    pulse = changed(SO_FAR, d2020_07_16=700)
    assert found(pulse) == {"2020-07-16": "size"}
    assert found(changed(pulse, d2020_07_17=420, d2020_07_18=200)) == {}


def test_a_confirmed_count_vouches_for_its_neighbour_and_one_set_aside_is_not_found_again():
    counts = changed(SO_FAR, d2020_07_16=900, d2020_07_17=1000)
    first = (counts["count"] == 900).to_numpy()
    assert found(counts, confirmed=first) == {}
    assert found(counts, set_aside=first) == {"2020-07-17": "size"}


def test_a_past_season_is_asked_about_its_gross_errors_only():
    assert found(changed(SO_FAR, d2019_07_15=450)) == {}
    assert list(found(changed(SO_FAR, d2010_07_15=4000, d2019_07_15=4000))) == ["2010-07-15", "2019-07-15"]


def test_a_slip_in_a_past_season_does_not_excuse_one_in_this():
    assert len(found(changed(SO_FAR, d2019_07_15=90000, d2020_07_15=600))) == 2


def test_weekly_totals_a_small_index_and_a_first_season_are_judged_too():
    weekly = grouped(without(FENCE, "2020-07-20"), "W")
    assert found(times(weekly, 10, "2020-07-19")) == {"2020-07-19": "size"}
    assert found(changed(sampled(SO_FAR, 0.02, "trap"), d2020_07_16=40)) == {"2020-07-16": "size"}
    assert found(changed(without(SO_FAR, "2001", "2020"), d2020_07_16=4000)) == {"2020-07-16": "size"}


def test_a_sites_very_first_count_is_judged_by_the_annual_returns_or_by_those_that_follow():
    first = changed(SO_FAR, d2020_06_01=4000)[-1:]
    assert found(first) == {}
    assert found(first, annual(returns=totals_of(FENCE)[:-1])) == {"2020-06-01": "size"}
    assert found(changed(first, d2020_06_02=35)) == {"2020-06-01": "size"}


def test_a_running_total_typed_as_a_count_is_named_as_one():
    so_far = totals_of(SO_FAR)[2020]
    (one,) = suspect_counts(stock(changed(SO_FAR, d2020_07_16=so_far + 60)))
    assert f"running total, because the season's earlier counts add up to {so_far:,.0f}" in one.reason


def test_the_rise_after_a_running_total_typed_too_low_is_held_with_the_fall():
    assert list(found(changed(SO_FAR, d2020_07_14=-200, d2020_07_15=260))) == ["2020-07-14", "2020-07-15"]


@pytest.mark.parametrize("year", [2021, 2022, 2040, 2202, 1920])
@pytest.mark.parametrize("day", ["07-15", "07-09", "06-03"])
@pytest.mark.parametrize("counts", [SO_FAR, FENCE])
def test_a_mistyped_year_is_suspect_whether_past_or_future(counts, day, year):
    slipped = changed(without(counts, f"2020-{day}", f"2020-{day}"), **{f"d{year}_{day.replace('-', '_')}": 5})
    assert found(slipped) == {f"{year}-{day}": "year"}


@pytest.mark.parametrize("day", ["d2021_05_25", "d2021_06_01", "d2021_07_10", "d2024_06_05"])
def test_the_first_count_of_a_new_season_is_not(day):
    assert found(changed(FENCE, **{day: 3})) == {}


def test_a_date_to_come_is_suspect_but_not_tomorrows_a_zero_or_a_week_under_way():
    today = date(2020, 7, 15)
    assert found(changed(SO_FAR, d2020_07_18=50), today=today) == {"2020-07-18": "date"}
    assert found(changed(SO_FAR, d2020_07_16=50, d2020_07_17=0, d2020_07_18=0), today=today) == {}
    assert found(grouped(without(FENCE, "2020-07-20"), "W"), today=today) == {}


@pytest.mark.parametrize("window", [None, Window((6, 1), (9, 8))])
@pytest.mark.parametrize("day", ["2020-03-07", "2020-05-07", "2020-08-07", "2020-12-07", "2015-01-07"])
def test_a_day_and_month_swapped_are_suspect(day, window):
    assert found(changed(SO_FAR, **{f"d{day.replace('-', '_')}": 50}), window=window) == {day: "date"}


def test_counting_that_resumes_after_a_long_gap_bears_itself_out():
    assert found(without(without(FENCE, "2020-07-01", "2020-07-25"), "2020-07-29")) == {}


def test_a_season_across_new_year_is_judged_as_one():
    winter = without(run(opens=(11, 15)), "2021-01-05")
    assert found(winter) == {}
    assert found(times(winter, 10, "2021-01-02", "2021-01-02")) == {"2021-01-02": "size"}


def test_no_counts_and_blanks_are_not_suspect():
    assert found(FENCE[:0]) == found(FENCE.assign(count=np.nan)) == found(FENCE.assign(count=0.0)) == {}


def test_a_sparse_real_series_is_not_misdated_whichever_day_it_ends_on(shared):
    counts = read_counts(shared("counts/allier-vichy.csv")).sort_values("end")
    for stop in range(len(counts) - 120, len(counts) + 1):
        assert all(one.cause == "size" for one in suspect_counts(Evidence(counts[:stop]), TODAY))


def test_the_benchmark_holds_the_slips_on_a_simulated_river():
    table = benchmark.report({"simulated": run(np.full(4, 2000))}, per_season=3)["daily"]
    assert table["% questioned: any"] == 0 and table["% caught: x100, arrival"] == 100
    assert table["% caught: a week of zeros, file"] > 90


def test_a_reason_gives_no_figure_of_zero():
    quiet = FENCE.assign(count=FENCE["count"].where(FENCE["end"].dt.month != 6, 0))
    (suspect,) = suspect_counts(stock(changed(quiet, d2020_06_05=9000)))
    assert (
        suspect.reason
        == "No fish were counted on the neighbouring days. Other seasons had almost no fish at that time of year."
    )
    assert suspect.reason.code == "far_above_expected"


def test_nearest_years_that_agree_are_not_given_as_a_range():
    (suspect,) = suspect_figures(annual(returns={2016: 500, 2017: 500, 2018: 500, 2019: 50_000}))
    assert suspect.reason == "The figure is 500 in each of the nearest years."
