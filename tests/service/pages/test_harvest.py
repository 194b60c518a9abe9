import threading

import pytest

from jobs.harvest import replay
from jobs.store import decisions
from tests.projects import send, wait_for
from tests.service.pages.visitor import Visitor, hidden_fields, link, words

HARVEST = "/stocks/river/harvest"
FORM = {"fishery": "nation", "size_class": "large", "recommended": "50", "reason": "Good <fence> counts"}


@pytest.mark.parametrize(
    ("form", "target", "phrase"),
    [
        ({"choice": "adopt"}, 50, "changed from 20 to 50"),
        ({"choice": "decline"}, 20, "kept at 20"),
        ({"choice": "set", "own": "35"}, 35, "changed from 20 to 35"),
    ],
)
def test_a_decision_is_recorded_with_who_why_and_the_forecast(river, form, target, phrase):
    manager = Visitor(river, "manager")
    assert "Raise the harvest target from 20 to 50" in manager.read(HARVEST)
    page = manager.get(manager.decide(HARVEST, **FORM, **form).location)
    for expected in (
        "The decision is recorded",
        f"with a harvest target of {target} large",
        phrase,
        "Good <fence> counts",
        "manager 1",
    ):
        assert expected in words(page)
    assert "As issued" in manager.read(link(page, "the forecast behind it"))
    assert "Good <fence> counts" in manager.get(link(page, "Decisions as CSV")).text
    assert manager.get(link(page, "Harvest targets as CSV")).mimetype == "text/csv"


@pytest.mark.parametrize(
    ("form", "phrase"),
    [
        ({"choice": "adopt", "recommended": "40"}, "The recommendation is now 50"),
        ({"choice": "adopt", "own": "35"}, "a harvest target of your own"),
        ({"choice": "set", "own": "many"}, "not a whole number"),
    ],
)
def test_a_refused_decision_keeps_its_reason(river, form, phrase):
    page = Visitor(river, "manager").post(HARVEST, **FORM | form)
    assert page.status_code == 422 and phrase in words(page) and "Good <fence> counts" in words(page)
    assert decisions.of_stock(river.db, "river") == []


def test_a_decision_shows_its_risk_first_and_one_past_the_limit_needs_a_tick(river):
    manager = Visitor(river, "manager")
    check = manager.post(HARVEST, **FORM, choice="set", own="20,000", confirm="on")
    assert "Risk now <1% With this decision >99% Risk you accept 25%" in words(check) and "I accept" in words(check)
    assert manager.post(HARVEST, **hidden_fields(check)).status_code == 422
    assert 'value="20,000"' in manager.post(HARVEST, **hidden_fields(check), back="1").text
    assert decisions.of_stock(river.db, "river") == []
    page = manager.get(manager.post(HARVEST, **hidden_fields(check), confirm="on").location)
    assert "changed from 20 to 20,000 outside the rules Good" in words(page) and "is over 99%" in words(page)
    assert manager.post(HARVEST, **hidden_fields(check), confirm="on").status_code == 409  # a second tap
    assert [one.confirmed for one in decisions.of_stock(river.db, "river")] == [True]


def test_a_risk_that_has_changed_since_it_was_shown_is_shown_again(river):
    manager = Visitor(river, "manager")
    check = manager.post(HARVEST, **FORM, choice="set", own="35")
    assert "I accept" not in words(check)
    send(river, "date,fishery,size_class,kept\n2024-07-01,sport,large,5000\n")
    again = manager.post(HARVEST, **hidden_fields(check), confirm="on")
    assert again.status_code == 409 and "I accept" in words(again) and decisions.of_stock(river.db, "river") == []


def test_a_cut_to_what_is_taken_reads_close_on_every_page(river):
    send(river, "date,fishery,size_class,kept\n2024-07-01,sport,large,5000\n2024-07-01,nation,large,13\n")
    manager = Visitor(river, "manager")
    for address in ("/", "/stocks/river?size_class=large", "/stocks/river/bulletin", HARVEST):
        text = manager.read(address)
        assert "close this fishery for large salmon" in text.lower() and "cut the" not in text
    page = manager.get(manager.decide(HARVEST, **FORM | {"recommended": "13"}, choice="adopt").location)
    assert "closed at 13 of 20" in words(page)


def test_field_staff_cannot_decide(river):
    crew = Visitor(river, "field")
    assert "Record the decision" not in crew.read(HARVEST)
    assert crew.post(HARVEST, **FORM, choice="adopt").status_code == 403
    assert decisions.of_stock(river.db, "river") == []


def test_the_replay_sets_the_rule_beside_the_fixed_target(river):
    visitor = Visitor(river)
    text = visitor.read("/stocks/river/replay")
    seasons = visitor.get("/api/v1/stocks/river/replay").json["totals"]
    for row, name in zip(seasons, ("Recommendations", "Fixed harvest target"), strict=True):
        assert f"{name} {row['harvest']:,} {row['forgone']:,} {row['seasons_below_target']} of {row['seasons']}" in text
    assert text.index("following the recommendations would have taken") < text.index("Harvest of large salmon in each")
    assert "from 1 to 99" in visitor.read("/stocks/river/replay?risk=0", 422)


def test_the_replays_page_shows_its_progress_and_polling_starts_no_second_replay(river, monkeypatch):
    seasons, may_go_on, real = [], threading.Event(), replay.replay_measures

    def held_in_the_second_season(state, days, risk):
        seasons.append(days[0].year)
        if len(seasons) == 2:
            may_go_on.wait(60)
        return real(state, days, risk)

    monkeypatch.setattr(replay, "replay_measures", held_in_the_second_season)
    visitor = Visitor(river)
    wait_for(lambda: "1 of 6 done" in visitor.get("/stocks/river/replay").text)
    page = visitor.get("/stocks/river/replay?lang=fr")
    assert page.headers["Refresh"] == "1" and 'value="1" max="6"' in page.text and "1 sur 6" in page.text
    may_go_on.set()
    assert "Season by season" in visitor.read("/stocks/river/replay?lang=en")
    assert seasons == list(range(2018, 2024))
