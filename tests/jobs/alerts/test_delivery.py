import logging
import os
import subprocess
import sys
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import pytest
import time_machine

from forecasts.core.messages import Message
from jobs.alerts import channel
from jobs.alerts.delivery import Courier, deliver_now
from jobs.alerts.raising import Note, raise_alert
from jobs.tasks.update import update_now
from service.server.app import create_app
from tests.jobs.alerts.channels import deliveries, mail_server, notifying, raised, settings
from tests.projects import ENVIRONMENT, RUNCAST, cli, make_project, running, wait_for
from tests.servers import raw_server, trickle

START = datetime(2024, 7, 16, 12, tzinfo=UTC)


def announce(project, text="News"):
    raise_alert(project, project.settings.stock("river"), [Note("chance", Message("news"), text)], project.today())


def scheduled_pass(project):
    courier = Courier(project)
    courier.start_due()
    wait_for(lambda: all(turn.done() for turn in courier._under_way.values()))
    courier.stop()


@contextmanager
def updating(folder):
    with subprocess.Popen([*RUNCAST, "update"], cwd=folder, env=ENVIRONMENT, stdout=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def test_mail_reaches_a_real_smtp_server_with_users_text_as_text(tmp_path):
    with mail_server() as box:
        project = make_project(tmp_path, settings(box.url).replace("Test River", "Rivière <b>\\nBcc: x@example.org"))
        announce(project)
        assert deliver_now(project).sent == 1
    (mail,) = box.mail
    assert (mail["To"], mail["Bcc"]) == ("manager@example.org", None)
    assert mail["Subject"] == "Rivière <b> Bcc: x@example.org: news"
    assert (mail.get_content_type(), mail.get_content().count("Rivière <b>")) == ("text/plain", 1)


def test_each_recipient_reads_its_own_language(tmp_path, hook, other_hook):
    project = notifying(tmp_path, hook.url, f'{{ url = "{other_hook.url}", language = "en" }}', stock='language = "fr"')
    cli(project, "update")
    french, english = hook.taken[0]["message"], other_hook.taken[0]["message"]
    assert "15 juillet 2024" in french
    assert "saumons" in french
    assert french.endswith("lang=fr")
    assert "July 15, 2024" in english


def test_a_failed_delivery_is_retried_with_back_off_and_the_others_are_not_repeated(tmp_path, hook, other_hook):
    project, hook.status, attempts = make_project(tmp_path, settings(hook.url, other_hook.url)), 503, []
    with time_machine.travel(START, tick=False) as clock:
        announce(project)
        for seconds in (0, 9, 10, 29, 30, 69, 70):
            clock.move_to(START + timedelta(seconds=seconds))
            scheduled_pass(project)
            attempts.append(hook.requests)
        assert attempts == [1, 1, 2, 2, 3, 3, 4]
        assert "HTTP status 503" in raised(project)[0]["deliveries"][0]["error"]
        hook.status = 200
        assert cli(project, "update").exit_code == 0
    assert deliveries(project) == [("sent", 5), ("sent", 1)]
    assert (len(hook.taken), other_hook.requests) == (1, 1)


def test_alerts_keep_their_order_but_one_that_cannot_be_sent_does_not_jam_the_rest(tmp_path, hook, monkeypatch):
    project, real = make_project(tmp_path, settings(hook.url)), channel.send
    monkeypatch.setattr(channel, "send", lambda *given: "Refused." if "Too long" in given[1].lines else real(*given))
    for text in ("Too long", "Second", "Third"):
        announce(project, text)
    assert [deliver_now(project).sent for _ in range(4)] == [0, 0, 0, 2]
    assert [message["message"].splitlines()[1] for message in hook.taken] == ["Second", "Third"]


def test_a_delivery_is_given_up_after_a_week_or_when_its_recipient_is_removed(tmp_path, hook, other_hook):
    with time_machine.travel(START):
        announce(make_project(tmp_path, settings(hook.url)))
    announce(make_project(tmp_path, settings(hook.url, other_hook.url)))
    project = make_project(tmp_path, settings(hook.url))
    deliver_now(project)
    assert deliveries(project) == [("abandoned", 0), ("sent", 1), ("abandoned", 0)]
    assert (hook.requests, other_hook.requests) == (1, 0)


def test_an_alert_that_waits_on_a_mistyped_url_is_sent_once_that_is_mended(tmp_path, hook, other_hook):
    project = notifying(tmp_path, hook.url.replace("json", "jsno"), other_hook.url)
    assert "Apprise cannot use this URL" in cli(project, "update").stderr
    project = make_project(tmp_path, settings(hook.url, other_hook.url))
    for _ in range(2):
        cli(project, "update")
    assert (len(hook.taken), hook.taken) == (1, other_hook.taken)


def test_the_alert_of_a_stock_that_has_left_goes_to_no_other_stocks_recipients(tmp_path, hook, other_hook):
    announce(make_project(tmp_path, settings(hook.url)))
    deliver_now(make_project(tmp_path, settings(other_hook.url).replace("stocks.river", "stocks.brook")))
    assert hook.requests == other_hook.requests == 0


def test_a_server_that_still_has_the_mistyped_url_does_not_take_the_alert_back(tmp_path, hook):
    announce(old := make_project(tmp_path, settings("jsno://127.0.0.1")))
    os.utime(old.settings.path, (1e9, 1e9))
    server, project, hook.status = Courier(old), make_project(tmp_path, settings(hook.url)), 503
    deliver_now(project)
    server.deliver_all()
    hook.status = 200
    assert deliver_now(project).sent == 1


@pytest.mark.parametrize(
    ("url", "reply"),
    [("json://{}", b"HTTP/1.1 200 OK\r\nX-Slow: "), ("mailto://{}?from=a@example.org&to=b@example.org", b"220-")],
    ids=["webhook", "mail"],
)
def test_a_recipient_that_trickles_is_cut_off_and_its_alerts_wait(tmp_path, monkeypatch, url, reply):
    with raw_server(trickle(reply), speaks_first=url.startswith("mailto")) as slow:
        project = make_project(tmp_path, settings(url.format(slow.address)))
        for _ in range(3):
            announce(project)
        project.db.execute("UPDATE deliveries SET attempts = 9")  # so that none holds the others back
        channel.reason_it_cannot_work(project.settings.stock("river").notify[0])  # loads Apprise
        monkeypatch.setattr(channel, "SEND_SECONDS", 1)
        assert "did not finish answering" in deliver_now(project).failures[0]
        wait_for(lambda: slow.hung_up == len(slow.requests))
    assert deliveries(project) == [("pending", 10), ("pending", 9), ("pending", 9)]


def test_a_server_with_older_settings_leaves_a_new_recipients_alert_waiting(tmp_path, hook):
    with time_machine.travel(START) as clock:
        server = Courier(make_project(tmp_path, settings()))
        clock.shift(60)
        project = make_project(tmp_path, settings(hook.url))
        announce(project)
        server.deliver_all()
        assert deliver_now(project).sent == 1


def test_recipients_that_hang_hold_up_neither_this_alert_nor_the_next(tmp_path, hook, other_hook):
    hanging = [hook.url.replace("/hook", f"/{number}") for number in range(12)]
    project = make_project(tmp_path, settings(*hanging, other_hook.url))
    hook.open.clear()
    courier = Courier(project)
    try:
        for count in (1, 2):
            announce(project)
            wait_for(lambda count=count: courier.start_due() or len(other_hook.taken) == count, seconds=30)
        assert hook.taken == []
    finally:
        hook.open.set()
        courier.stop()


def test_two_processes_never_send_one_alert_twice(tmp_path, hook):
    project = make_project(tmp_path, settings(hook.url))
    announce(project)
    hook.open.clear()
    with updating(tmp_path) as process:
        wait_for(lambda: hook.requests)
        scheduled_pass(project)
        hook.open.set()
        deliver_now(project)
        assert process.wait(60) == 0
    assert (hook.requests, deliveries(project)) == (1, [("sent", 1)])


def test_an_alert_whose_sender_is_killed_is_delivered_after_a_restart(tmp_path, hook, other_hook):
    project, hook.status = notifying(tmp_path, hook.url, other_hook.url), 500
    hook.open.clear()
    with updating(tmp_path) as process:
        wait_for(lambda: hook.requests and deliveries(project) == [("pending", 0), ("sent", 1)])
        process.kill()
    hook.status = 200
    hook.open.set()
    with running(tmp_path, "serve"):
        wait_for(lambda: deliveries(project) == [("sent", 1), ("sent", 1)])
    assert (len(hook.taken), len(other_hook.taken), len(raised(project))) == (1, 1, 1)


@pytest.mark.parametrize("shape", ["json://user:{0}@{1}/{0}", "nonesuch://{0}@{1}", "json://{1}/${{HOOK_SECRET}}"])
def test_a_secret_reaches_no_log_output_page_or_database(tmp_path, hook, shape, caplog, monkeypatch):
    monkeypatch.setenv("HOOK_SECRET", "hunter2")
    hook.status = 401
    project = notifying(tmp_path, shape.format("hunter2", hook.url.split("/")[2]))
    with caplog.at_level(logging.DEBUG):
        shown = [cli(project, *words.split()).output for words in ("update", "alerts test", "alerts list")]
    shown.append(create_app(project).test_client().get("/api/v1/stocks/river/alerts").text)
    assert all("Check it" in text for text in shown)
    assert "hunter2" not in "".join([*shown, caplog.text, repr(project.settings), *project.db.conn.iterdump()])


def test_a_url_is_filled_from_the_environment_when_it_is_sent(tmp_path, hook, monkeypatch):
    project = notifying(tmp_path, "${OFFICE_HOOK}")
    assert "OFFICE_HOOK is not set" in cli(project, "update").stderr
    monkeypatch.setenv("OFFICE_HOOK", hook.url)
    assert deliver_now(project).sent == 1


def test_alerts_test_tries_each_channel_and_fails_if_one_does(tmp_path, hook, other_hook):
    project = make_project(tmp_path, settings(hook.url, other_hook.url))
    assert cli(project, "alerts", "test").exit_code == 0
    hook.status = 404
    result = cli(project, "alerts", "test", "--stock", "river")
    assert (result.exit_code, len(other_hook.taken), raised(project)) == (1, 2, [])
    assert "HTTP status 404" in result.stderr


def test_apprise_is_not_imported_when_there_is_nothing_to_send(tmp_path, hook):
    project = notifying(tmp_path, hook.url)
    update_now(project)
    deliver_now(project)
    code = "import sys, service.cli as c; c.main(['update'], standalone_mode=False); sys.exit('apprise' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=ENVIRONMENT).returncode == 0
