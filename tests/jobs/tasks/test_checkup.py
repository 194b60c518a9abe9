"""Nothing here is sent: a check-up only reads the addresses."""

import pytest

from jobs.tasks.checkup import check_up
from service.server.app import create_app
from tests.jobs.alerts.channels import settings
from tests.projects import RIVER, make_project


def findings(folder, text):
    return " ".join(finding.text for finding in check_up(make_project(folder, text)))


@pytest.mark.parametrize(
    ("url", "is_exposed"),
    [
        ("mailto://me:hunter2@example.org", True),
        ("mailtos://me:hunter2@example.org?mode=insecure", True),
        ("json://me:hunter2@example.org", True),
        ("json://example.org/?+Authorization=hunter2", True),
        ("gotify://example.org/hunter2", True),
        ("mailtos://me:hunter2@example.org", False),
        ("mailto://me:hunter2@example.org?mode=starttls", False),
        ("mailto://me:hunter2@example.org?smtp=127.0.0.1", False),
        ("mailto://example.org?from=a@example.org", False),
        ("json://me:hunter2@localhost", False),
        ("jsons://me:hunter2@example.org", False),
        ("json://example.org/hook", False),
        ("bulksms://me:hunter2@+15065550100", False),
    ],
)
def test_a_password_on_a_plain_channel_off_loopback_is_warned_of(tmp_path, url, is_exposed):
    text = findings(tmp_path, settings(url))
    assert ("unencrypted" in text, bool(text), "hunter2" in text) == (is_exposed, is_exposed, False)


@pytest.mark.parametrize(
    ("text", "finding"),
    [
        (settings("jsno://127.0.0.1"), "No alert can reach the recipient jsno"),
        (settings("${NO_SUCH_HOOK}"), "NO_SUCH_HOOK is not set"),
        (RIVER + 'url = "http://example.org/?key=hunter2"', "sites.fence.url has a password or key"),
        (RIVER + 'url = "https://example.org/?key=${NO_SUCH_KEY}"', "NO_SUCH_KEY is not set"),
        ('heartbeat = "${NO_SUCH_URL}"' + RIVER, "heartbeat cannot be used"),
        ('heartbeat = "https://"' + RIVER, "heartbeat must be an address"),
    ],
)
def test_an_address_that_cannot_work_still_loads_and_is_on_the_status_page(tmp_path, text, finding):
    assert finding in create_app(make_project(tmp_path, text)).test_client().get("/status").text
    assert all(problem.text.code for problem in check_up(make_project(tmp_path, text)))


def test_sound_settings_give_no_finding(tmp_path):
    assert findings(tmp_path, RIVER + 'url = "http://example.org/counts?river=nepisiguit&year={year}"') == ""
