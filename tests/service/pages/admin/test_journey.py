"""From an empty folder to a forecast, a new target and an invited crew, in Chromium with JavaScript off."""

import re

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.projects import running, simulated_counts, wait_for
from tests.service.pages.browser import CHROMIUM, QUIET, need_chromium


@pytest.fixture
def new_device(tmp_path):
    """Open a link on another device. The default is the link that `runcast serve` printed."""
    need_chromium()
    with running(tmp_path, "serve"), sync_playwright() as playwright:
        log = next(tmp_path.glob("server-*.log"))
        first_link = wait_for(lambda: re.search(r"http\S+/join/\S+", log.read_text()))[0]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)

        def open_link(width, link=first_link):
            size = {"width": width, "height": 700}
            page = browser.new_context(viewport=size, java_script_enabled=False, locale="en-CA").new_page()
            page.set_default_timeout(120_000)
            page.goto(link)
            return page

        yield open_link


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name).first.click()
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], page.url


@pytest.mark.parametrize("width", [1120, 360])
def test_three_forms_lead_from_the_printed_link_to_a_forecast_and_the_rest_needs_no_editor(new_device, tmp_path, width):
    admin = new_device(width)
    admin.get_by_label("Your name").fill("Area office")
    press(admin, "Sign in")
    file = {"name": "simulated-brook.csv", "mimeType": "text/csv", "buffer": simulated_counts().encode()}
    admin.get_by_label("File").set_input_files(file)
    press(admin, "Read the file")
    expect(admin.locator("main svg").first).to_be_visible()
    admin.get_by_label("Target").fill("900")
    press(admin, "Add the river")
    expect(admin.locator("main")).to_contain_text("900")
    expect(admin.locator("main")).to_contain_text(re.compile("track record", re.IGNORECASE))
    expect(new_device(width).get_by_label("Your name")).to_have_count(0)

    address, river = re.match(r"(http://[^/]+)(/stocks/[^/?]+)", admin.url).groups()
    admin.goto(f"{address}{river}/settings/targets")
    admin.locator("input[value='900']").fill("1250")
    press(admin, "Save")
    assert "all = 1250" in (tmp_path / "runcast.toml").read_text(encoding="utf-8")
    assert admin.request.get(f"{address}/api/v1{river}/forecast").json()["references"]["target"] == 1250

    admin.goto(f"{address}/setup/people")
    admin.get_by_label("Name of").fill("Fence crew")
    admin.get_by_label("Their site").select_option(index=1)
    press(admin, "Make the link")
    expect(admin.get_by_role("img", name="QR code of the link")).to_be_visible()
    crew = new_device(360, admin.locator(".invitation").inner_text())
    press(crew, "Sign in")
    assert f"{river}/today" in crew.url

    press(admin, "People", "link")
    press(admin, "Revoke: Fence crew")
    press(admin, "Revoke")
    crew.reload()
    assert "/sign-in" in crew.url
