from datetime import date

import pytest

from jobs.harvest.advice import advise
from jobs.ingest import undo_import
from tests.jobs.harvest.stocks import spawners
from tests.jobs.questions.rivers import ONLY_FISH, answer, asked, numbers, rows, served, state
from tests.projects import RIVER, cli, make_project, send


def with_setting(folder, choice):
    return make_project(folder, RIVER + f'absent_days = "{choice}"')


def test_they_are_zeros_until_answered_and_then_as_the_setting_would_have_them(project):
    (question,) = send(project, ONLY_FISH).questions
    zero, missing = (with_setting(project.settings.path.parent, choice) for choice in ("zero", "missing"))
    assert asked(zero) == asked(missing) == {} and numbers(zero) != numbers(missing)
    assert asked(project) == {question.id: "absent_days"} and numbers(project) == numbers(zero)
    answer(project, question.id, "missing")
    assert asked(project) == {} and numbers(project) == numbers(missing)
    assert numbers(zero)["estimated_to_date"] == 0, "A setting outranks an answer."


def test_taking_the_setting_away_raises_the_question_and_reading_does_not_store_it(tmp_path):
    assert not send(with_setting(tmp_path, "missing"), ONLY_FISH).questions
    project = make_project(tmp_path)
    writes = project.db.conn.total_changes
    (provisional,) = asked(project)
    assert asked(make_project(tmp_path)) == {provisional: "absent_days"} and project.db.conn.total_changes == writes
    assert cli(project, "update").exit_code == 0 and asked(project) == {1: "absent_days"}
    assert cli(project, "answer", provisional, "zero").stdout.startswith("Question 1 is answered.")


def test_answering_stores_a_question_that_had_only_a_provisional_number(tmp_path):
    send(with_setting(tmp_path, "missing"), ONLY_FISH)
    project = make_project(tmp_path)
    assert cli(project, "answer", *asked(project), "missing").stdout.startswith("Question 1 is answered.")
    assert not asked(project)


def test_it_is_asked_once_and_closes_when_its_counts_are_undone(project):
    history = send(project, ONLY_FISH)
    assert [question.id for question in rows(project, "2024-07-17,2").questions] == [1]
    undo_import(project, history.import_id, actor="test")
    assert asked(project) == {}


def test_the_settings_that_init_writes_leave_it_to_be_asked(tmp_path):
    (tmp_path / "c.csv").write_text(ONLY_FISH)
    project = make_project(tmp_path)
    project.settings.path.unlink()
    assert cli(project, "init").exit_code == 0
    assert "runcast answer 1 zero|missing" in cli(project, "import", tmp_path / "c.csv", "--stock", "my-river").stderr


def test_the_allier_with_no_settings_is_read_cautiously(tmp_path, shared):
    sites = "".join(f'[stocks.river.sites.{bank}]\nname = "Vichy {bank} bank"\n' for bank in ("left", "right"))
    project = make_project(tmp_path, sites + spawners(all=800))
    send(project, shared("counts/allier-vichy.csv").read_text())
    assert list(asked(project).values()) == ["absent_days"] * 2
    assert served(project, date(2012, 4, 20))["probabilities"]["exceeds_target"] == pytest.approx(0.36, abs=0.15)
    assert served(project, date(2012, 12, 17))["quantiles"]["0.5"] == pytest.approx(862, abs=3)
    assert advise(state(project), as_of=date(2012, 12, 17)).max_additional_harvest <= 63
