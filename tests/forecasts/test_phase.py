"""A season's phase, on made-up counts of ten fish a day from June 1 to July 20."""

from datetime import date

import pandas as pd
import pytest

from forecasts.core.calendar import Window
from forecasts.core.evidence import Evidence
from forecasts.phase import SeasonDates


def season(last="07-20", zeros_until=None, saved=False, today=date(2024, 12, 1)):
    days = [day for year in range(2020, 2024) for day in pd.date_range(f"{year}-06-01", f"{year}-07-20")]
    days += list(pd.date_range("2024-06-01", f"2024-{zeros_until or last}"))
    fish = [10.0 * (f"{day:%m-%d}" <= (last if day.year == 2024 else "07-20")) for day in days]
    counts = pd.DataFrame(
        {"start": days, "end": days, "site": "fence", "size_class": "all", "count": fish, "effort": None}
    )
    annual = pd.DataFrame({"year": [2024], "size_class": "all", "quantity": "spawners", "value": 400.0})
    return SeasonDates.of(Evidence(counts, annual[: int(saved)]), Window(), 2024, today)


@pytest.mark.parametrize(
    ("given", "over_from"),
    [
        ({}, date(2024, 7, 20)),
        ({"today": date(2024, 7, 25)}, date(2024, 8, 2)),
        ({"last": "06-20"}, date(2024, 8, 1)),
        ({"zeros_until": "10-31"}, date(2024, 8, 2)),
        ({"last": "09-08", "today": date(2024, 9, 8)}, date(2024, 9, 20)),
    ],
    ids=["counting has finished", "more may come", "counts stop part-way", "only zeros since", "a late run"],
)
def test_when_a_season_is_over(given, over_from):
    assert season(**given).over_from == over_from


def test_the_four_phases():
    days = date(2024, 5, 31), date(2024, 6, 1), date(2024, 7, 20)
    assert [season().phase(day) for day in days] == ["before", "running", "over"]
    assert [season(saved=True).phase(day) for day in days] == ["before", "running", "assessed"]


def test_counts_that_stop_part_way_are_not_a_finished_season():
    assert season().is_finished(date(2024, 12, 1)) and not season("06-20").is_finished(date(2024, 12, 1))
