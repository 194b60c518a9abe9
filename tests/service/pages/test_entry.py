from io import BytesIO

import pandas as pd
import pytest

from jobs.store import counts, imports
from service.pages.entry import pending
from tests.projects import RIVER, make_project, send
from tests.service.pages.visitor import Visitor, words

WEEK = "/stocks/river/counts?week_ending=2024-07-14"
WHOLE_WEEK = "2024-07-08_2024-07-14_fish_all"


@pytest.fixture
def crew(tmp_path, mid_season):
    return Visitor(make_project(tmp_path), "field")


def box(day, column="fish_all"):
    return f"2024-07-{day:02}_2024-07-{day:02}_{column}"


def stored(visitor, column="count"):
    rows = counts.current(visitor.project.db, "river")
    return {end.day: None if pd.isna(value) else value for end, value in zip(rows["end"], rows[column], strict=True)}


def upload_file(visitor, text, name="week.csv"):
    return visitor.post("/stocks/river/upload", file=(BytesIO(text.encode()), name)).location


def test_typed_counts_are_checked_then_stored_then_undone(crew):
    typed = {box(8): "1,204", box(9): "0", box(10): " ", box(11): "-3"}
    assert "July 8, 2024 1,204 July 9, 2024 0 July 11, 2024 -3" in words(crew.post(WEEK, step="check", **typed))
    assert stored(crew) == {}
    receipt = crew.post(WEEK, step="confirm", **typed).location
    assert stored(crew) == {8: 1204, 9: 0, 11: -3}
    assert "Stored by field 1" in crew.read(receipt) and "stored: 1,204" in crew.read(WEEK)
    crew.post(f"{receipt}/undo")
    assert stored(crew) == {} and "Undone by field 1" in crew.read(receipt)


def test_a_count_can_be_typed_back_to_an_earlier_value(crew):
    for fish in ("5", "6", "5"):
        crew.post(WEEK, step="confirm", **{box(8): fish})
    assert stored(crew) == {8: 5}


def test_a_blank_stays_a_blank_where_absent_days_are_zeros(tmp_path, mid_season):
    crew = Visitor(make_project(tmp_path, RIVER + 'absent_days = "zero"\n'), "field")
    send(crew.project, "date,count\n2024-07-08,7\n")
    crew.post(WEEK, step="confirm", **{box(day): "2" for day in (9, 11, 12, 13, 14)})
    assert stored(crew) == {8: 7, 9: 2, 10: None, 11: 2, 12: 2, 13: 2, 14: 2}


def test_a_sites_saved_reading_options_do_not_touch_typed_counts(tmp_path, mid_season):
    saved = 'read = { cumulative = true, count_column = "Total", where = ["Species=Salmon"] }\n'
    crew = Visitor(make_project(tmp_path, RIVER + saved), "field")
    crew.post(WEEK, step="confirm", **{box(8): "5", box(9): "8"})
    assert stored(crew) == {8: 5, 9: 8}


def test_words_in_a_weeks_box_mark_its_day_even_over_a_stored_count(crew):
    send(crew.project, "date,count\n2024-07-08,7\n")
    typed = {box(8): "washout", box(9): "Fence out", box(10): "12 washout", box(11): "crue"}
    text = words(crew.post(WEEK, step="check", **typed))
    assert "Was 7, now not counted" in text and "at least 12 (washout)" in text
    crew.post(WEEK, step="confirm", **typed)
    assert stored(crew) == {8: None, 9: None, 10: 12, 11: None}
    assert stored(crew, "count_status") == {8: "not counted", 9: "not counted", 10: "partial", 11: "not counted"}


def test_a_camp_gives_its_rod_days(tmp_path, mid_season):
    crew = Visitor(make_project(tmp_path, RIVER.replace("fence", "camp")), "field")
    assert "Give the catch too" in words(crew.post(WEEK, step="confirm", **{box(8, "effort"): "6"}))
    crew.post(WEEK, step="confirm", **{WHOLE_WEEK: "12", WHOLE_WEEK.replace("fish_all", "effort"): "40,5"})
    assert (stored(crew), stored(crew, "effort")) == ({14: 12}, {14: 40.5})


@pytest.mark.parametrize(
    ("typed", "phrase"),
    [
        ({box(8): "12a", box(9): "7"}, "'12a' is not a whole number"),
        ({box(8): "1,5"}, "'1,5' is not a whole number"),
        ({box(8): "3", WHOLE_WEEK: "30"}, "not both"),
        ({box(8): ""}, "Every box is blank"),
    ],
)
def test_a_refused_week_stores_nothing_and_keeps_what_was_typed(crew, typed, phrase):
    page = crew.post(WEEK, step="confirm", **typed)
    assert page.status_code == 422 and phrase in words(page) and stored(crew) == {}
    assert all(f'name="{name}" value="{text}"' in page.text for name, text in typed.items())


def test_an_ambiguous_file_is_settled_by_an_option_then_confirmed(crew):
    address = upload_file(crew, "date,count\n03/07/2024,4\n05/07/2024,\n06/07/2024,6\n")
    refusal = crew.get(address)
    assert refusal.status_code == 422
    assert refusal.text.index('name="date_order"') < refusal.text.index("More reading options")
    text = crew.read(f"{address}?date_order=dmy")
    assert "July 3, 2024 July 6, 2024 10" in text and "not counted" in text and stored(crew) == {}
    assert crew.post(f"{address}?date_order=dmy").status_code == 303
    assert stored(crew) == {3: 4, 5: None, 6: 6}
    assert "already stored" in words(crew.post(f"{address}?date_order=dmy"))
    assert len(imports.latest(crew.project.db)) == 1


@pytest.mark.parametrize(
    ("text", "kind"),
    [("year,returns\n2020,1500\n", "annual figures"), ("date,fishery,kept\n2024-07-01,angling,3\n", "removals")],
)
def test_other_kinds_of_table_are_previewed_as_what_they_are(crew, text, kind):
    assert f"was read as {kind}" in crew.read(upload_file(crew, text))


def test_a_files_name_and_cells_stay_text(crew):
    page = crew.get(upload_file(crew, "date,count\n2024-07-01,<i>x</i>\n", "<b>week.csv"))
    assert "<i>x" not in page.text and "<b>week" not in page.text and "<b>week.csv" in words(page)


def test_a_waiting_file_is_its_senders_alone_and_makes_way_for_newer_ones(crew, monkeypatch):
    monkeypatch.setattr(pending, "MOST_FILES", 1)
    first, second = (upload_file(crew, "date,count\n2024-07-01,4\n") for _ in range(2))
    assert "Upload it again" in crew.read(first, 404)
    crew.read(second)
    crew.post("/sign-in", token=crew.token("field"))
    crew.read(second, 404)


def test_no_file_and_too_large_a_file_are_refused_in_words(crew):
    assert "Choose a file" in words(crew.post("/stocks/river/upload"))
    crew.client.application.config["MAX_CONTENT_LENGTH"] = 1000
    page = crew.post("/stocks/river/upload", file=(BytesIO(b"0" * 2000), "big.csv"))
    assert (page.status_code, page.mimetype) == (413, "text/html") and "Split the file" in words(page)
