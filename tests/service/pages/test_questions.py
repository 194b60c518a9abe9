import re
from html import unescape
from io import BytesIO

import pytest

from jobs.tasks.update import update_now
from service.pages.views import overview
from tests.jobs.harvest.stocks import FOOD, spawners
from tests.jobs.questions.rivers import ONLY_FISH, SLIP, answer, asked, rows, state
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor, words

PAGES = [
    "/",
    *(f"/stocks/river{page}" for page in ("", "/harvest", "/bulletin", "/summary", "/replay", "/forecasts/1")),
]
WEEK = "/stocks/river/counts?week_ending=2024-07-16"
TYPED = {"2024-07-16_2024-07-16_fish_all": "4000"}
COUNTS = simulated_counts(range(2019, 2025))


@pytest.fixture
def project(tmp_path, mid_season):
    made = make_project(tmp_path, RIVER + 'name = "<i>Fence</i>"\n' + spawners(all=900) + FOOD)
    send(made, COUNTS)
    return made


def choice_field(page):
    return unescape(re.search(r'type="radio" form="confirm" name="([^"]+)"', page.text)[1])


def test_the_question_stands_above_the_numbers_on_every_page_until_it_is_answered(project):
    update_now(project)
    reader = Visitor(project)
    assert not any("Question 1" in reader.read(page) for page in PAGES[:3])
    rows(project, SLIP)
    for page in PAGES:
        above = reader.read(page).partition("Question 1: Is the count of 4,000 salmon at <i>Fence</i>")
        before = above[0].partition("Sign in")[2]
        assert above[1] and ("data in question" in before[:150] or not re.search(r"\d", before)), page
    assert "Question 1" not in reader.read("/stocks/river?as_of=2024-07-10")
    assert "Le dénombrement de 4 000 saumons" in reader.read("/stocks/river/harvest?lang=fr")
    answer(project, 1, "discard")
    assert not any("Question 1" in reader.read(f"{page}?lang=en") for page in PAGES)
    assert "Answers since it was issued" in reader.read(PAGES[-1])


def test_so_does_a_question_about_absent_days_on_any_date(tmp_path, mid_season):
    reader = Visitor(make_project(tmp_path))
    send(reader.project, ONLY_FISH)
    for page in ("/stocks/river?as_of=2023-07-01", *PAGES[:5]):
        assert "Question 1: </b>On the days that fence does not list" in reader.get(page).text, page


def test_a_chance_of_a_week_earlier_is_escaped_once(tmp_path, mid_season):
    reader = Visitor(make_project(tmp_path, RIVER + spawners(all=10)))
    send(reader.project, COUNTS)
    assert "A week earlier: >99%" in reader.read("/stocks/river")


def test_the_overview_shows_it_even_where_there_is_no_time_to_forecast(project, monkeypatch):
    rows(project, SLIP)
    monkeypatch.setattr(overview, "WORK_SECONDS", -1)
    monkeypatch.setattr(overview, "ALWAYS_WORKED_OUT", 0)
    assert "Question 1" in Visitor(project).read("/")


def test_a_manager_answers_from_any_page_and_changes_the_answer_later(project):
    rows(project, SLIP)
    manager, crew = Visitor(project, "manager"), Visitor(project, "field")
    assert "It is right" in manager.read(PAGES[2]) and "It is right" not in crew.read(PAGES[2])
    assert crew.post("/stocks/river/questions", question=1, choice="confirm").status_code == 403
    assert manager.post(f"/stocks/river/questions?next={PAGES[2]}", question=1, choice="confirm").location == PAGES[2]
    assert "It is right: use it manager 1" in manager.read("/stocks/river/questions")
    manager.post("/stocks/river/questions", question=1, choice="discard")
    assert state(project).questions[0].answer.choice == "discard"
    assert manager.post("/stocks/river/questions", question="x", choice="discard").status_code == 422


def test_a_list_can_be_answered_at_once(project):
    rows(project, "2024-07-15,3000", SLIP)
    manager = Visitor(project, "manager")
    assert "All 2 counts are wrong" in manager.read("/stocks/river/questions")
    manager.post("/stocks/river/questions", question=[1, 2], choice="discard")
    assert asked(project) == {}


@pytest.mark.parametrize("choice", ["confirm", ""])
def test_a_crew_may_answer_as_it_types_or_leave_the_question_open(project, choice):
    crew = Visitor(project, "field")
    check = crew.post(WEEK, step="check", **TYPED)
    assert "Is the count of 4,000" in words(check) and asked(project) == {}
    stored = crew.post(WEEK, step="confirm", **TYPED, **{choice_field(check): choice}).location
    given = state(project).questions[0].answer
    assert (given and (given.choice, given.actor)) == (("confirm", "field 1") if choice else None)
    assert ("It is right" in crew.read(stored)) == (not choice) and "stored: 4,000" in crew.read(WEEK)


def test_a_crew_may_answer_as_it_uploads(project):
    crew = Visitor(project, "field")
    check = crew.post("/stocks/river/upload", file=(BytesIO(f"date,count\n{SLIP}\n".encode()), "day.csv")).location
    crew.post(check, **{choice_field(crew.get(check)): "discard"})
    assert state(project).questions[0].answer.choice == "discard"


def test_the_summary_and_the_bulletin_mark_estimated_fish(tmp_path, mid_season):
    project = make_project(tmp_path)
    send(project, re.sub(r"(2023-07-1\d|2024-07-0[5-8]),all,\d+\n", "", COUNTS))
    reader = Visitor(project)
    summary, bulletin = reader.read("/stocks/river/summary"), reader.read("/stocks/river/bulletin")
    assert re.search(r"Returns All sizes( [\d,]+){4} [\d,]+\* .* 2023: about \d+ salmon", summary)
    assert re.search(r"and about \d+ more are estimated", summary)
    assert re.search(r"\(partly estimated\).*about \d+ more are estimated", bulletin)
