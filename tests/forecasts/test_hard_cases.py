from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from forecasts import NotEnoughData, Site, Window, forecast
from forecasts.chart_data import curves
from tests.forecasts.rivers import (
    MID_RUN,
    SUMMER,
    annual,
    assert_sane,
    grouped,
    run,
    sampled,
    says,
    stock,
    totals_of,
    typed,
    without,
)

pytestmark = pytest.mark.filterwarnings("error")


def ending_in_2020(totals, **more):
    return run(totals, 2021 - len(totals), **more)


@pytest.mark.parametrize(
    "totals",
    [
        pytest.param([800, 1300, 1000, 1100], id="three seasons of history"),
        pytest.param([25, 12, 30, 18, 22, 15, 20], id="a run of 20 fish"),
        pytest.param([900, 1200, 0, 1100, 800, 1000, 950], id="a zero season long ago"),
        pytest.param([900, 1200, 1100, 800, 1000, 0, 950], id="a zero season last year"),
        pytest.param([5, 0, 3, 0, 0, 2, 4], id="a run that is often zero"),
        pytest.param([900, 1200, 1100, 800, 1000, 950, 6000], id="a record high"),
        pytest.param([900, 1200, 1100, 800, 1000, 950, 120], id="a record low"),
        pytest.param([1000] * 7, id="a run that never varies"),
    ],
)
def test_hard_histories_give_sane_answers(totals):
    evidence = stock(ending_in_2020(totals))
    answers = [forecast(evidence, as_of=date(2020, *day)) for day in [(5, 1), (6, 3), (7, 20), (8, 1), (9, 8)]]
    for answer in answers:
        assert_sane(answer)
        assert answer.distribution.quantile(0.9) < 5 * max(totals) + 10
    assert answers[0].distribution.median > np.median(totals[:-1]) / 3
    assert answers[3].distribution.median == pytest.approx(totals[-1], rel=0.5, abs=3)
    assert answers[4].distribution.median == totals[-1]


def test_a_record_is_flagged_as_one():
    assert says(forecast(stock(ending_in_2020([1000] * 6 + [5000])), as_of=MID_RUN), "higher than any earlier run")


def test_a_river_with_no_fish_at_all_forecasts_next_to_none():
    answer = forecast(stock(ending_in_2020([0] * 6)), as_of=MID_RUN)
    assert_sane(answer)
    assert answer.distribution.quantile(0.9) < 3


def test_negative_net_counts_are_netted():
    counts = run()
    counts.loc[counts["end"].dt.day == 3, "count"] = -4
    early, last = (forecast(stock(counts), as_of=day) for day in (date(2020, 6, 3), None))
    assert_sane(early)
    assert early.count_to_date == -4 and last.distribution.median == totals_of(counts)[2020]


def test_missing_years_are_not_zeros():
    counts = without(without(run(), "2008-01-01", "2012-12-31"), "2019-01-01", "2019-12-31")
    answer = forecast(stock(counts, sites={"fence": Site(absent_days="zero")}), as_of=MID_RUN)
    assert_sane(answer)
    assert answer.last_year is None and min(answer.past_returns.values()) > 500


def test_a_leap_day_is_counted_and_can_be_the_day():
    counts = ending_in_2020([1000] * 9, opens=(1, 10))
    answer = forecast(stock(counts, window=None), as_of=date(2020, 2, 29))
    assert answer.data_through == date(2020, 2, 29) and set(answer.past_returns.values()) == {1000}
    assert answer.count_to_date == totals_of(without(counts, "2020-03-01"))[2020]
    assert forecast(stock(without(counts, "2020-03-01"), window=None), as_of=date(2020, 3, 1)).data_through == date(
        2020, 2, 29
    )


@pytest.mark.parametrize("window", [Window((11, 1), (3, 15)), None])
def test_a_season_across_new_year_is_named_for_its_start(window):
    answer = forecast(stock(ending_in_2020([1000] * 8, opens=(11, 15)), window=window), as_of=date(2021, 1, 10))
    assert answer.season == 2020 and answer.past_returns == dict.fromkeys(range(2013, 2020), 1000)
    assert answer.distribution.median == pytest.approx(1000, rel=0.2)


def test_a_few_stragglers_do_not_move_the_season_across_new_year():
    counts = run()
    strays = [counts[:1].assign(start=day, end=day, count=1) for day in ("2018-12-30", "2019-01-02")]
    answer = forecast(stock(typed(counts, *strays), window=None), as_of=MID_RUN)
    assert answer.season == 2020 and answer.last_year == pytest.approx(totals_of(counts)[2019] + 1, abs=2)


@given(
    totals=st.lists(st.sampled_from([0, 1, 20, 700, 3_000_000]), min_size=1, max_size=9),
    kept=st.sampled_from([1, 0.9, 0.5, 0.03]),
    roles=st.tuples(
        *[st.sampled_from([Site(), Site("census", "zero"), Site("index"), Site("index", "zero", (2018,))])] * 2
    ),
    rule=st.sampled_from(["D", "W", "M"]),
    assessed=st.sampled_from([0, 0.5, 1, 3]),
    window=st.sampled_from([SUMMER, None, Window((7, 20), (7, 20))]),
    period=st.sampled_from([None, None, Window((7, 1), (7, 25))]),
    days=st.integers(-5, 130),
)
def test_any_stock_gets_a_sane_answer_or_a_reason(totals, kept, roles, rule, assessed, window, period, days):
    fence = ending_in_2020(totals)
    counts = grouped(typed(fence, sampled(fence, 0.1, "trap")), rule).sample(frac=kept, random_state=days + 5)
    figures = {"returns": assessed * totals_of(fence), "spawners": totals_of(fence).rename(lambda year: year - 5)}
    evidence = stock(
        counts,
        annual(**figures if assessed else {}),
        sites=dict(zip(("fence", "trap"), roles, strict=True)),
        window=window,
        period=period,
    )
    as_of = date(2020, 6, 1) + timedelta(days)
    curves(evidence, as_of=as_of)
    try:
        assert_sane(forecast(evidence, as_of=as_of))
    except NotEnoughData as reason:
        assert "needs" in str(reason)
