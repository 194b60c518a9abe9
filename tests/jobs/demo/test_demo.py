import pandas as pd
import pytest

from forecasts.core.calendar import week_of
from jobs.demo.build import demo_rivers


@pytest.fixture(scope="module")
def rivers():
    return {river.stock: river.counts.assign(year=[day.year for day in river.counts["end"]]) for river in demo_rivers()}


def test_simulated_counts_add_up_to_the_published_totals(rivers):
    totals = {name: counts.groupby(["site", "year", "size_class"])["count"].sum() for name, counts in rivers.items()}
    assert totals["nepisiguit"]["fence", 1988].to_dict() == {"large": 1852, "small": 2417}
    assert totals["restigouche"]["trap", 1993].to_dict() == {"large": 51, "small": 342}
    assert totals["restigouche"]["fence", 1992].to_dict() == {"large": 963, "small": 1351}


def test_the_nepisiguit_has_two_runs_and_at_least_half_comes_after_august(rivers):
    counts = rivers["nepisiguit"]
    by_week = counts.groupby(counts["end"].map(week_of))["count"].sum()
    assert by_week.loc[28:39].idxmin() in (32, 33)
    late = counts[pd.to_datetime(counts["start"]).dt.month > 8].groupby("year")["count"].sum()
    assert (late >= counts.groupby("year")["count"].sum() / 2).all()
