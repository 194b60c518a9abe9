import re
from base64 import b64encode
from datetime import timedelta

import pytest
import time_machine
from aiosmtpd.smtp import AuthResult

from jobs.alerts import channel
from jobs.alerts.delivery import deliver_now
from jobs.alerts.fitting import Letter, in_full, in_short
from jobs.settings.alerts import Recipient
from jobs.tasks.update import update_now
from tests.jobs.alerts.channels import deliveries, mail_server, notifying
from tests.projects import cli, send
from tests.servers import http, raw_server

LINK = "https://runcast.example.org/stocks/river?as_of=2024-07-15&lang=en"
LETTER = Letter("River <1>: news", ["A & B <b>_c_</b>.", "Long. " * 250], ["Cut to 298. It was 400."], LINK)
LOGIN_PAGE = http(b"<html>Please sign in</html>", "200 OK", "Content-Type: text/html")


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
@pytest.mark.parametrize("scheme", ["json", "form", "gotify", "mmost"])
def test_a_redirect_is_not_a_delivery(scheme, status):
    with raw_server(http(b"", f"{status} Moved", "Location: /login"), LOGIN_PAGE) as server:
        error = channel.send(Recipient(f"{scheme}://{server.address}/hook"), LETTER)
    assert (f"redirected the message (HTTP status {status})" in error, len(server.requests)) == (True, 1)


def test_a_redirected_alert_waits_and_alerts_test_fails(tmp_path):
    with raw_server(*[http(b"", "302 Found", "Location: /login")] * 2, LOGIN_PAGE) as server:
        project = notifying(tmp_path, f"json://{server.address}/hook")
        assert cli(project, "alerts", "test").exit_code == 1
        cli(project, "update")
        assert deliveries(project) == [("pending", 1)]
        assert deliver_now(project).sent == 1


def test_a_url_may_ask_for_its_redirects_to_be_followed():
    with raw_server(http(b"", "308 Moved", "Location: /new"), http()) as server:
        assert channel.send(Recipient(f"json://{server.address}/old?redirect=yes"), LETTER) is None
    assert server.requests[1].startswith("POST /new")


def test_a_password_of_any_characters_arrives_whole(monkeypatch):
    monkeypatch.setenv("PASSWORD", password := "a#b/c?d@e:f%g&h+i j")
    with raw_server(http()) as server:
        assert channel.send(Recipient(f"json://me:${{PASSWORD}}@{server.address}/hook"), LETTER) is None
    assert b64encode(f"me:{password}".encode()).decode() in server.requests[0]


def test_in_html_mail_the_link_is_a_link_and_text_stays_text():
    with mail_server() as box:
        assert channel.send(Recipient(f"{box.url}&format=html"), LETTER) is None
    page = box.mail[0].get_body(["html"]).get_content()
    assert f'<a href="{LINK.replace("&", "&amp;")}">' in page
    assert "A &amp; B &lt;b&gt;_c_&lt;/b&gt;." in page
    assert LINK in box.mail[0].get_body(["plain"]).get_content()


def test_in_markdown_the_link_is_a_link_and_text_stays_text():
    text = in_full(LETTER, "markdown")
    assert text.startswith(r"A \& B \<b\>\_c\_\</b\>.")
    assert text.endswith(f"]({LINK})")


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        (81, "River <1>: news. Cut to 298. It was 400. https://runcast.example.org/stocks/river"),
        (80, "River <1>: news. Cut to 298. https://runcast.example.org/stocks/river"),
        (68, "River <1>: news. https://runcast.example.org/stocks/river"),
        (56, "River <1>: news."),
        (12, "River <1>..."),
    ],
)
def test_a_short_form_has_only_whole_sentences(limit, text):
    assert in_short(LETTER, limit) == text


@pytest.mark.parametrize(("option", "is_whole"), [("", False), ("?overflow=split", True)])
def test_an_sms_service_gets_one_message_that_fits_unless_told_to_split(monkeypatch, option, is_whole):
    sms, bodies = Recipient(f"bulksms://me:secret@+15065550100{option}"), []
    monkeypatch.setattr(type(channel._open(sms)), "send", lambda _, body, **__: bodies.append(body) or True)
    assert channel.send(sms, LETTER) is None
    assert max(map(len, bodies)) <= 160
    assert (bodies == [in_short(LETTER, 160)]) != is_whole


def test_a_recipient_may_have_a_limit_of_its_own(hook):
    channel.send(Recipient(hook.url, max_length=80), LETTER)
    channel.send(Recipient(hook.url), LETTER)
    assert [taken["message"] for taken in hook.taken] == [in_short(LETTER, 80), in_full(LETTER, "text")]


def test_a_short_alert_has_the_figures_and_puts_any_doubt_or_delay_before_them(tmp_path, hook):
    recipient = f'{{ url = "{hook.url}", max_length = 160 }}'
    project = notifying(tmp_path, recipient, more="[stocks.river.targets]\nall = 900")
    cli(project, "update")
    send(project, "date,count\n2024-07-16,9000\n")
    with time_machine.travel(project.now() - timedelta(2)):
        update_now(project)
    deliver_now(project)
    first, second = (taken["message"] for taken in hook.taken)
    assert re.fullmatch(
        r"Test River: first forecast of 2024\. Salmon: .*% chance of meeting the target\. Likely .*", first
    )
    assert re.match(r"Test River: a question needs an answer\. Dated .*\. Some data are in doubt\. ", second)
    assert all(len(text) <= 160 and text.endswith("/stocks/river") for text in (first, second))


def test_teams_gets_the_whole_alert(monkeypatch):
    teams, bodies = Recipient("workflows://127.0.0.1:443/workflow/signature"), []
    monkeypatch.setattr(type(channel._open(teams)), "send", lambda _, body, **__: bodies.append(body) or True)
    assert channel.send(teams, LETTER) is None
    assert [body.strip() for body in bodies] == [in_full(LETTER, "markdown")]


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize("not_offered", ["PLAIN", "LOGIN"])
@pytest.mark.parametrize(("password", "mails"), [("été", 1), ("étè", 0)])
def test_a_mail_password_may_have_accents(monkeypatch, not_offered, password, mails):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=(given.login, given.password) == (b"me", "été".encode()), handled=False)

    monkeypatch.setenv("PASSWORD", password)
    with mail_server(authenticator=check, auth_require_tls=False, auth_exclude_mechanism=[not_offered]) as box:
        error = channel.send(Recipient(box.url.replace("//", "//me:${PASSWORD}@")), LETTER)
    assert (len(box.mail), error is None) == (mails, bool(mails))
