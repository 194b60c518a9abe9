from datetime import date

import numpy as np
import pandas as pd
import pytest

from benchmarks.accuracy.cases import read_counts
from forecasts import Site, forecast
from forecasts.seasons.build import season_table
from tests.forecasts.rivers import MID_RUN, assert_sane, run, sampled, says, stock, totals_of, typed, width, without

FENCE = run()
TOTALS = totals_of(FENCE)
FLOODED = without(FENCE, "2020-07-14", "2020-07-27")


def test_a_washout_is_estimated_said_and_left_uncertain():
    answer = forecast(stock(FLOODED))
    assert answer.count_to_date == totals_of(FLOODED)[2020] <= answer.distribution.values[0]
    assert answer.count_to_date + answer.estimated_to_date == pytest.approx(answer.distribution.median, rel=0.01)
    assert answer.distribution.quantile(0.025) < TOTALS[2020] < answer.distribution.quantile(0.975)
    assert (
        says(answer, f"{answer.count_to_date:,.0f} fish counted, the forecast includes an estimated")
        and not answer.closed
    )


def test_a_washout_widens_the_forecast():
    flooded, whole = (forecast(stock(counts), as_of=date(2020, 8, 5)) for counts in (FLOODED, FENCE))
    assert width(flooded) > 1.2 * width(whole)


def test_a_good_track_record_does_not_narrow_the_error_of_a_washout():
    """At the end of the run, every earlier season was forecast exactly. That says nothing of this season's gap."""
    error = season_table(stock(FLOODED), "all", None).census.imputed_se[-1]
    assert width(forecast(stock(FLOODED))) == pytest.approx(2 * 1.28 * error, rel=0.1)


def test_a_blank_is_missing_even_where_absent_days_are_zeros():
    blanked = FENCE.assign(count=FENCE["count"].where(FENCE.index.isin(FLOODED.index)))
    zeros = {"fence": Site(absent_days="zero")}
    assert forecast(stock(blanked, sites=zeros)).estimated_to_date > TOTALS[2020] / 4
    assert forecast(stock(FLOODED, sites=zeros)).estimated_to_date == 0


@pytest.mark.parametrize("gap", [("2019-06-01", "2019-07-15"), ("2019-07-25", "2019-09-30")])
def test_a_fence_put_in_late_or_pulled_early_is_not_a_small_run(gap):
    counts = without(FENCE, *gap)
    answer = forecast(stock(counts), as_of=MID_RUN)
    assert abs(answer.last_year - TOTALS[2019]) < (TOTALS[2019] - totals_of(counts)[2019]) / 2
    assert says(answer, "The season of 2019 was counted only in part")


def test_a_season_barely_counted_is_left_out():
    answer = forecast(stock(without(FENCE, "2019-06-20", "2019-12-31")), as_of=MID_RUN)
    assert answer.last_year is None and says(answer, "The season of 2019 is left out")


def test_the_months_when_no_crew_ever_counts_are_not_gaps():
    counts = without(FENCE, "2020-09-02")
    answer = forecast(stock(counts, window=None), as_of=date(2020, 12, 1))
    assert answer.past_returns == TOTALS[:-1].to_dict()
    assert answer.closed and answer.estimated_to_date == 0 and not answer.warnings


def test_weekends_that_are_never_counted_are_made_up():
    answer = forecast(stock(FENCE[FENCE["end"].dt.day_of_week < 5]))
    assert np.mean([fish / TOTALS[year] for year, fish in answer.past_returns.items()]) == pytest.approx(1, abs=0.02)


def test_a_file_that_lists_only_days_with_fish_is_queried():
    small = run([60] * 10, 2011)
    listed = small[small["count"] > 0]
    assert says(forecast(stock(listed)), "unlisted days to count as zero")
    for evidence in (
        stock(listed, sites={"fence": Site(absent_days="zero")}),
        stock(small.sample(frac=0.7, random_state=1)),
    ):
        assert not says(forecast(evidence), "unlisted days")


def test_another_site_reveals_a_pulse_that_the_flood_hid():
    pulsed = FENCE.assign(count=FENCE["count"] * np.where(FENCE.index.isin(FLOODED.index), 1, 3))
    hidden = totals_of(pulsed)[2020] - totals_of(FLOODED)[2020]
    both = stock(typed(FLOODED, sampled(pulsed, 0.4, "trap")), sites={"trap": Site("index")})
    alone, helped = (forecast(evidence).estimated_to_date for evidence in (stock(FLOODED), both))
    assert abs(helped - hidden) < 0.7 * abs(alone - hidden)


def test_real_gaps_at_the_kuskokwim_weirs_are_filled_nearer_the_agencys_totals(shared):
    counts = read_counts(shared("counts/index/kuskokwim-weirs-chinook.csv"))
    table = pd.read_csv(shared("counts/index/kuskokwim-weirs-chinook.annual.csv")).dropna(subset="accepted_total")
    errors = []
    for site, rows in table[table["accepted_total"] > 1.1 * table["counted"]].groupby("site"):
        answer = forecast(stock(counts[counts["site"] == site], window=None), as_of=date(2018, 1, 1))
        assert_sane(answer)
        rows = rows.assign(ours=rows["year"].map(answer.past_returns)).dropna(subset="ours")
        errors.append(np.log(rows[["ours", "counted"]].div(rows["accepted_total"], axis=0)).abs())
    means = pd.concat(errors).mean()
    assert means["ours"] < 0.6 * means["counted"]
