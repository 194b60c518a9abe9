import threading

import pytest

from forecasts.core.messages import InputError
from service.web import background
from service.web.background import Background
from tests.projects import RIVER, make_project, send, wait_for


@pytest.fixture
def project(tmp_path):
    return make_project(tmp_path, RIVER)


@pytest.fixture
def ask(project):
    worker = Background()
    return lambda key, work: worker.ask(project, project.settings.stock("river"), key, work)


class HeldWork:
    """Background work that stops half-way until the test lets it continue."""

    def __init__(self):
        self.threads, self.may_go_on = [], threading.Event()

    def __call__(self, on_progress):
        self.threads.append(threading.current_thread())
        on_progress(1, 2)
        self.may_go_on.wait(60)
        on_progress(2, 2)
        return "answer"


def test_work_is_done_once_however_often_it_is_asked_for_until_the_data_change(project, ask):
    work = HeldWork()
    wait_for(lambda: ask("key", work).done == 1)
    assert [ask("key", work).result(0) for _ in range(5)] == [None] * 5
    work.may_go_on.set()
    assert [ask("key", work).result(60) for _ in range(5)] == ["answer"] * 5
    assert len(work.threads) == 1 and work.threads[0].daemon
    send(project, "date,count\n2024-07-01,5\n")
    assert ask("key", work).result(60) == "answer" and len(work.threads) == 2


def test_other_work_waits_its_turn_and_is_dropped_when_nobody_asks_for_it(ask):
    first, second = HeldWork(), HeldWork()
    running, waiting = ask(1, first), ask(2, second)
    wait_for(lambda: running.done == 1)
    waiting.last_asked -= 2 * background.PATIENCE
    first.may_go_on.set()
    first.threads[0].join(60)
    assert (running.result(0), waiting.result(0), second.threads) == ("answer", None, [])
    second.may_go_on.set()
    assert ask(2, second).result(60) == "answer"


@pytest.mark.parametrize(("error", "tries"), [(InputError("No."), 1), (OSError("The disk is busy."), 2)])
def test_a_refusal_is_kept_and_a_fault_is_tried_again(ask, error, tries):
    threads = []

    def failing(on_progress):
        threads.append(threading.current_thread())
        raise error

    for _ in range(2):
        with pytest.raises(type(error)):
            ask("key", failing).result(60)
        threads[-1].join(60)
    assert len(threads) == tries
