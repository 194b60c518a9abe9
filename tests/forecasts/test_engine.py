import subprocess
import sys
from datetime import date

import numpy as np
import pytest

import forecasts
from forecasts import InputError, NotEnoughData, Site, Window, forecast
from forecasts.models.register import MODELS
from tests.forecasts.rivers import (
    MID_RUN,
    annual,
    assert_sane,
    grouped,
    model,
    run,
    sampled,
    says,
    stock,
    totals_of,
    typed,
    width,
    without,
)

FENCE = run()
TOTALS = totals_of(FENCE)
ZEROS = {"fence": Site(absent_days="zero")}


def test_the_range_narrows_through_the_season_and_closes_on_the_total():
    answers = [forecast(stock(), as_of=date(2020, *day)) for day in [(5, 1), (7, 20), (8, 5), (8, 20), (9, 8), (12, 1)]]
    widths = [width(answer) for answer in answers]
    assert widths[0] > widths[1] > widths[2] > widths[3] > widths[4] == widths[5] == 0
    assert [answer.closed for answer in answers] == [False] * 4 + [True] * 2
    assert answers[-1].distribution.median == answers[-1].count_to_date == TOTALS[2020]


def test_no_model_puts_the_run_below_the_count():
    answer = forecast(stock(run([1000] * 8 + [5000], first=2012)), as_of=date(2020, 7, 30))
    assert min(each.distribution.values[0] for each in answer.models) >= answer.count_to_date - 1e-3 > 2000


def test_a_first_counted_season_that_outruns_its_forecast_is_not_taken_as_over():
    evidence = stock(without(run([5000], 2020), "2020-07-21"), annual(returns={2017: 900, 2018: 1100, 2019: 1000}))
    answer = forecast(evidence)
    assert answer.distribution.quantile(0.9) > 1.3 * answer.count_to_date > 2000
    assert answer.counts_ignored and "no earlier season" in answer.unused_sites["fence"]
    assert says(forecast(evidence, as_of=date(2020, 8, 5)), "has not reported since")


def test_weight_passes_from_the_pre_season_models_to_the_counts():
    answers = [forecast(stock(), as_of=date(2020, *day)) for day in [(5, 1), (6, 22), (7, 5), (8, 5)]]
    before = [
        sum(each.weight for each in answer.models if MODELS[each.name].stage == "preseason") for answer in answers
    ]
    assert before == sorted(before, reverse=True)
    assert before[0] == pytest.approx(1) and 0.1 < before[1] < 0.9 and before[-1] < 0.01


def test_every_model_either_takes_part_or_says_why_not():
    answer = forecast(stock(), as_of=MID_RUN)
    assert sorted([*answer.left_out, *(each.name for each in answer.models)]) == sorted(MODELS)
    assert "eggs or spawners" in answer.left_out["ricker"]


def test_the_references_are_last_year_and_the_mean_of_five():
    answer = forecast(stock(), as_of=MID_RUN)
    assert answer.last_year == TOTALS[2019]
    assert answer.five_year_mean == pytest.approx(TOTALS.loc[2015:2019].mean())
    assert model(forecast(stock(), as_of=date(2020, 5, 1)), "five_year_mean").distribution.median == pytest.approx(
        answer.five_year_mean
    )


def test_the_default_day_is_the_last_with_a_count():
    counts = FENCE.assign(count=FENCE["count"].mask(FENCE["end"] > "2020-07-20"))
    assert forecast(stock(counts)).as_of == MID_RUN


def test_annual_returns_alone_forecast_the_next_season():
    answer = forecast(stock(FENCE[:0], annual(returns=TOTALS)))
    assert (answer.season, answer.data_through, answer.count_to_date) == (2021, None, 0)
    assert TOTALS.min() < answer.distribution.median < TOTALS.max()


def test_too_little_history_says_what_is_needed():
    with pytest.raises(NotEnoughData, match="needs data from a season before 2001, and there are none"):
        forecast(stock(run([900])), as_of=date(2001, 7, 20))
    with pytest.raises(NotEnoughData, match="annual table of returns"):
        forecast(stock(sites={"fence": Site("index")}))
    with pytest.raises(NotEnoughData, match="no counts and no annual returns"):
        forecast(stock(FENCE[:0]))


def test_an_unknown_size_class_lists_the_known_ones():
    with pytest.raises(InputError, match=r"'grilse'.*all, large, small"):
        forecast(stock(typed(run(size_class="small"), run(size_class="large"))), "grilse")


def test_all_is_the_sum_of_the_classes_and_a_missing_class_is_not_a_small_run():
    small, large = run([1000] * 10, 2011, size_class="small"), run([500] * 10, 2011, size_class="large", seed=5)
    answer = forecast(stock(typed(small, without(large, "2015-01-01", "2015-12-31"))), as_of=MID_RUN)
    assert answer.last_year == 1500
    assert answer.past_returns[2015] == pytest.approx(1500, rel=0.02)


def test_a_total_beside_its_size_classes_is_not_counted_twice():
    parts = [run([fish] * 6, 2015, size_class=name) for name, fish in (("small", 100), ("large", 50), ("all", 150))]
    counts = typed(parts[0], parts[1], without(parts[2], "2019-01-01"))
    assert set(forecast(stock(counts)).past_returns.values()) == {150}


def test_annual_figures_add_up_only_in_years_with_every_class():
    small, large = dict.fromkeys(range(2010, 2016), 100), dict.fromkeys(range(2011, 2016), 40)
    answer = forecast(stock(FENCE[:0], annual("small", returns=small), annual("large", returns=large)))
    assert answer.past_returns == dict.fromkeys(range(2011, 2016), 140)


