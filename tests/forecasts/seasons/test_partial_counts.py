from datetime import date

import numpy as np
import pytest

from forecasts import Site, forecast
from forecasts.core.evidence import Evidence
from tests.forecasts.rivers import MID_RUN, SUMMER, assert_sane, run, sampled, stock, totals_of, typed, width

FENCE = run()
TO_DATE = FENCE[FENCE["end"] <= str(MID_RUN)]


def partly(counts, first, last, fish):
    """With `fish` seen on each of those days, or that share of the true count."""
    days = counts["end"].between(first, last)
    seen = (counts["count"] * fish).round() if isinstance(fish, float) else fish
    return counts.assign(count=counts["count"].mask(days, seen), count_status=np.where(days, "partial", None))


def as_complete(counts):
    return counts.drop(columns="count_status")


def as_not_counted(counts):
    return as_complete(counts).assign(count=counts["count"].mask(counts["count_status"] == "partial"))


def to_date(answer):
    return answer.count_to_date + answer.estimated_to_date


@pytest.mark.parametrize("absent_days", ["missing", "zero"])
@pytest.mark.parametrize("days", [("2020-07-12", "2020-07-15"), ("2020-07-17", "2020-07-20")])
def test_a_few_fish_seen_are_counted_and_the_rest_of_the_day_is_estimated(days, absent_days):
    counts, sites = partly(TO_DATE, *days, 0.1), {"fence": Site(absent_days=absent_days)}
    partial, complete = (forecast(stock(rows, sites=sites)) for rows in (counts, as_complete(counts)))
    true = totals_of(TO_DATE)[2020]
    assert partial.count_to_date == complete.count_to_date and partial.data_through == MID_RUN
    assert abs(to_date(partial) - true) < (true - complete.count_to_date) / 2
    assert partial.distribution.median > complete.distribution.median and width(partial) > width(complete)


def test_more_fish_seen_than_the_day_would_be_given_are_not_lost():
    counts = partly(TO_DATE, "2020-07-15", "2020-07-15", 900)
    partial, blank = (forecast(stock(rows)) for rows in (counts, as_not_counted(counts)))
    assert partial.count_to_date == blank.count_to_date + 900 <= partial.distribution.values[0]
    assert blank.estimated_to_date < 900 and partial.estimated_to_date > 0


def test_the_estimate_rises_with_the_fish_seen_from_that_of_a_day_not_counted():
    cases = [partly(TO_DATE, "2020-07-15", "2020-07-15", fish) for fish in (0, 10, 40, 80, 200)]
    estimates = [to_date(forecast(stock(counts))) for counts in cases]
    assert estimates[0] == pytest.approx(to_date(forecast(stock(as_not_counted(cases[0])))))
    assert (np.diff(estimates) > 0).all()


def test_an_earlier_season_counted_in_part_is_completed():
    counts = partly(FENCE, "2019-07-14", "2019-07-24", 0.3)
    answer, true, seen = forecast(stock(counts), as_of=MID_RUN), totals_of(FENCE)[2019], totals_of(counts)[2019]
    assert abs(answer.last_year - true) < (true - seen) / 2
    assert answer.past_estimated[2019] == pytest.approx(answer.last_year - seen)


@pytest.mark.parametrize("role", ["census", "index"])
def test_a_season_of_nothing_but_partial_counts_keeps_its_fish(role):
    trap = partly(sampled(TO_DATE, 0.2, "trap"), "2020-01-01", "2020-12-31", 0.5)
    counts = typed(TO_DATE, trap).assign(count_status=[None] * len(TO_DATE) + trap["count_status"].tolist())
    answer = forecast(stock(counts, sites={"trap": Site(role)}))
    assert_sane(answer)
    assert answer.count_to_date == totals_of(counts if role == "census" else TO_DATE)[2020]


def test_a_plain_table_may_mark_its_partial_counts():
    table = partly(TO_DATE, "2020-07-15", "2020-07-15", 1)[["end", "count", "count_status"]]
    evidence = Evidence.from_counts(table.rename(columns={"end": "date"}), window=SUMMER)
    assert forecast(evidence).estimated_to_date > 10
    assert forecast(evidence, as_of=date(2020, 7, 14)).estimated_to_date == 0
