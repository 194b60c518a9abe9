"""The counts here are simulated."""

from datetime import date, timedelta

import numpy as np
import pytest
from scipy.stats import norm, t

from forecasts.core.distribution import REPORTED_Z
from forecasts.harvest.advice import Situation, new_plans
from forecasts.harvest.outlook import Outlook
from forecasts.harvest.plan import Quota, Step, plans_of
from forecasts.harvest.replay import with_quotas
from forecasts.harvest.waiting import MOVE_DF, PastForecasts, WeekAhead
from tests.forecasts.harvest.runs import harvest_risk, measure_for, recommend
from tests.forecasts.rivers import MID_RUN, run, stock, without

WEEK = WeekAhead(move_sd=0.6, spread=0.8)
MOVES = 0.6 * t.rvs(MOVE_DF, size=200_000, random_state=1) / t.std(MOVE_DF)


@pytest.mark.parametrize(("chance", "today"), [(0.6, "Release"), (0.8, "Keep"), (0.99, "Keep")])
def test_a_measures_chance_of_change_is_that_of_simulated_next_weeks(chance, today):
    def direction(update):
        return (measure_for(chance, today, update=update) == "Keep") - (today == "Keep")

    next_week = norm.sf(0, norm.ppf(chance) + MOVES, 0.8)
    expected = np.mean(next_week < 0.65) if today == "Keep" else np.mean(next_week >= 0.75)
    found = WEEK.chance_of_change(direction)
    assert found == pytest.approx(expected, abs=0.01)


def test_a_harvest_targets_is_too():
    """It holds at 200. It rises if the 0.25 quantile reaches 1,500, and is cut if the 0.3 quantile is under 1,200."""
    quotas = [Quota("food", "all", 200, (Step(500, 0.75),), 200, 0)]
    risks = with_quotas({"all": harvest_risk(1450, 200)}, quotas)
    (today,) = recommend(quotas, risks, 0.25)
    means = 1450 + 200 * MOVES
    expected = np.mean((norm.ppf(0.25, means, 160) >= 1500) | (norm.ppf(0.3, means, 160) < 1200))
    situation = Situation(plans_of(quotas), [Outlook(risks)], 0.25)
    found = WEEK.chance_of_change(
        lambda update: today.difference_to(new_plans(situation.next_week(update))["food"].quota("all"), 0.25)
    )
    assert (today.action, found) == ("hold", pytest.approx(expected, abs=0.01))


def past(medians, sds, returns):
    """`medians` are by week and season, on the log scale."""
    quantiles = np.asarray(medians)[..., None] + np.asarray(sds)[:, None, None] * REPORTED_Z
    days = tuple(date(2024, 7, 1) + timedelta(7 * n) for n in range(len(sds)))
    return PastForecasts(days, 0, quantiles, np.asarray(returns))


def test_a_calibrated_forecasts_moves_and_narrowing_are_recovered():
    then = 7 + 0.3 * np.random.default_rng(3).normal(size=4000)
    ahead = past([np.full(4000, 7), then], [0.5, 0.4], np.zeros(4000)).week_ahead
    assert (ahead.move_sd, ahead.spread) == pytest.approx((0.6, 0.8), abs=0.02)


def test_an_outcome_is_clear_once_it_stays_on_the_right_side_in_three_seasons_of_four():
    """The second season is sure and wrong at first, and the fourth is never clear."""
    weeks = np.log1p([[2000, 2000, 1000, 1000], [2000, 500, 1000, 1000], [2000, 500, 500, 1000]])
    seasons = past(weeks, [0.1] * 3, [2000, 500, 500, 1001])
    assert seasons.usually_clear_by(1000) == date(2024, 7, 15)
    assert seasons.usually_clear_by(100) == date(2024, 7, 1)
    assert past(weeks[:2], [0.1] * 2, [2000, 500, 500, 1001]).usually_clear_by(1000) is None


def test_it_sees_nothing_after_its_day():
    counts, day = run(), date(2016, 7, 15)
    whole, cut = (PastForecasts.of(stock(rows), "all", day) for rows in (counts, without(counts, "2016-07-16")))
    assert whole.days[whole.today] == day
    assert (whole.week_ahead, whole.usually_clear_by(2000)) == (cut.week_ahead, cut.usually_clear_by(2000))


def test_a_week_at_the_peak_tells_more_than_one_before_the_run():
    peak, early = (PastForecasts.of(stock(), "all", day).week_ahead for day in (MID_RUN, date(2020, 6, 2)))
    assert peak.move_sd > 2 * early.move_sd and peak.spread < early.spread


def test_nothing_is_said_from_too_few_seasons_or_after_the_last_day():
    assert PastForecasts.of(stock(), "all", date(2006, 7, 20)) is None
    assert PastForecasts.of(stock(), "all", date(2020, 9, 8)) is None