def test_returns_are_the_annual_figure_where_the_fence_sees_only_part():
    table = annual(returns=2 * TOTALS.loc[2005:2018])
    answer, plain = (forecast(evidence, as_of=MID_RUN) for evidence in (stock(FENCE, table), stock()))
    assert answer.distribution.median == pytest.approx(2 * plain.distribution.median, rel=0.05)
    assert answer.last_year == pytest.approx(2 * TOTALS[2019], rel=0.01)
    assert says(answer, "2019, so they are estimated from the census")
    assert not forecast(stock(FENCE, table), as_of=date(2020, 9, 8)).closed


def test_a_seasons_own_annual_figure_is_used_only_once_it_is_over():
    evidence = stock(FENCE, annual(returns=2 * TOTALS))
    assert width(forecast(evidence, as_of=date(2020, 9, 8))) > 0
    assert set(forecast(evidence, as_of=date(2020, 9, 9)).distribution.values) == {2 * TOTALS[2020]}


@pytest.mark.parametrize("sites", [{}, ZEROS])
def test_a_silent_site_warns_and_is_not_a_run_that_stopped(sites):
    silent = stock(without(FENCE, "2020-07-16"), sites=sites)
    last_report, later, over = (forecast(silent, as_of=date(2020, *day)) for day in [(7, 15), (8, 10), (11, 1)])
    assert not says(last_report, "has not reported")
    for answer in (later, over):
        assert says(answer, "fence has not reported since 2020-07-15") and not answer.closed
        assert answer.distribution.median == pytest.approx(last_report.distribution.median)
    assert width(later) > 2 * width(forecast(stock(), as_of=date(2020, 8, 10)))


def test_days_that_the_user_vouches_for_are_zeros():
    day = date(2020, 9, 8)
    answer = forecast(stock(without(FENCE, "2020-07-16"), sites=ZEROS, zero_through=day), as_of=day)
    assert answer.closed and answer.distribution.median == answer.count_to_date < TOTALS[2020] / 1.5


def test_between_weekly_reports_the_forecast_stands():
    weekly, sunday, thursday = grouped(FENCE, "W"), date(2020, 7, 19), date(2020, 7, 23)
    first, second = (forecast(stock(weekly, sites=ZEROS, zero_through=day), as_of=day) for day in (sunday, thursday))
    assert second.data_through == sunday and not second.warnings
    assert second.distribution.quantiles() == first.distribution.quantiles()


def test_mixed_spans_give_much_the_same_forecast_as_days():
    years = FENCE["end"].dt.year
    mixed = typed(
        grouped(FENCE[years < 2004], "M"), grouped(FENCE[years.between(2004, 2015)], "W"), FENCE[years > 2015]
    )
    answer, daily = (forecast(stock(counts), as_of=MID_RUN) for counts in (mixed, FENCE))
    assert answer.past_returns == daily.past_returns
    assert answer.distribution.median == pytest.approx(daily.distribution.median, rel=0.08)


def test_counts_outside_the_season_are_not_used():
    stray = FENCE[:1].assign(start="2019-03-01", end="2019-03-01", count=900)
    answer = forecast(stock(typed(FENCE, stray)), as_of=MID_RUN)
    assert answer.last_year == TOTALS[2019] and says(answer, "leaves out 900 fish counted outside the season")


def test_history_and_exclude_choose_the_seasons():
    assert list(forecast(stock(history=4, exclude=(2018,))).past_returns) == [2015, 2016, 2017, 2019]


def test_a_period_forecasts_the_early_run_alone():
    early, evidence = totals_of(FENCE[FENCE["end"].dt.month < 8]), stock(period=Window((5, 1), (7, 31)))
    assert forecast(evidence, as_of=MID_RUN).last_year == early[2019]
    assert set(forecast(evidence, as_of=date(2020, 8, 15)).distribution.values) == {early[2020]}
    with pytest.raises(InputError, match="outside the season"):
        forecast(stock(period=Window((10, 1), (10, 31))))


def test_a_census_site_that_begins_partway_is_not_a_jump_in_the_run():
    branch = without(sampled(FENCE, 0.5, "branch"), "2001-01-01", "2011-12-31")
    answer = forecast(stock(typed(FENCE, branch)), as_of=MID_RUN)
    assert answer.past_returns[2005] == pytest.approx(1.5 * TOTALS[2005], rel=0.05)


def test_a_census_site_in_its_first_season_raises_the_history_too():
    branch = without(sampled(FENCE, 0.5, "branch"), "2001-01-01", "2019-12-31")
    answer, alone = (forecast(stock(counts), as_of=MID_RUN) for counts in (typed(FENCE, branch), FENCE))
    assert_sane(answer)
    assert answer.distribution.median == pytest.approx(1.5 * alone.distribution.median, rel=0.1)


def test_the_same_input_in_any_order_gives_the_same_answer():
    first, second = (forecast(stock(counts), as_of=MID_RUN) for counts in (FENCE, FENCE.sample(frac=1, random_state=1)))
    np.testing.assert_array_equal(first.distribution.values, second.distribution.values)


def test_public_names_load_on_first_use_and_forecasting_needs_no_heavy_package():
    assert all(getattr(forecasts, name) for name in forecasts.__all__)
    code = (
        "import sys, forecasts.core.messages; assert 'numpy' not in sys.modules;"
        "import forecasts.engine; assert not {'statsmodels', 'scipy.stats'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
