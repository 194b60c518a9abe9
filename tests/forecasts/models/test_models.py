from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from forecasts import Site, forecast
from forecasts.core.distribution import P50, REPORTED_Z
from forecasts.core.evidence import COVARIATE_COLUMNS
from forecasts.models.contract.inputs import ModelInput
from forecasts.models.ensemble import combine
from forecasts.models.preseason import outside
from forecasts.seasons.build import season_table
from tests.forecasts.rivers import MID_RUN, annual, model, run, says, stock, totals_of, typed, without

FENCE = run()
TOTALS = totals_of(FENCE)
NO_COUNTS = FENCE[:0]
SPRING = date(2020, 5, 1)


def test_the_kernel_follows_a_run_beyond_its_past_range():
    falling = 20_000 * 0.8 ** np.arange(20) * np.random.default_rng(3).lognormal(0, 0.05, 20)
    kernel = model(forecast(stock(run(falling)), as_of=MID_RUN), "kernel").distribution
    assert kernel.quantile(0.1) < falling[-1] < kernel.quantile(0.9) and kernel.median < falling[:-1].min()


def test_the_kernel_takes_the_parent_stock_before_the_season():
    eggs = (TOTALS / 1000).rename(lambda year: year - 5).to_dict()
    few, many = (forecast(stock(FENCE, annual(eggs=eggs | {2015: brood})), as_of=SPRING) for brood in (1.2, 3))
    assert model(many, "kernel").distribution.median > 1.5 * model(few, "kernel").distribution.median


def ricker_of(returns, eggs):
    evidence = stock(NO_COUNTS, annual(returns=returns.loc[:2019], eggs=eggs), lags={"all": 4})
    return model(forecast(evidence, as_of=SPRING), "ricker").distribution.median


def test_ricker_follows_productivity_as_it_falls():
    rng, years = np.random.default_rng(3), np.arange(1985, 2021)
    eggs = pd.Series(2 + np.sin(years / 3), years)
    productivity = pd.Series(np.interp(years, [2000, 2012], [3000, 750]), years)
    expected = (productivity * (eggs * np.exp(-0.4 * eggs)).shift(4)).dropna()
    assert ricker_of(expected * rng.lognormal(0, 0.1, 32), eggs) == pytest.approx(expected[2020], rel=0.15)


def test_a_failed_brood_is_felt_over_three_seasons_of_returns():
    eggs = pd.Series(2.0, range(1995, 2020)).mask(lambda eggs: eggs.index == 2014, 0)
    evidence = stock(NO_COUNTS, annual(returns=TOTALS, eggs=eggs), lags={"all": 4})
    parent_stock = season_table(evidence, as_of=SPRING).predictors["parent_stock_all_ages"]
    assert parent_stock[-5:].tolist() == [2, 1.5, 1, 1.5, 2]


def with_a_slow_start(totals, timing):
    """The `updated` forecast for a 2020 that is a week late, and of the usual size."""
    counts = typed(run(totals, timing=timing), run([2000], 2020, opens=(6, 8), timing=0))
    return model(forecast(stock(counts), as_of=MID_RUN), "updated").distribution.median


def test_a_low_count_is_a_late_run_where_totals_are_steady_and_a_small_one_where_timing_is():
    steady_totals = with_a_slow_start([2000] * 19, timing=6)
    steady_timing = with_a_slow_start(np.random.default_rng(3).lognormal(np.log(2000), 0.8, 19), timing=0)
    assert 1.25 * steady_timing < steady_totals < 2000


@pytest.mark.parametrize("day", [SPRING, date(2020, 7, 10), MID_RUN])
def test_weirs_pulled_early_in_past_seasons_do_not_drag_the_forecast_down(day):
    cut = without(without(FENCE, "2017-07-21", "2017-12-31"), "2019-07-21", "2019-12-31")
    whole, with_cuts = (
        forecast(stock(counts, sites={"fence": Site(absent_days="zero")}), as_of=day) for counts in (FENCE, cut)
    )
    assert with_cuts.past_returns[2017] < 0.7 * whole.past_returns[2017]
    assert with_cuts.distribution.median == pytest.approx(whole.distribution.median, rel=0.1)


