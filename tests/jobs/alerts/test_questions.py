from datetime import date

import pytest

from jobs.ingest import undo_import
from jobs.tasks.update import update_changed, update_now
from jobs.text.translation import translate
from tests.jobs.alerts.channels import kinds, notifying, raised
from tests.jobs.harvest.stocks import FOOD, remove, spawners
from tests.jobs.questions.rivers import SLIP, answer, rows
from tests.projects import send, simulated_counts


@pytest.fixture
def river(tmp_path):
    project = notifying(tmp_path, more=spawners(all=1020) + FOOD)
    update_changed(project)
    return project


def news(project):
    """The title and text of the one alert that an update raises."""
    before = len(raised(project))
    update_changed(project)
    (alert,) = raised(project)[before:]
    return alert["title"].removeprefix("Test River: "), "\n".join(alert["lines"])


def test_a_slip_brings_its_question_once_and_no_raise(river):
    rows(river, SLIP)
    title, text = news(river)
    assert title == "a question needs an answer" and "Question 1: Is the count of 4,000" in text
    assert "raise" not in text and "risen" not in text
    update_now(river)
    assert kinds(river) == [["first"], ["question"]]
    assert "Question 1" in translate(raised(river)[-1]["lines"][1], "fr")


def test_an_open_question_stands_above_the_news_of_later_alerts(river):
    rows(river, SLIP)
    update_changed(river)
    remove(river, "2024-07-01,sport,all,600,0")
    title, text = news(river)
    assert title == "the outlook has worsened" and text.index("Question 1") < text.index("%")


def test_its_correction_says_so_and_closes_it(river):
    rows(river, SLIP)
    update_changed(river)
    rows(river, "2024-07-16,40")
    _, text = news(river)
    assert (
        "follows a correction by test" in text and "was changed from 4,000 to 40" in text and "1 is now closed" in text
    )


@pytest.mark.parametrize("cause", ["a correction", "an undo", "an answer"])
def test_a_fall_that_follows_an_amendment_is_not_called_a_worse_outlook(river, cause):
    slip = rows(river, SLIP)
    update_changed(river)
    answer(river, 1, "confirm")
    title, text = news(river)
    assert title == "revised after an answer" and "answer by Manager" in text and "raise the harvest target" in text
    if cause == "a correction":
        rows(river, "2024-07-16,10")
    elif cause == "an undo":
        undo_import(river, slip.import_id, actor="test")
    else:
        answer(river, 1, "discard")
    title, text = news(river)
    assert title == f"revised after {cause}" and text.index(f"follows {cause}") < text.index("has fallen below")


def test_real_news_that_comes_with_a_correction_keeps_its_title_and_is_not_blamed_on_it_twice(river):
    rows(river, "2024-07-15,30", *(f"2024-07-{day},0" for day in range(16, 30)))
    title, text = news(river)
    assert title == "the outlook has worsened (revised after a correction)" and "follows a correction" in text
    rows(river, "2024-07-30,4000")
    assert "follows" not in news(river)[1]


def test_good_news_waits_while_a_held_count_could_undo_it(river):
    rows(river, "2024-07-16,-500", *(f"2024-07-{day},60" for day in range(17, 23)))
    text = news(river)[1]
    assert "risen" not in text and "raise" not in text and "can be taken" not in text
    answer(river, 1, "discard")
    assert "has risen above" in news(river)[1]


def test_a_raise_that_was_announced_is_withdrawn_by_a_question_that_could_undo_it(tmp_path):
    project = notifying(tmp_path, more=spawners(all=600) + FOOD)
    assert "raise the harvest target" in news(project)[1]
    rows(project, "2024-07-16,-450")
    assert "Food fishery: no change. More fishing is not recommended" in news(project)[1]


@pytest.mark.parametrize("years", [range(2010, 2024), [2023]])
def test_a_question_is_announced_for_a_finished_season_and_where_there_is_no_forecast(project, years):
    send(project, simulated_counts(years).replace("2023-07-15,all,", "2023-07-15,all,90"))
    assert news(project)[0] == "a question needs an answer"


def test_a_long_list_is_one_short_alert(river):
    rows(river, *(f"2024-07-{day},4000" for day in range(16, 24)))
    text = news(river)[1]
    assert text.count("Is the count") == 5 and "3 more questions are open." in text


def test_stepping_back_in_time_does_not_use_up_the_mention_of_a_correction(river):
    remove(river, "2024-07-01,sport,all,1,0")
    update_changed(river)
    remove(river, "2024-07-01,sport,all,600,0")
    update_now(river, date(2024, 7, 1))
    assert news(river)[0] == "revised after a correction"
