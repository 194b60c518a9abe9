"""The counts here are made up."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from forecasts.core.calendar import Window
from forecasts.core.evidence import Evidence, Options
from forecasts.passage import Passage

SUMMER = Window((6, 1), (8, 31))


def even_runs(firsts, days=40, window=SUMMER):
    """Each season is counted throughout, and has ten fish a day for 40 days from its date."""
    rows = []
    for first in map(pd.Timestamp, firsts):
        dates = pd.date_range(window.start(first.year), window.end(first.year))
        fish = 10 * ((dates >= first) & (dates < first + pd.Timedelta(days=days)))
        rows.append(pd.DataFrame({"date": dates, "count": fish}))
    return pd.concat(rows, ignore_index=True)


def passage(counts, window=SUMMER, **others):
    return Passage.of(replace(Evidence.from_counts(counts), window=window, **others), "all")


def dates(found, share):
    return {year: found.month_day(day) for year, day in found.days_of(share).items()}


def test_each_share_is_dated_by_the_day_that_completes_it():
    found = passage(even_runs(["2022-06-11", "2023-06-21"]), options=Options(period=Window((6, 1), (6, 30))))
    assert dates(found, 0.25) == {2022: (6, 20), 2023: (6, 30)}
    assert dates(found, 0.75) == {2022: (7, 10), 2023: (7, 20)}
    assert found.shares_by((6, 30)) == {2022: 0.5, 2023: 0.25}
    assert (found.counted, found.estimated) == ({2022: 400, 2023: 400}, ())


def test_a_season_may_cross_new_year():
    winter = Window((11, 1), (2, 20))
    found = passage(even_runs(["2021-12-20", "2022-12-01"], window=winter), winter)
    assert dates(found, 0.5) == {2021: (1, 8), 2022: (12, 20)}
    assert found.shares_by((1, 8)) == {2021: 0.5, 2022: pytest.approx(39 / 40)}


def test_seasons_that_are_unfinished_or_mostly_estimated_are_left_out():
    counts = even_runs([f"{year}-06-11" for year in range(2018, 2025)])
    gaps = counts["date"].between("2019-06-20", "2019-06-22") | counts["date"].between("2020-06-15", "2020-07-05")
    found = passage(counts.assign(count=np.where(gaps, np.nan, counts["count"])).query("date <= '2024-07-17'"))
    assert (found.seasons.tolist(), found.estimated) == ([2018, 2019, 2021, 2022, 2023], (2019,))
    assert passage(counts.query("date <= '2018-07-01'")) is None


@pytest.mark.parametrize(("first", "end"), [("2023-07-22", (8, 19)), ("2023-06-11", (6, 30))])
def test_the_early_run_ends_with_week_33_only_where_that_parts_the_run(first, end):
    assert passage(even_runs([first])).default_end_of_early_run == end