@pytest.mark.parametrize(("true_cv", "least", "most"), [(0.05, 0.6, 0.8), (0.3, 0.9, 1.1), (0.9, 1.15, 1.5)])
def test_the_range_is_stretched_where_it_has_proved_too_narrow(true_cv, least, most):
    years = range(1990, 2021)
    returns = pd.Series(np.random.default_rng(2).lognormal(8, true_cv, 31), years)
    figures = annual(returns=returns, outside=dict.fromkeys(years, np.exp(8)), outside_cv=dict.fromkeys(years, 0.3))
    ensemble = combine(ModelInput(season_table(stock(NO_COUNTS, figures), as_of=SPRING), REPORTED_Z), [outside.MODEL])
    stated, stretched = ensemble.models[0, 0, -1], ensemble.pooled[0, -1]
    assert stretched[P50] == stated[P50] and least < np.ptp(stretched) / np.ptp(stated) < most


def test_the_count_sharpens_ricker():
    eggs = dict(enumerate(np.random.default_rng(3).uniform(1, 4, 25), 1995))
    answer = forecast(stock(FENCE, annual(eggs=eggs)), as_of=date(2020, 8, 1))
    assert model(answer, "ricker_updated").record.typical_error < model(answer, "ricker").record.typical_error / 2


def test_last_years_small_salmon_lead_where_they_predict_the_large():
    small = {year - 1: 3 * fish for year, fish in TOTALS.items()}
    answer = forecast(
        stock(NO_COUNTS, annual("large", returns=TOTALS), annual("small", returns=small)), "large", SPRING
    )
    sibling, *others = (model(answer, name).weight for name in ("sibling", "recent_level", "five_year_mean"))
    assert sibling > 4 * sum(others)
    assert answer.distribution.median == pytest.approx(TOTALS[2020], rel=0.15)


def test_parr_are_taken_from_the_survey_three_years_before():
    parr = {year - 3: fish / 100 for year, fish in TOTALS.items()}
    usual, dense = (
        model(forecast(stock(FENCE, annual(parr=parr | {2017: density})), as_of=SPRING), "parr") for density in (20, 40)
    )
    assert 1.5 < dense.distribution.median / usual.distribution.median < 2.2


def test_the_agencys_forecast_needs_no_history():
    answer = forecast(stock(NO_COUNTS, annual(outside={2020: 5000}, outside_cv={2020: 0.3})))
    expected = stats.lognorm(np.sqrt(np.log(1.09)), scale=5000).ppf([0.1, 0.5, 0.9])
    assert [answer.distribution.quantile(level) for level in (0.1, 0.5, 0.9)] == pytest.approx(expected, rel=0.001)
    assert answer.season == 2020


def test_odd_and_even_years_are_kept_apart_where_they_differ():
    returns = {year: fish * (10 if year % 2 else 1) for year, fish in TOTALS.items()}
    odd, even = (forecast(stock(NO_COUNTS, annual(returns=returns)), as_of=date(year, 5, 1)) for year in (2019, 2020))
    assert odd.distribution.median > 5 * even.distribution.median


def test_a_covariate_that_explains_timing_improves_the_forecast():
    flow = np.random.default_rng(4).integers(-9, 10, 20)
    seasons = [run([2000], 2001 + n, opens=(6, 10 + late), seed=n, timing=0) for n, late in enumerate(flow.tolist())]
    rows = pd.DataFrame({"date": [f"{year}-07-10" for year in range(2001, 2021)], "name": "flow", "value": flow})
    counts = typed(
        *(season.assign(count=season["count"] * fish // 2000) for season, fish in zip(seasons, TOTALS, strict=True))
    )
    plain = stock(counts, window=None)
    told = replace(plain, covariates=rows.astype(COVARIATE_COLUMNS))
    errors = [forecast(evidence, as_of=MID_RUN).record.typical_error for evidence in (plain, told)]
    assert errors[1] < 0.9 * errors[0]


def test_a_late_run_is_called_late():
    late = typed(without(FENCE, "2020-01-01"), run([2000], 2020, opens=(6, 11), timing=0))
    timing = forecast(stock(late), as_of=date(2020, 8, 1)).timing
    assert 0 < timing.days_late[0] < timing.days_late[1] < timing.days_late[2] < 16
    assert 0.3 < timing.share_passed[1] < 0.75


def test_counts_become_useful_early_in_the_run():
    answer = forecast(stock(), as_of=SPRING)
    assert 25 <= answer.first_useful_week <= 30 and not says(answer, "has not reported")
