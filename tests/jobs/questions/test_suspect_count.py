import io
import shutil
from datetime import date
from pathlib import Path

import pandas as pd
import pytest
import time_machine

from forecasts.core.messages import InputError
from jobs.ingest import undo_import
from jobs.project import Project
from jobs.settings import load_settings
from jobs.stocks.freshness import site_statuses
from jobs.tasks.ingest import run_ingest
from tests import ROOT
from tests.jobs.questions.rivers import SLIP, answer, asked, numbers, rows, served, state
from tests.projects import RIVER, cli, make_project, send, simulated_counts

COUNTS = simulated_counts(range(2016, 2025))


@pytest.fixture
def river(project):
    send(project, COUNTS)
    return project


@pytest.mark.parametrize("slip", [SLIP, "2024-07-16,-900", "2024-08-07,40", "2025-07-16,40", "2042-07-16,40"])
def test_a_suspect_count_is_held_and_leaves_the_forecast_as_it_was(river, slip):
    before = numbers(river)
    (question,) = rows(river, slip).questions
    assert numbers(river) == before and asked(river) == {question.id: "suspect_count"}
    assert served(river)["warnings"][0] == question.numbered


@pytest.mark.parametrize("absent_days", ["zero", "missing"])
def test_a_held_count_is_a_day_not_counted_and_never_a_zero(tmp_path, absent_days):
    held, blank = (make_project(tmp_path / name, RIVER + f'absent_days = "{absent_days}"') for name in "ab")
    for project, count in ((held, 4000), (blank, "")):
        send(project, COUNTS + f"2024-07-16,all,{count}\n2024-07-17,all,40\n")
    assert numbers(held) == numbers(blank) and numbers(held)["estimated_to_date"] > 20


def test_an_answer_is_kept_with_who_and_when_and_can_be_changed(river):
    before = numbers(river)
    rows(river, SLIP)
    with time_machine.travel("2024-07-17 09:30 +0000", tick=False):
        answer(river, 1, "confirm", "Crew")
    given = state(river).questions[0].answer
    assert (given.choice, given.actor, given.at) == ("confirm", "Crew", "2024-07-17T09:30:00+00:00")
    assert numbers(river)["count_to_date"] == before["count_to_date"] + 4000 and not served(river)["questions"]
    answer(river, 1, "discard")
    assert numbers(river) == before and asked(river) == {}
    record = pd.read_csv(io.StringIO(cli(river, "export", "questions").stdout))
    assert record[["choice", "actor"]].values.tolist() == [["confirm", "Crew"], ["discard", "Manager"]]


def test_a_wrong_choice_or_number_is_refused(river):
    rows(river, SLIP)
    for number, choice, words in (
        (1, "zero", "confirm, discard"),
        (2, "confirm", "no question 2"),
        (2**70, "", "no q"),
    ):
        with pytest.raises(InputError, match=words):
            answer(river, number, choice)


def test_a_correction_or_an_undo_closes_the_question_and_undoing_the_correction_opens_it_again(river):
    slip = rows(river, SLIP)
    correction = rows(river, "2024-07-16,40")
    assert asked(river) == {} and not correction.questions
    with pytest.raises(InputError, match="closed"):
        answer(river, 1, "confirm")
    undo_import(river, correction.import_id, actor="test")
    assert list(asked(river)) == [1]
    undo_import(river, slip.import_id, actor="test")
    assert asked(river) == {}


@pytest.mark.parametrize(("wrong", "right"), [("2042-07-16", "2024-07-16"), ("2024-10-07", "2024-07-10")])
def test_sending_a_misdated_count_with_its_right_date_discards_it(river, wrong, right):
    rows(river, f"{wrong},77")
    assert rows(river, "2024-07-17,77").questions
    assert not rows(river, f"{right},77").questions
    assert state(river).questions[0].answer.choice == "discard" and numbers(river)["as_of"] == "2024-07-17"


def test_a_correction_that_is_itself_suspect_is_a_new_question(river):
    rows(river, SLIP)
    answer(river, 1, "confirm")
    rows(river, "2024-07-16,40000")
    assert list(asked(river)) == [2]


@pytest.mark.parametrize("choice", ["confirm", "discard"])
def test_a_growing_file_does_not_ask_again_even_when_the_first_is_undone(river, choice):
    first = rows(river, SLIP)
    answer(river, 1, choice)
    assert not rows(river, SLIP, "2024-07-17,35").questions
    after = numbers(river)
    undo_import(river, first.import_id, actor="test")
    assert asked(river) == {} and numbers(river) == after


def test_whoever_sends_a_discarded_count_again_is_told(river):
    rows(river, SLIP)
    answer(river, 1, "discard")
    rows(river, "2024-07-16,40")
    assert "confirm question 1" in rows(river, SLIP, again=True).warnings[-1]


