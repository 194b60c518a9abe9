"""A crew and a manager in Chromium, in a region of 12 simulated rivers that is in mid-season today."""

import re
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect, sync_playwright

from jobs.store import tokens
from tests.projects import make_project, running, send, simulated_counts
from tests.service.pages.browser import CHROMIUM, QUIET, need_chromium

PHONE, DESKTOP = {"width": 360, "height": 640}, {"width": 1200, "height": 800}
SETTINGS = """
[stocks.r{n}]
name = "River {n}"
season = ["{first:%m}-01", "{last:%m}-28"]
sites.fence = {{ kind = "fence", name = "Main fence" }}
targets = {{ on = "spawners", all = {target} }}
fisheries.food = {{ name = "Food fishery", targets = {{ all = 20 }}, steps = [{{ target = 50, chance = 0.75 }}] }}
"""


def counts_until(last, seed):
    """The 15 July of `simulated_counts` falls on that day."""
    header, *lines = simulated_counts(range(2019, 2025), seed=seed).splitlines()
    shift = last - date(2024, 7, 15)
    return "\n".join([header, *(f"{date.fromisoformat(line[:10]) + shift}{line[10:]}" for line in lines)])


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    """Odd rivers are far above their target, and even ones far below. River 12 has been silent for two weeks."""
    need_chromium()
    folder, today, rivers = tmp_path_factory.mktemp("region"), date.today(), range(1, 13)
    season = {"first": today - timedelta(65), "last": today + timedelta(55)}
    project = make_project(
        folder, "".join(SETTINGS.format(n=n, target=100 if n % 2 else 9000, **season) for n in rivers)
    )
    for n in rivers:
        send(project, counts_until(project.today() - timedelta(14 if n == 12 else 1), n), f"r{n}")
    with running(folder, "serve") as address, sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET), address, project


@pytest.fixture
def sign_in(region):
    """With JavaScript off. Nothing may break the content security policy."""
    browser, address, project = region
    context, faults = browser.new_context(base_url=address, java_script_enabled=False, locale="en-CA"), []
    context.set_default_timeout(120_000)

    def signed_in(role, stocks=(), viewport=PHONE):
        page = context.new_page()
        page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
        page.set_viewport_size(viewport)
        page.goto("/sign-in")
        page.get_by_label("Token").fill(
            tokens.create(project.db, f"Person {len(tokens.listing(project.db))}", role, list(stocks), project.now())
        )
        press(page, "Sign in")
        return page

    yield signed_in
    context.close()
    assert faults == []


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).first.click()
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def test_a_crew_counts_corrects_marks_a_washout_and_types_removals(sign_in):
    page = sign_in("field", ["r1"])
    fish = page.get_by_label("Salmon", exact=True)
    expect(fish).to_have_attribute("inputmode", "numeric")
    expect(page.get_by_role("button", name="Save", exact=True)).to_be_in_viewport(ratio=1)
    fish.fill("41")
    press(page, "Save")
    expect(page.get_by_role("status")).to_contain_text("Saved.")

    fish.fill("34")
    press(page, "Save")
    expect(page.get_by_role("group", name="Corrections")).to_contain_text("Was 41, now 34")
    press(page, "Confirm and store")

    press(page, "The day before", "link")
    expect(page.get_by_label("Fence out")).to_be_hidden()
    page.get_by_label("Not counted", exact=True).check()
    page.get_by_label("Fence out").check()
    page.get_by_label("Note, if any").fill("A tree came down")
    press(page, "Save")
    press(page, "Confirm and store")

    press(page, "Fish kept, released or dead", "link")
    press(page, "Food fishery", "link")
    page.get_by_role("group", name="Kept or dead").get_by_label("Salmon").fill("3")
    press(page, "Save")
    expect(page.get_by_text("Stored: 3")).to_be_visible()
    press(page, "Back to the count", "link")
    press(page, "See the forecast", "link")
    expect(page.locator("main")).to_contain_text("Not counted (fence out). A tree came down")
    expect(page.locator("main")).to_contain_text("new counts")


@pytest.mark.parametrize("viewport", [PHONE, DESKTOP], ids=["phone", "desktop"])
def test_a_manager_sees_what_needs_doing_and_goes_to_it(sign_in, viewport):
    page = sign_in("manager", viewport=viewport)
    expect(page.get_by_text("6 are likely to meet it and 6 are unlikely to")).to_be_in_viewport()
    expect(page.get_by_text("12 recommendations are waiting for a decision")).to_be_in_viewport()
    expect(page.get_by_role("region", name="What needs doing")).to_contain_text("River 12 Main fence: no count since")
    expect(page.get_by_role("img", name=re.compile("spawners. Target"))).to_have_count(12)
    expect(page.locator("tr", has_text="River 12")).to_contain_text("no new counts")
    press(page, "Decide", "link")
    expect(page).to_have_url(re.compile("/stocks/r10/harvest"))


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_regional_bulletin_prints_on_one_page(sign_in, language):
    page = sign_in("reader")
    press(page, "Regional bulletin", "link")
    page.goto(f"/bulletin?lang={language}")
    expect(page.get_by_role("img")).to_have_count(12)
    for paper in ("Letter", "A4"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 1


def test_an_analyst_downloads_the_regions_forecasts(sign_in):
    page = sign_in("reader", viewport=DESKTOP)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the forecasts").click()
    assert download.value.suggested_filename == "forecasts.csv"
    assert len(download.value.path().read_text(encoding="utf-8-sig").splitlines()) == 13
