from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from forecasts import forecast
from forecasts.core.evidence import COVARIATE_COLUMNS
from tests.forecasts.rivers import MID_RUN, annual, model, run, says, stock, totals_of, typed, without

FENCE = run()
TOTALS = totals_of(FENCE)
NO_COUNTS = FENCE[:0]
SPRING = date(2020, 5, 1)


def test_the_kernel_is_statsmodels_conditional_density():
    from statsmodels.nonparametric.kernel_density import KDEMultivariateConditional

    eggs = pd.Series(np.random.default_rng(3).uniform(1, 4, 20), TOTALS.index)
    counts = totals_of(FENCE[FENCE["end"].dt.strftime("%m-%d") <= "07-20"])
    past = np.c_[TOTALS, eggs, counts][:-1]
    widths = past.std(axis=0, ddof=1) * 19 ** (-1 / 7)
    oracle = KDEMultivariateConditional(past[:, 0], past[:, 1:], "c", "cc", bw=widths, rng=1)
    ours = model(forecast(stock(FENCE, annual(eggs=eggs.rename(lambda year: year - 5))), as_of=MID_RUN), "kernel")
    for level in (0.5, 0.75, 0.975):
        below = oracle.cdf([ours.distribution.quantile(level)], [[eggs[2020], counts[2020]]])
        assert below == pytest.approx(level, abs=0.005)


def test_ricker_is_the_prediction_interval_of_least_squares():
    from statsmodels.api import OLS, add_constant

    eggs = pd.Series(np.random.default_rng(3).uniform(1, 4, 20), TOTALS.index)
    fit = OLS(np.log(TOTALS / eggs).to_numpy()[:-1], add_constant(eggs.to_numpy()[:-1])).fit()
    low, high = eggs[2020] * np.exp(fit.get_prediction([1, eggs[2020]]).conf_int(obs=True, alpha=0.2)[0])
    evidence = stock(FENCE, annual(spawners=eggs.rename(lambda year: year - 3)), lags={"all": 3})
    ours = model(forecast(evidence, as_of=SPRING), "ricker").distribution
    assert (ours.quantile(0.1), ours.quantile(0.9)) == pytest.approx((low, high), rel=0.002)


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