def test_a_preview_shows_the_question_and_stores_none(river):
    (question,) = rows(river, SLIP, preview=True).questions
    assert question.id is None and river.db.table("questions").count == 0


def test_a_history_is_asked_about_in_one_list_and_also_shows_up_counts_sent_before_it(project):
    assert not rows(project, SLIP).questions
    history = COUNTS.replace("2017-07-15,all,", "2017-07-15,all,90").replace("2021-07-01,all,", "2021-07-01,all,90")
    assert [question.subject.end.year for question in send(project, history).questions] == [2017, 2021, 2024]


def test_a_mistyped_running_total_and_the_fall_after_it_are_both_held(river):
    so_far = numbers(river)["count_to_date"]
    totals = f"date,cumulative\n2024-07-16,{so_far + 40}\n2024-07-17,{10 * (so_far + 80)}\n2024-07-18,{so_far + 120}\n"
    assert [question.subject.end.day for question in send(river, totals).questions] == [17, 18]
    assert numbers(river)["count_to_date"] == so_far + 40


def test_a_file_in_the_inbox_is_judged_too(river):
    folder = river.settings.inbox / "river" / "fence"
    folder.mkdir(parents=True)
    (folder / "day.csv").write_text(f"date,count\n{SLIP}\n")
    run_ingest(river)
    assert asked(river) and "Question 1" in (folder / "imported" / "day.csv.notes.txt").read_text()


def test_a_question_does_not_bear_on_the_days_before_its_count(river):
    rows(river, SLIP)
    assert [len(served(river, date(2024, 7, day))["questions"]) for day in (14, 15, 16)] == [0, 1, 1]


def test_a_site_whose_count_is_held_is_not_silent(river):
    send(river, "start,end,count\n2024-07-16,2024-07-22,40000\n")
    assert site_statuses(state(river), date(2024, 7, 28))[0].last_count == date(2024, 7, 22)


def test_a_mistyped_year_does_not_move_a_simulated_stocks_today(tmp_path):
    project = make_project(tmp_path, RIVER.replace("season =", "simulated = true\nseason ="))
    send(project, COUNTS + "2042-07-16,all,40\n")
    assert state(project).today == date(2024, 7, 15)
    answer(project, 1, "confirm")
    assert state(project).today == date(2042, 7, 16)


@pytest.mark.parametrize("kind", ["counts", "history"])
def test_exports_keep_and_mark_a_discarded_count(river, kind):
    rows(river, SLIP)
    assert "held (question 1)" in cli(river, "export", kind).stdout
    answer(river, 1, "discard")
    last = cli(river, "export", kind).stdout.splitlines()[-1]
    assert ",4000," in last and last.endswith("discarded (question 1)")


def test_exported_counts_import_again_with_the_same_count_held(river, tmp_path):
    rows(river, SLIP)
    other = make_project(tmp_path / "other")
    send(other, cli(river, "export", "counts").stdout)
    assert numbers(other) == numbers(river) and asked(other)


def test_a_count_stored_in_format_1_is_used_as_before_with_a_warning(tmp_path):
    shutil.copy(ROOT / "tests/fixtures/format-1.db", tmp_path)
    old = Project(load_settings(Path(shutil.copy(ROOT / "tests/fixtures/format-1.toml", tmp_path))))
    before = numbers(old)["count_to_date"]
    (was,) = old.db.execute("SELECT count FROM counts WHERE last_day = 19913").fetchone()  # 2024-07-09
    old.db.execute("UPDATE counts SET count = count + 4000 WHERE last_day = 19913")
    assert not rows(old, "2024-07-20,30").questions and asked(old) == {}
    assert numbers(old)["count_to_date"] == before + 4030
    assert any(
        f"{was + 4000:,.0f}" in text and "The forecast uses this count" in text for text in served(old)["warnings"]
    )
    assert rows(old, "2024-07-21,4000").questions


@pytest.mark.parametrize(
    ("kind", "sent", "is_held"),
    [("camp", "60,1", True), ("camp", "60,0.1", True), ("camp", "9,1", False), ("fence", "60,1", False)],
)
def test_a_catch_is_held_where_its_effort_seems_mistyped_until_that_is_corrected(tmp_path, kind, sent, is_held):
    camp = make_project(tmp_path, RIVER.replace('kind = "fence"', f'kind = "{kind}"'))
    send(camp, COUNTS.replace("\n", ",10\n").replace("count,10", "count,effort"))
    questions = send(camp, f"date,count,effort\n2024-07-16,{sent}\n").questions
    assert ["the usual effort is 10" in question.text for question in questions] == [True] * is_held
    assert (state(camp).last_count == date(2024, 7, 15)) == is_held
    send(camp, "date,count,effort\n2024-07-16,60,10\n")
    assert not asked(camp) and state(camp).last_count == date(2024, 7, 16)
