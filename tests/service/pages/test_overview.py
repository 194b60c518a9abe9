from datetime import date

import pytest

from jobs.stocks.state import StockState
from jobs.tasks.update import update_now
from service.pages.views import overview
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor

COUNTS = simulated_counts(range(2017, 2025))
WORST_FIRST = ["Poor", "Rich", "Aimless", "Lapsed", "Empty", "Young"]


def stock(name, target=None):
    settings = RIVER.replace("stocks.river", f"stocks.{name.lower()}").replace("Test River", name)
    return settings + (f'[stocks.{name.lower()}.targets]\non = "returns"\nall = {target}\n' if target else "")


@pytest.fixture
def region(tmp_path, mid_season):
    targets = {"Young": 100, "Empty": 100, "Lapsed": 9000, "Aimless": None, "Rich": 100, "Poor": 9000}
    project = make_project(tmp_path, "".join(stock(*item) for item in targets.items()))
    earlier = COUNTS[: COUNTS.index("2024-")]
    for name, a_day in (("rich", 200), ("aimless", 200), ("poor", 1)):
        days = [line.split(",")[0] for line in COUNTS.splitlines() if line.startswith("2024-")]
        send(project, earlier + "".join(f"{day},all,{a_day}\n" for day in days), name)
    send(project, earlier, "lapsed")
    send(project, simulated_counts([2024], date(2024, 6, 20)), "young")
    return project


def order(text):
    return sorted((name for name in WORST_FIRST if name in text), key=text.index)


def test_rivers_come_worst_first_and_those_without_an_answer_say_why(region):
    text = Visitor(region).read("/")
    assert order(text) == WORST_FIRST
    for phrase in (
        "<1% Unlikely",
        ">99% Likely",
        "No target",
        "past season",
        "Empty has no data yet",
        "overdue: fence",
    ):
        assert phrase in text
    assert "July 15, 2024 yesterday" in text


def test_the_share_below_the_five_year_mean_counts_only_this_seasons_forecasts(region):
    assert "five-year mean: 1 of 3 (33%)" in Visitor(region).read("/")


def test_one_failing_forecast_leaves_the_other_rivers_standing(region, monkeypatch):
    sound = StockState.forecast
    monkeypatch.setattr(StockState, "forecast", lambda s, *rest: 1 / 0 if s.stock.id == "poor" else sound(s, *rest))
    visitor = Visitor(region)
    assert "Poor The forecast failed" in visitor.read("/")
    assert ">99% Likely" in visitor.read("/")
    page = visitor.read("/stocks/poor")
    assert "The forecast failed" in page and "Count so far" in page


def test_a_second_visit_forecasts_only_what_has_changed(region, monkeypatch):
    visitor, made, sound = Visitor(region), set(), StockState.forecast
    visitor.read("/")
    monkeypatch.setattr(StockState, "forecast", lambda s, *rest: made.add(s.stock.id) or sound(s, *rest))
    send(region, "date,count\n2024-07-16,5\n", "poor")
    assert "July 16, 2024 today" in visitor.read("/")
    assert made == {"poor"}


def test_rivers_that_there_is_no_time_for_are_shown_as_last_issued(region, monkeypatch):
    update_now(region)
    monkeypatch.setattr(overview, "WORK_SECONDS", -1)
    text = Visitor(region).read("/")
    assert order(text).index("Poor") < order(text).index("Rich") < order(text).index("Empty")
    assert "As last issued <1% Unlikely" in text


def test_a_search_and_a_token_each_narrow_the_list(region):
    assert order(Visitor(region).read("/?find=POO")) == ["Poor"]
    assert order(Visitor(region, "reader", ["rich"], on_loopback=False).read("/")) == ["Rich"]


def test_a_river_is_ranked_by_its_weakest_size_class(river):
    assert "small salmon <1% Unlikely Large salmon: >99%" in Visitor(river).read("/")
