import pytest

import runcast
from jobs.harvest.advice import advise
from jobs.ingest import undo_import
from jobs.tasks.export import export_table
from tests.jobs.questions.rivers import answer, asked, numbers, served, state
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor

COUNTS = simulated_counts(range(2017, 2025))
RETURNS = "year,returns\n2017,1300\n2018,1300\n2019,1200\n2020,1300\n2021,1200\n2022,1400\n"


@pytest.fixture
def river(tmp_path):
    project = make_project(tmp_path, RIVER + "[stocks.river.targets]\nall = 1100\n")
    send(project, COUNTS)
    assert not send(project, RETURNS).questions
    return project


@pytest.mark.parametrize("slip", ["returns\n2023,122000", "returns\n2024,12200", "outside\n2024,12200"])
def test_a_mistyped_annual_figure_is_held_and_allows_no_more_harvest(river, slip):
    before, allowed = numbers(river), advise(state(river)).max_additional_harvest
    (question,) = send(river, f"year,{slip}\n").questions
    assert numbers(river) == before and asked(river) == {question.id: "suspect_figure"}
    assert served(river)["warnings"][0] == question.numbered
    assert advise(state(river)).max_additional_harvest <= allowed


def test_a_collapse_is_believed(river):
    assert not send(river, "year,returns\n2016,122\n").questions
    assert state(river).saved("returns", "all")[2016] == 122


@pytest.mark.parametrize(
    ("year", "returns", "reason", "is_used"),
    [(2016, 0, "The nearest years", True), (2023, 122, "fewer than the", True), (2023, 0, "fish were counted", False)],
)
def test_a_low_figure_is_asked_about_and_used_unless_it_is_impossible(river, year, returns, reason, is_used):
    (question,) = send(river, f"year,returns\n{year},{returns}\n").questions
    assert question.kind == "low_figure" and reason in question.reason
    assert (year in state(river).saved("returns", "all")) == is_used
    answer(river, question.id, "discard" if is_used else "confirm")
    assert (year in state(river).saved("returns", "all")) != is_used


def test_a_table_that_is_below_the_census_throughout_brings_one_question_when_the_counts_come(project):
    assert not send(project, "year,returns\n" + "".join(f"{year},300\n" for year in range(2017, 2024))).questions
    (question,) = send(project, COUNTS).questions
    answer(project, question.id, "confirm")
    assert question.subject.year == 2023 and not send(project, "year,returns\n2024,200\n").questions


def test_it_is_used_once_confirmed_and_closed_by_a_correction(river):
    before = numbers(river)
    (question,) = send(river, "year,returns\n2023,12200\n").questions
    assert question.text.startswith(
        "Are the returns of 12,200 salmon in 2023 right? The nearest years range from 1,200 "
    )
    assert export_table(river, river.settings.stock("river"), "annual")["note"].iloc[-1] == "held (question 1)"
    correction = send(river, "year,returns\n2023,1220\n")
    assert not correction.questions and not asked(river)
    undo_import(river, correction.import_id, actor="test")
    assert asked(river) == {1: "suspect_figure"}
    answer(river, 1, "confirm")
    assert numbers(river) != before and not asked(river)


def test_the_season_report_has_a_held_figure_in_its_question_alone(river):
    send(river, "year,returns\n2023,122000\n")
    page = Visitor(river).read("/stocks/river/summary")
    assert "Uploaded figures" in page and page.count("122,000") == 1


def test_its_sender_can_answer_as_it_is_sent(river):
    (question,) = send(river, "year,returns\n2023,12200\n", preview=True).questions
    assert not send(river, "year,returns\n2023,12200\n", answers={question.subject.to_json(): "confirm"}).questions
    assert state(river).saved("returns", "all")[2023] == 12200


def test_a_figure_of_the_first_store_format_is_not_asked_about(river):
    send(river, "year,returns\n2023,12200\n")
    river.db.execute("DELETE FROM questions")
    river.db.execute("UPDATE imports SET format = 1")
    assert not send(river, "year,returns\n2016,1000\n").questions


def test_one_file_leaves_it_out_and_says_so(tmp_path):
    for name, text in (("counts", COUNTS), ("right", RETURNS), ("slip", RETURNS + "2023,122000\n")):
        (tmp_path / name).write_text(text)
    with pytest.warns(UserWarning, match="122,000 salmon in 2023 right.* The figure is left out"):
        held = runcast.forecast(tmp_path / "counts", annual=tmp_path / "slip").to_dict()
    assert held["quantiles"] == runcast.forecast(tmp_path / "counts", annual=tmp_path / "right").to_dict()["quantiles"]
