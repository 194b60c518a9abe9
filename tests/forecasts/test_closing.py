"""The counts here are simulated."""

from datetime import date

import pytest

from forecasts.closing import ManyDays, forecast_or_result
from tests.forecasts.rivers import MID_RUN, annual, run, stock, totals_of

END = date(2020, 9, 8)


@pytest.mark.parametrize("day", [MID_RUN, END])
def test_the_quick_way_gives_the_same_forecast(day):
    full, quick = forecast_or_result(stock(), "all", day, None), ManyDays(stock()).forecast_or_result("all", day, None)
    assert quick.distribution.values.tolist() == full.distribution.values.tolist()
    assert (quick.closed, quick.is_census_run, quick.past_returns) == (day == END, True, full.past_returns)


def test_saved_returns_are_the_answer_however_near_they_are_to_the_count():
    saved = totals_of(run())[2020] + 1
    answer = forecast_or_result(stock(run(), annual(returns={2020: saved})), "all", END, END)
    assert (answer.count_to_date, answer.distribution.median) == (saved - 1, saved)
