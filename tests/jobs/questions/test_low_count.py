from datetime import date

import pytest

import runcast
from jobs.ingest import undo_import
from jobs.tasks.export import export_table
from tests.jobs.questions.rivers import answer, asked, numbers, rows, state
from tests.projects import send, simulated_counts


def zeros(first=16, last=22):
    return [f"2024-07-{day},0" for day in range(first, last + 1)]


def median(project):
    return numbers(project)["quantiles"]["0.5"]


@pytest.fixture
def river(project):
    send(project, simulated_counts())
    return project


def test_a_week_of_zeros_is_one_question_and_is_used_until_it_is_discarded(river):
    before = median(river)
    (question,) = rows(river, *zeros()).questions
    assert question.asks == "Is it right that fence had zero salmon from 2024-07-16 to 2024-07-22?"
    assert (question.assumed.choice, question.assumed.other_reading) == ("confirm", "larger")
    while_open = numbers(river)
    assert median(river) < 0.8 * before, "A real collapse is not hidden."
    answer(river, question.id, "confirm")
    assert numbers(river) == while_open
    answer(river, question.id, "discard")
    assert median(river) == pytest.approx(before, rel=0.05)
    notes = export_table(river, river.settings.stock("river"), "counts")["note"]
    assert notes.tolist()[-8:] == ["", *["discarded (question 1)"] * 7]


def test_zeros_that_arrive_daily_leave_one_question_about_them_all(river):
    receipts = [rows(river, day) for day in zeros()]
    (question,) = state(river).open_questions()
    assert receipts[-1].questions == (question,)
    assert (question.subject.start, question.subject.end) == (date(2024, 7, 16), date(2024, 7, 22))
    undo_import(river, receipts[-1].import_id, actor="test")
    assert [question.subject.end for question in state(river).open_questions()] == [date(2024, 7, 21)]


def test_discarding_zeros_says_nothing_of_the_next_ones(river):
    answer(river, rows(river, *zeros(16, 19)).questions[0].id, "discard")
    (question,) = rows(river, *zeros(20, 20)).questions
    assert question.subject.start == date(2024, 7, 20) and numbers(river)["as_of"] == "2024-07-20"


def test_confirmed_zeros_are_asked_about_again_only_once_they_have_doubled(river):
    answer(river, rows(river, *zeros(16, 19)).questions[0].id, "confirm")
    assert not rows(river, *zeros(20, 23)).questions
    assert rows(river, *zeros(24, 24)).questions[0].subject.start == date(2024, 7, 20)


def test_a_correction_closes_it_but_an_answer_holds_for_the_zeros_that_remain(river):
    rows(river, *zeros())
    correction = rows(river, *(f"2024-07-{day},40" for day in range(16, 23)))
    assert not asked(river)
    undo_import(river, correction.import_id, actor="test")
    answer(river, 1, "discard")
    assert not rows(river, "2024-07-22,35").questions
    assert state(river).evidence.counts["count"].tail(7).fillna(-1).tolist() == [-1] * 6 + [35]


@pytest.mark.parametrize(("large", "doubted"), [(0, None), (20, "small")])
def test_size_classes_share_a_question_if_all_are_zero(project, large, doubted):
    send(project, simulated_counts(sizes={"small": 1000, "large": 600}))
    week = "".join(f"2024-07-{day},0,{large}\n" for day in range(16, 23))
    (question,) = send(project, "date,small,large\n" + week).questions
    assert question.subject.size_class == doubted
    answer(project, question.id, "discard")
    assert state(project).evidence.counts["count"].isna().sum() == (7 if doubted else 14)


def test_a_site_first_counted_in_the_first_store_format_is_still_asked_about_new_zeros(project):
    send(project, simulated_counts(sizes={"small": 1000, "large": 600}))
    project.db.execute("UPDATE imports SET format = 1")
    assert send(project, "date,small,large\n" + "".join(f"{day},0\n" for day in zeros())).questions


def test_days_marked_as_not_counted_raise_no_question(river):
    assert not rows(river, *(f"2024-07-{day}," for day in range(16, 23)), "2024-07-23,30").questions


def test_one_file_uses_low_counts_unless_their_own_flag_discards_them(tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text(simulated_counts() + "".join(day.replace(",", ",all,") + "\n" for day in zeros()))
    with pytest.warns(UserWarning, match="zero salmon from 2024-07-16 .* The figure is used.*low.counts.*discard"):
        as_asked, high_discarded = (runcast.forecast(path, suspect_counts=flag).to_dict() for flag in (None, "discard"))
    confirmed, discarded = (runcast.forecast(path, low_counts=flag).to_dict() for flag in ("confirm", "discard"))
    assert as_asked["quantiles"] == high_discarded["quantiles"] == confirmed["quantiles"]
    assert discarded["quantiles"]["0.5"] > 1.2 * confirmed["quantiles"]["0.5"]
    assert not confirmed["questions"] and not discarded["questions"]
