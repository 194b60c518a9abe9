from datetime import date

import numpy as np
import pytest

from forecasts import forecast
from forecasts.chart_data import curves, whole_run
from tests.forecasts.rivers import MID_RUN, annual, run, stock, totals_of, without

TOTALS = totals_of(run())


def test_the_fan_leaves_the_count_and_ends_on_the_forecast():
    answer, drawn = forecast(stock(), as_of=MID_RUN), curves(stock(), as_of=MID_RUN).run
    today = drawn.days.index(MID_RUN)
    assert drawn.current[today] == answer.count_to_date and np.isnan(drawn.current[today + 1 :]).all()
    for level, fish in drawn.fan.items():
        assert (
            np.isnan(fish[:today]).all() and fish[today] == answer.count_to_date and (np.diff(fish[today:]) >= 0).all()
        )
        assert fish[-1] == pytest.approx(answer.distribution.quantile(level), rel=0.03)
    assert len(drawn.fan) == 7 and drawn.is_returns


def test_a_fence_that_sees_half_the_run_is_scaled_to_all_of_it():
    evidence = stock(run(), annual(returns=(2 * TOTALS.loc[: MID_RUN.year - 1]).to_dict()))
    answer, counts = forecast(evidence, as_of=MID_RUN), curves(evidence, as_of=MID_RUN).run
    drawn, today = whole_run(counts, answer, evidence), counts.days.index(MID_RUN)
    assert not counts.is_returns and drawn.current[today] == pytest.approx(2 * answer.count_to_date, rel=0.05)
    assert {year: fish[-1] for year, fish in drawn.past.items()} == pytest.approx(answer.past_returns)
    for level, fish in drawn.fan.items():
        assert fish[-1] == pytest.approx(answer.distribution.quantile(level))
        assert fish[today] >= answer.count_to_date and (np.diff(fish) >= 0).all()


def test_before_the_season_the_whole_run_has_its_usual_timing():
    evidence = stock(run(), annual(returns=(2 * TOTALS.loc[: MID_RUN.year - 1]).to_dict()))
    day = date(MID_RUN.year, 2, 1)
    answer = forecast(evidence, as_of=day)
    drawn = whole_run(curves(evidence, as_of=day).run, answer, evidence)
    assert np.isnan(drawn.current).all() and drawn.fan[0.5][-1] == pytest.approx(answer.distribution.median)


def test_only_earlier_seasons_are_drawn():
    drawn = curves(stock(), as_of=date(2010, 7, 1)).run
    assert {year: fish[-1] for year, fish in drawn.past.items()} == TOTALS.loc[:2009].to_dict()


def test_counts_are_drawn_even_with_too_little_history_to_forecast():
    drawn = curves(stock(without(run([600]), "2001-07-10")))
    assert np.nanmax(drawn.run.current) > 30 and drawn.run.fan == {} and drawn.ricker is None


def test_the_ricker_band_holds_most_of_its_points():
    spawners = dict(enumerate(np.random.default_rng(3).uniform(500, 3000, 25), 1995))
    curve = curves(stock(None, annual(spawners=spawners)), as_of=MID_RUN).ricker
    brood, returns = np.array(list(curve.points.values())).T
    low, high = (np.interp(brood, curve.brood, curve.band[level]) for level in (0.1, 0.9))
    assert 0.65 < ((low < returns) & (returns < high)).mean() < 1
    assert (curve.unit, curve.this_brood, curve.points[2019]) == (
        "spawners",
        spawners[2015],
        (spawners[2014], TOTALS[2019]),
    )
