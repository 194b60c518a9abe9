import pytest

from jobs.tasks.export import export_table
from tests.jobs.questions.rivers import answer, asked, state
from tests.projects import RIVER, make_project, send, simulated_counts

REPORTS = "2024-06-20,8,30\n2024-06-27,12,41\n2024-07-04,15,38\n"


def report(project, lines, **options):
    return send(project, "date,kept,released\n" + lines, **options)


def kept_in_all(project):
    return state(project).removals["kept"].sum()


@pytest.fixture
def river(tmp_path):
    project = make_project(tmp_path, RIVER + "[stocks.river.fisheries.angling]\ntargets = { all = 150 }\n")
    send(project, simulated_counts())
    return project


def test_it_counts_until_it_is_discarded(river):
    assert not report(river, REPORTS).questions
    before = kept_in_all(river)
    (question,) = report(river, "2024-07-11,1400,0\n").questions
    assert question.asks == "Is the report of 1,400 salmon kept on 2024-07-11 right?"
    assert kept_in_all(river) == before + 1400
    assert export_table(river, river.settings.stock("river"), "removals")["note"].iloc[-1] == "in doubt (question 1)"
    answer(river, question.id, "discard")
    assert kept_in_all(river) == before


def test_its_sender_can_answer_at_once_and_a_correction_closes_it(river):
    slip = REPORTS + "2024-07-11,1400,0\n"
    (question,) = report(river, slip, preview=True).questions
    assert not report(river, slip, answers={question.subject.to_json(): "confirm"}).questions
    assert report(river, "2024-07-11,1500,0\n").questions
    assert not report(river, "2024-07-11,14,0\n").questions and not asked(river)


@pytest.mark.parametrize(("kept", "is_asked"), [(200, False), (2000, True)])
def test_a_first_report_is_judged_by_the_harvest_target(river, kept, is_asked):
    assert bool(send(river, f"date,fishery,kept\n2024-07-11,angling,{kept}\n").questions) == is_asked


@pytest.mark.parametrize(("kept", "is_asked"), [(40, False), (140, True)])
def test_an_extra_digit_is_caught_among_small_reports(river, kept, is_asked):
    assert bool(report(river, REPORTS + f"2024-07-11,{kept},0\n").questions) == is_asked
