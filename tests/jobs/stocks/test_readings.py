"""No raise that another reading of an open question would not support."""

import pytest

from forecasts.core.messages import InputError
from jobs.harvest.decisions import decide
from jobs.harvest.document import advice_document
from tests.jobs.harvest.stocks import FOOD, TWO_CLASSES, advice_for, river, spawners, stocked
from tests.jobs.questions.rivers import SLIP, answer, rows
from tests.projects import send

OPEN_ENDED = "[stocks.river.fisheries.food]\ntargets = { all = 50 }\n"
FALL = "2024-07-16,-450"


def verdict(project):
    advice = advice_for(project)
    return advice.max_additional_harvest, [(one.action, one.target) for one in advice.recommendations]


@pytest.mark.parametrize("fishery", [FOOD, OPEN_ENDED])
def test_a_count_far_too_large_raises_nothing_until_it_is_confirmed(tmp_path, fishery):
    project = stocked(tmp_path, spawners(all=1020), fishery)
    before = verdict(project)
    rows(project, SLIP)
    assert verdict(project) == before and before[1][0][0] != "raise"
    answer(project, 1, "confirm")
    assert verdict(project)[0] > 3000 and verdict(project)[1][0][0] == "raise"


@pytest.mark.parametrize("fishery", [FOOD, OPEN_ENDED])
@pytest.mark.parametrize("held", [[FALL], [FALL, "2024-07-17,30", "2024-07-18,4000"]])
def test_a_held_fall_forbids_the_raise_that_it_would_undo_but_cuts_nothing(tmp_path, fishery, held):
    project = stocked(tmp_path, spawners(all=600), fishery)
    assert verdict(project)[1][0][0] == "raise"
    rows(project, *held)
    assert verdict(project) == (0, [("hold", 50)])
    document = advice_document(advice_for(project), kept=10)
    assert "while a question is open" in document["summary"] and document["tried"]["risk"] > 0.25
    with pytest.raises(InputError, match="now 50 fish"):
        decide(project, river(project), "food", None, "adopt", actor="test", reason="Why not", target=150)
    for number in (1, 2)[: 1 + (len(held) > 1)]:
        assert verdict(project) == (0, [("hold", 50)])
        answer(project, number, "discard")
    assert verdict(project)[1][0][0] == "raise"


def test_a_raise_waits_for_the_answer_though_both_readings_have_room(tmp_path):
    project = stocked(tmp_path, spawners(all=100), OPEN_ENDED)
    rows(project, "2024-07-16,-200")
    room, answered = advice_for(project).room, []
    assert verdict(project) == (0, [("hold", 50)]) and "Question 1 is open" in advice_for(project).sentence
    for choice in ("confirm", "discard"):
        answer(project, 1, choice)
        answered.append(verdict(project))
    assert room == answered[0][0] < answered[1][0] and answered[0][1][0][0] == "raise"


def test_each_size_classs_own_advice_is_held_back_too(tmp_path):
    project = stocked(tmp_path, spawners(large=200, small=200), sizes=TWO_CLASSES)
    send(project, "date,size_class,count\n2024-07-16,small,35\n")
    large, small = (one.room for one in advice_for(project).by_class)
    send(project, "date,size_class,count\n2024-07-16,large,-200\n")
    now_large, now_small = (one.room for one in advice_for(project).by_class)
    assert now_large < large - 100 and now_small == small
