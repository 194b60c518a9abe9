from datetime import date, timedelta

import pandas as pd
import pytest

from forecasts.core.calendar import week_of
from jobs.demo.build import build_demo, demo_rivers
from jobs.demo.simulate import delayed_by_low_water
from jobs.harvest.advice import advise
from jobs.harvest.sentences import brief_sentence
from jobs.stocks.state import StockState
from jobs.tasks.to_do import needs_doing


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


def test_low_water_moves_fish_between_weeks_and_loses_none():
    counts = pd.DataFrame({"end": [date(1994, 7, day) for day in (1, 8, 15, 22)], "count": 10, "size_class": "large"})
    assert delayed_by_low_water(counts.assign(site="a"), "large", date(1994, 7, 15), 1, 0.3)["count"].tolist() == [
        10,
        7,
        13,
        10,
    ]


def test_the_last_week_lifts_the_outlook_and_leaves_one_river_to_raise_and_one_to_close(tmp_path):
    project = build_demo(tmp_path)
    nepisiguit, restigouche = (StockState.load(project, stock) for stock in project.settings.stocks.values())
    before, now = (advise(restigouche, "large", restigouche.last_count - timedelta(days)) for days in (7, 0))
    assert before.status == "at_risk" and now.report.target.chance() - before.report.target.chance() > 0.2
    to_do = needs_doing(restigouche)
    assert (
        "raise the harvest target from 200 to 500" in brief_sentence(to_do.recommendations[0]) and not to_do.questions
    )
    assert "close this fishery for large salmon and small salmon" in brief_sentence(
        needs_doing(nepisiguit).recommendations[0]
    )
    assert not nepisiguit.open_questions(), "Its published poor years are no slips."
