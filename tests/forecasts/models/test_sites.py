from datetime import date

import numpy as np
import pytest

from benchmarks.accuracy.peers import UPRIVER_DATES, kuskokwim, measure, yukon
from forecasts import Site, forecast
from tests.forecasts.rivers import annual, run, sampled, says, stock, totals_of, typed, width, without

RUN = run()
TOTALS = totals_of(RUN)
TRAP = sampled(RUN, 0.2, "trap")
LATE = date(2020, 8, 10)


def indexed(*tables, breaks=()):
    counts = typed(*tables)
    return stock(counts, annual(returns=TOTALS), sites=dict.fromkeys(counts["site"], Site("index", breaks=breaks)))


def log_width(answer):
    return np.log(answer.distribution.quantile(0.9) / answer.distribution.quantile(0.1))


def noisy(counts, site, seed):
    """Catchability that differs from season to season."""
    luck = np.random.default_rng(100 + seed).lognormal(0, 0.3, 20)
    return counts.assign(site=site, count=counts["count"] * np.repeat(luck, 100))


def test_an_index_is_scaled_to_the_returns():
    answer = forecast(indexed(TRAP), as_of=LATE)
    assert answer.distribution.median == pytest.approx(TOTALS[2020], rel=0.15)
    assert answer.count_to_date == totals_of(without(TRAP, "2020-08-11"))[2020]


def test_a_break_in_catchability_is_allowed_for():
    trap = TRAP.assign(count=TRAP["count"] * np.where(TRAP["end"].dt.year >= 2019, 3, 1))
    told, untold = (forecast(indexed(trap, breaks=breaks), as_of=LATE) for breaks in ((2019,), ()))
    assert abs(told.distribution.median - TOTALS[2020]) < abs(untold.distribution.median - TOTALS[2020])
    assert width(told) < width(untold) / 1.5


def test_more_rods_are_not_more_fish():
    effort = np.where(TRAP["end"].dt.year == 2020, 30, 10)
    camp, steady = TRAP.assign(count=TRAP["count"] * effort / 10, effort=effort), TRAP.assign(effort=10)
    first, second = (forecast(indexed(counts), as_of=LATE).distribution.median for counts in (camp, steady))
    assert first == pytest.approx(second)


def test_zero_effort_is_no_observation():
    closed = TRAP["end"].between("2020-07-12", "2020-07-26")
    camp = TRAP.assign(count=TRAP["count"].mask(closed, 0), effort=np.where(closed, 0, 10))
    first, second = (forecast(indexed(counts), as_of=LATE).distribution.median for counts in (camp, camp[~closed]))
    assert first == second == pytest.approx(TOTALS[2020], rel=0.25)


def test_sites_that_err_together_add_less_than_independent_ones():
    first = noisy(TRAP, "first", 1)
    copies = [first.assign(site=f"copy {n}") for n in range(3)]
    others = [noisy(TRAP, f"other {n}", n + 2) for n in range(3)]
    alone, copied, independent = (
        log_width(forecast(indexed(first, *more), as_of=LATE)) for more in ([], copies, others)
    )
    assert copied > 0.9 * alone and independent < 0.95 * copied


def test_whichever_sites_have_reported_are_used():
    answer = forecast(indexed(TRAP, without(sampled(RUN, 0.1, "camp", 7), "2020-01-01")), as_of=LATE)
    assert answer.distribution.median == pytest.approx(
        forecast(indexed(TRAP), as_of=LATE).distribution.median, rel=0.03
    )
    assert says(answer, "camp has not reported this season")


def test_a_trap_carries_the_forecast_while_the_fence_is_silent():
    fence = without(RUN, "2020-07-06")
    both, alone = (forecast(stock(c, sites={"trap": Site("index")}), as_of=LATE) for c in (typed(fence, TRAP), fence))
    assert width(both) < 0.7 * width(alone)


def test_a_poor_index_does_not_keep_a_census_from_closing():
    counts = without(typed(RUN, noisy(TRAP, "trap", 1)), "2001-01-01", "2015-12-31")
    both, alone = (
        forecast(stock(c, sites={"trap": Site("index")}), as_of=date(2020, 8, 28))
        for c in (counts, counts[counts["site"] == "fence"])
    )
    assert width(both) < 1.3 * width(alone)


def test_the_kuskokwim_weirs_add_to_the_test_fishery(shared):
    scores = [
        measure(kuskokwim(shared("counts"), weirs), UPRIVER_DATES[1::2], 2000)["quantile_score"]
        for weirs in (False, True)
    ]
    assert scores[1] < scores[0]


def test_pilot_station_and_eagle_together_beat_either(shared):
    sites = [("pilot", "eagle"), ("pilot",), ("eagle",)]
    both, *each = (
        measure(yukon(shared("counts"), *names), UPRIVER_DATES[1::2], 2008)["quantile_score"] for names in sites
    )
    assert both < min(each)


@pytest.mark.parametrize("renamed_on", ["2010-01-01", "2020-01-01", "2020-07-10"])
def test_a_renamed_census_site_does_not_double_the_run(renamed_on):
    renamed = typed(RUN.assign(site=np.where(RUN["end"] < renamed_on, "old weir", "fence")))
    answer = forecast(stock(renamed), as_of=LATE)
    assert answer.distribution.quantiles() == forecast(stock(RUN), as_of=LATE).distribution.quantiles()
    assert says(answer, "old weir stopped counting before fence began")


def test_a_census_site_in_its_first_season_is_warned_of():
    counts = typed(RUN, without(sampled(RUN, 0.2, "side channel"), "1900", "2020-01-01"))
    [warning] = (text for text in forecast(stock(counts), as_of=LATE).warnings if text.code == "new_census_site")
    assert warning.with_values(site="The side channel").startswith("The side channel is new this season")


def test_the_record_leaves_out_the_seasons_before_counting_began():
    answer = forecast(stock(without(RUN, "1900", "2012-01-01"), annual(returns=TOTALS)), as_of=LATE)
    assert answer.record.seasons == 8 - 3


def test_a_count_that_runs_on_into_january_keeps_its_last_few_fish():
    counts = run(opens=(9, 29))
    answer = forecast(stock(counts, window=None), as_of=date(2020, 11, 20))
    assert answer.last_year == counts[counts["end"].between("2019-09-01", "2020-02-01")]["count"].sum()
    assert answer.count_to_date == counts[counts["end"].between("2020-09-01", "2020-11-20")]["count"].sum()
