"""One click signs in to the demo, and to nothing else."""

import re

import pytest
import requests

from jobs.store import tokens
from service.server.app import create_app
from tests.projects import RIVER, make_project, running


def try_it(project, app_options, **request):
    """Whether the button is offered, and whether its address signs in."""
    client = create_app(project, **app_options).test_client()
    form = client.get("/sign-in", **request)
    csrf = re.search(r'name="csrf_token" value="(.*?)"', form.text)[1]
    reply = client.post("/sign-in/demo?next=/status", data={"csrf_token": csrf}, **request)
    assert (reply.status_code, reply.location) in ((303, "/status"), (404, None))
    return "Try it" in form.text, "Sign out" in client.get("/glossary", **request).text


def as_demo(project):
    return {"demo_token": tokens.create(project.db, "demo", "manager", [], project.now())}


def test_it_signs_in_a_browser_on_this_machine(tmp_path):
    project = make_project(tmp_path)
    assert try_it(project, as_demo(project), headers={"Origin": "http://localhost"}) == (True, True)


@pytest.mark.parametrize(
    "request_",
    [
        {"environ_base": {"REMOTE_ADDR": "192.0.2.7"}},
        {"headers": {"X-Forwarded-For": "127.0.0.1"}},
        {"headers": {"X-Forwarded-Host": "example.org"}},
        {"headers": {"Forwarded": "for=192.0.2.7"}},
        {"headers": {"X-Real-IP": "192.0.2.7"}},
        {"headers": {"Via": "1.1 proxy"}},
        {"headers": {"Origin": "https://example.org"}},
        {"environ_overrides": {"SERVER_PROTOCOL": "HTTP/1.0"}},
        {"environ_overrides": {"SERVER_PORT": "8000"}},
    ],
    ids=str,
)
def test_it_is_refused_from_elsewhere_or_through_a_proxy(tmp_path, request_):
    project = make_project(tmp_path)
    assert try_it(project, as_demo(project), **request_) == (False, False)


@pytest.mark.parametrize(("settings", "on_loopback"), [("", False), ('url = "http://localhost:8080"', True)])
def test_it_is_refused_off_loopback_or_with_a_public_address(tmp_path, settings, on_loopback):
    project = make_project(tmp_path, settings + RIVER)
    assert try_it(project, as_demo(project) | {"on_loopback": on_loopback}) == (False, False)


@pytest.mark.parametrize(("command", "statuses"), [("serve", [404, 404]), ("demo", [404, 303])])
def test_only_the_real_demo_has_it_and_not_behind_a_trusted_proxy(tmp_path, command, statuses):
    as_demo(make_project(tmp_path))  # a token of that name opens nothing
    found = []
    with running(tmp_path, command) as address, requests.Session() as browser:
        form = {"csrf_token": re.search(r'name="csrf_token" value="(.*?)"', browser.get(f"{address}/sign-in").text)[1]}
        for headers in ({"X-Forwarded-For": "127.0.0.1"}, {}):
            found.append(browser.post(f"{address}/sign-in/demo", form, headers=headers, allow_redirects=False))
    assert [reply.status_code for reply in found] == statuses
