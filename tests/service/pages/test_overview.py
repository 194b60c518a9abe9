import re
from datetime import date

import pytest
import time_machine

from jobs.harvest.decisions import decide
from jobs.stocks.state import StockState
from jobs.tasks.update import update_now
from service.pages.views import overview
from tests.projects import RIVER, cli, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor, managed_river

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
    send(project, earlier[: earlier.index("2023-")], "lapsed")
    send(project, simulated_counts([2024], date(2024, 6, 20)), "young")
    return project


def order(text):
    text = text[text.index("Least likely") :]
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
        "fence: no count since June 20, 2024",
    ):
        assert phrase in text
    assert "July 15 yesterday" in text


def test_the_headline_counts_the_verdicts_in_the_column_and_accounts_for_every_river(region):
    text = Visitor(region).read("/")
    assert "Of 2 rivers with a target, 1 is likely to meet it and 1 is unlikely to meet it." in text
    assert [text.count(verdict) for verdict in ("% Likely", "% Uncertain", "% Unlikely")] == [1, 0, 1]
    assert "1 with no target, 1 with a past season only and 2 with no forecast." in text


def test_the_bulletin_has_every_river_and_the_share_of_this_seasons_below_their_mean(region):
    text = Visitor(region).read("/bulletin")
    assert order(text) == WORST_FIRST and "Regional bulletin for July 16, 2024" in text
    assert "five-year mean: 1 of 3 (33%)" in text and "Such an extrapolation is less reliable" in text
    assert order(Visitor(region, "reader", ["rich"], on_loopback=False).read("/bulletin")) == ["Rich"]


def test_the_picture_puts_each_forecast_on_its_side_of_the_target(region):
    pictures = re.findall(r'<circle cx="([\d.]+)%".*?class="mark" x1="([\d.]+)%"', Visitor(region).get("/").text, re.S)
    (poor, mark), (rich, same_mark) = ([float(place) for place in picture] for picture in pictures[:2])
    assert poor < mark == same_mark < rich


def test_a_silent_river_shows_no_move_and_its_site_is_listed(tmp_path):
    project = managed_river(tmp_path, RIVER + "[stocks.river.targets]\nlarge = 1000\n")
    with time_machine.travel("2024-07-16 15:00 +0000"):
        text = Visitor(project).read("/")
        assert re.search(r"(up|down) \d+ points?", text) and "Nothing needs doing" in text
    with time_machine.travel("2024-07-28 15:00 +0000"):
        text = Visitor(project).read("/")
        assert "no new counts" in text and not re.search(r"(up|down) \d+ points?", text)
        assert "1 site is silent Test River fence: no count since July 15, 2024." in text
        assert "no new counts" in cli(project, "status").stdout


@pytest.mark.parametrize("choice", ["adopt", "decline"])
def test_a_recommendation_is_listed_until_it_is_decided(river, choice):
    visitor = Visitor(river)
    assert "1 recommendation is waiting for a decision Test River First Nation: raise" in visitor.read("/")
    decide(river, river.settings.stock("river"), "nation", "large", choice, actor="test", reason="Agreed")
    assert "Nothing needs doing" in visitor.read("/")


def test_a_measure_and_a_river_with_only_reference_points_are_shown(tmp_path, mid_season):
    rules = """
    [stocks.river.reference_points]
    on = "returns"
    limit = { all = 100 }
    upper = { all = 90000 }
    [[stocks.river.fisheries.angling.measures]]
    name = "Keep one"
    above = "limit"
    chance = 0.75
    [[stocks.river.fisheries.angling.measures]]
    name = "Release only"
    """
    text = Visitor(managed_river(tmp_path, RIVER + rules)).read("/")
    assert 'change to "Keep one"' in text and "Limit reference: >99% Upper reference: <1%" in text
    assert "limit reference point: 1 of 1." in text and "upper stock reference: 0 of 1." in text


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
    assert "July 16 today" in visitor.read("/")
    assert made == {"poor"}


def test_rivers_that_there_is_no_time_for_are_shown_as_last_issued(region, monkeypatch):
    update_now(region)
    monkeypatch.setattr(overview, "WORK_SECONDS", -1)
    assert "As last issued" not in Visitor(region).read("/")  # a small region is worked out, however long that takes
    monkeypatch.setattr(overview, "ALWAYS_WORKED_OUT", 0)
    text = Visitor(region).read("/")
    assert order(text).index("Poor") < order(text).index("Rich") < order(text).index("Empty")
    assert re.search("Poor [^%]* As last issued [^%]* <1% Unlikely", text)
    assert (
        "6 rivers are shown with the last forecast issued, and not yet checked" in text
        and "Nothing needs doing" not in text
    )


def test_a_search_and_a_token_each_narrow_the_list(region):
    assert order(Visitor(region).read("/?find=POO")) == ["Poor"]
    assert order(Visitor(region, "reader", ["rich"], on_loopback=False).read("/")) == ["Rich"]


def test_a_river_is_ranked_by_its_weakest_size_class(river):
    assert re.search("small salmon [^%]* Target: 20,000 <1% Unlikely Large salmon: >99%", Visitor(river).read("/"))
