import re

import pandas as pd
import pytest

from jobs.stocks.state import StockState
from jobs.store import counts, imports, tables
from tests.projects import RIVER, cli, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor, words

TODAY = "/stocks/river/today?site=fence"
CAMP = '[stocks.river.sites.lodge]\nname = "The Lodge"\nkind = "camp"\n'


@pytest.fixture
def crew(tmp_path, mid_season):
    project = make_project(tmp_path)
    send(project, simulated_counts(range(2018, 2025)))
    return Visitor(project, "field")


def save(visitor, address=TODAY, **typed):
    """Type, confirm if asked to, and return what the next page says."""
    reply = visitor.post(address, step="check", **typed)
    if "Confirm and store" in reply.text:
        reply = visitor.post(address, step="confirm", **typed)
    return visitor.read(reply.location) if reply.location else words(reply)


def day(visitor, text="2024-07-16", site="fence"):
    rows = visitor.get(f"/api/v1/stocks/river/counts?site={site}").json["counts"]
    return [(row["count"], row["count_status"], row["gap_reason"]) for row in rows if row["end"] == text]


def test_signing_in_lands_on_todays_count_with_a_number_pad(crew):
    for address in ("/sign-in", "/sign-in?next=/"):
        page = crew.get(crew.post(address, token=crew.token("field")).location, follow_redirects=True)
        assert "Tue July 16 Today" in words(page)
        assert re.search(r'name="fish_all" value="" inputmode="numeric"', page.text)
    assert crew.post("/sign-in", token=crew.token("manager")).location == "/"


def test_with_several_sites_the_device_asks_once(tmp_path, mid_season):
    crew = Visitor(make_project(tmp_path, RIVER + CAMP), "field")
    assert "Where do you count?" in crew.read("/today")
    crew.post("/today", site="river/lodge")
    assert crew.get("/today").location == "/stocks/river/today?site=lodge"


def test_a_plain_count_takes_one_tap_and_a_second_tap_stores_nothing(crew):
    sent = [crew.post(TODAY, step="check", form_key="one page", fish_all="41").location for _ in range(2)]
    assert sent[0] == sent[1] and len(imports.latest(crew.project.db)) == 2
    assert "Saved." in crew.read(sent[0]) and day(crew) == [(41, "complete", None)]


def test_a_correction_shows_the_old_value_before_and_after(crew):
    save(crew, fish_all="41")
    assert "Was 41, now 14" in words(crew.post(TODAY, step="check", fish_all="14"))
    assert day(crew) == [(41, "complete", None)]
    assert "Stored: 14 It was 41" in save(crew, fish_all="14")


def test_a_day_not_counted_replaces_its_count_and_is_estimated(crew):
    save(crew, fish_all="0")
    assert "Stored: not counted It was 0" in save(crew, status="not counted", reason="fence out", note="Tree on it")
    assert day(crew) == [(None, "not counted", "fence out")]
    save(crew, f"{TODAY}&day=2024-07-14", status="not counted", reason="high water")
    assert crew.get("/api/v1/stocks/river/forecast").json["estimated_to_date"] > 0
    assert "Not counted (fence out). Tree on it" in crew.read("/stocks/river")
    assert "Non dénombré (barrière hors service)" in crew.read("/stocks/river/imports?lang=fr")


def test_a_file_that_repeats_the_old_figure_leaves_the_mark_and_an_undo_lifts_it(crew):
    save(crew, fish_all="3")
    save(crew, status="not counted", reason="high water")
    assert "the day stays marked" in send(crew.project, "date,count\n2024-07-16,3\n").warnings[0]
    assert day(crew) == [(None, "not counted", "high water")]
    crew.post("/stocks/river/imports/3/undo")
    assert day(crew) == [(3, "complete", None)]


def test_a_partial_count_is_a_floor_and_can_be_made_whole_again(crew):
    save(crew, fish_all="2")
    whole = crew.get("/api/v1/stocks/river/forecast").json
    assert "Stored: at least 2" in save(crew, status="partial", reason="high water")
    partial = crew.get("/api/v1/stocks/river/forecast").json
    assert (
        partial["count_to_date"] == whole["count_to_date"] and partial["quantiles"]["0.5"] > whole["quantiles"]["0.5"]
    )
    save(crew, status="complete")
    assert day(crew) == [(2, "complete", None)]


def test_a_note_alone_is_stored_as_text_and_changes_no_count(crew):
    save(crew, fish_all="41")
    assert "Saved." in save(crew, note="=1+1 <b>seal</b>")
    assert day(crew) == [(41, "complete", None)] and imports.latest(crew.project.db)[0]["corrected"] == 0
    page = crew.get("/stocks/river")
    assert "<b>seal" not in page.text and "=1+1 <b>seal</b>" in words(page)
    assert ",'=1+1 <b>seal</b>" in crew.get("/stocks/river/counts.csv").text


def test_marks_and_notes_survive_an_export_and_an_import(crew, tmp_path):
    save(crew, fish_all="5", status="partial", reason="no crew", note="Left at noon")
    save(crew, f"{TODAY}&day=2024-07-14", status="not counted", reason="high water")
    exported, other = cli(crew.project, "export", "counts").stdout, make_project(tmp_path / "other")
    send(other, exported)
    assert cli(other, "export", "counts").stdout == exported and "partial,no crew,Left at noon" in exported
    pd.testing.assert_frame_equal(counts.current(other.db, "river"), counts.current(crew.project.db, "river"))


@pytest.mark.parametrize(
    ("typed", "phrase"),
    [
        ({"fish_all": "4o"}, "'4o' is not a whole number"),
        ({"fish_all": ""}, "Type the number of fish, or 0 if you saw none"),
        ({"status": "not counted"}, "Choose a reason"),
        ({"status": "not counted", "reason": "other"}, "Describe what happened"),
        ({"status": "not counted", "reason": "no crew", "fish_all": "4"}, "If you saw these fish"),
        ({"down_all": "4"}, "Also type the number of fish that went up"),
    ],
)
def test_a_refusal_says_what_to_do_and_stores_nothing(crew, typed, phrase):
    assert phrase in save(crew, **typed) and day(crew) == []


def test_fish_that_went_down_are_taken_off_and_tomorrow_is_refused(crew):
    save(crew, fish_all="2", down_all="5")
    assert day(crew) == [(-3, "complete", None)]
    assert "is in the future" in crew.read(f"{TODAY}&day=2024-07-17", 422)


def test_a_slip_is_asked_about_before_it_is_stored(crew):
    text = words(crew.post(TODAY, step="check", fish_all="4100"))
    assert "Check before saving" in text and "4,100" in text and day(crew) == []
    save(crew, fish_all="4100")
    assert len(StockState.load(crew.project, crew.project.settings.stock("river")).open_questions()) == 1


def test_a_camp_types_its_effort_and_its_removals(tmp_path, mid_season):
    crew = Visitor(make_project(tmp_path, RIVER + CAMP), "field")
    save(crew, "/stocks/river/today?site=lodge", fish_all="3", effort="7,5")
    assert counts.current(crew.project.db, "river")[["count", "effort"]].to_numpy().tolist() == [[3, 7.5]]
    address = "/stocks/river/removals?site=lodge"
    save(crew, address, kept_all="1", released_all="2")
    assert "Was 1, now 2" in words(crew.post(address, step="check", kept_all="2"))
    save(crew, address, kept_all="2")
    stored = tables.current(crew.project.db, "river", "removals")
    assert stored[["fishery", "kept", "released"]].to_numpy().tolist() == [["lodge", 2, 2]]
    assert "cannot be less than 0" in save(crew, address, kept_all="-1")
