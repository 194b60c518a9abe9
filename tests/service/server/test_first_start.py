"""A real `runcast serve` in a folder that has no settings, or no admin."""

import re

import pytest
import requests
from click.testing import CliRunner

from service.cli import main
from tests.projects import bearer, make_project, running, wait_for


def printed(folder):
    return max(folder.glob("server-*.log")).read_text()


def first_link(folder):
    return wait_for(lambda: re.search(r"/join/\S+", printed(folder)))[0]


def post(browser, address, token_from, **form):
    csrf_token = re.search(r'name="csrf_token" value="([^"]+)"', browser.get(token_from).text)[1]
    return browser.post(address, {"csrf_token": csrf_token, **form})


def test_only_the_latest_printed_link_makes_the_first_admin_and_then_none_is_printed(tmp_path):
    with running(tmp_path, "serve"):
        earlier = first_link(tmp_path)
    with running(tmp_path, "serve") as address, requests.Session() as browser:
        link, sign_in = first_link(tmp_path), f"{address}/sign-in"
        assert "no rivers yet" in browser.get(address).text
        for path, status in ((earlier, 410), ("/join/guess", 410), ("/setup/river", 401), ("/setup/people", 401)):
            assert post(browser, address + path, sign_in, name="Eve").status_code == status
        assert post(browser, address + link, address + link, name="Ada").url == f"{address}/setup/river"
        assert printed(tmp_path).count(link) == 1
        wait_for(lambda: (tmp_path / "inbox").is_dir())
        assert browser.get(f"{address}/healthz").json() == {"status": "ok"}
    with running(tmp_path, "serve"):
        assert "admin" not in printed(tmp_path)


def test_a_service_that_people_use_prints_no_link_but_says_how_to_get_an_admin(tmp_path):
    bearer(make_project(tmp_path), "manager")
    with running(tmp_path, "serve"):
        assert ("/join/" in printed(tmp_path), "`runcast invite NAME --role admin`" in printed(tmp_path)) == (
            False,
            True,
        )


@pytest.mark.parametrize(("present", "arguments"), [("runcast.db", []), ("runcast.toml", ["--config", "runcats.toml"])])
def test_lost_or_misnamed_settings_start_no_new_service(tmp_path, monkeypatch, present, arguments):
    (tmp_path / present).touch()
    monkeypatch.chdir(tmp_path)
    assert "There is no settings file" in CliRunner().invoke(main, ["serve", "--port", "0", *arguments]).stderr
