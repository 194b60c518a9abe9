import re

import pytest
from playwright.sync_api import expect

from tests.service.pages.browser import demo_in_chromium, need_chromium

PHONE = {"width": 360, "height": 640}
RIVER_PAGES = (
    "",
    "/harvest",
    "/bulletin",
    "/summary",
    "/imports",
    "/forecasts",
    "/counts?site=camp-a",
    "/upload",
    "/today?site=camp-a",
    "/removals",
)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    need_chromium()
    with demo_in_chromium(tmp_path_factory.mktemp("demo")) as started:
        yield started


@pytest.fixture
def page(demo):
    """A phone with JavaScript off. Nothing may be fetched from elsewhere, or break the content security policy."""
    browser, address, _ = demo
    context = browser.new_context(base_url=address, viewport=PHONE, java_script_enabled=False, locale="en-CA")
    context.set_default_timeout(120_000)
    page, faults = context.new_page(), []
    page.on("request", lambda sent: sent.url.startswith((address, "data:")) or faults.append(sent.url))
    page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def manager(page, demo):
    page.goto("/sign-in")
    page.get_by_label("Token").fill(demo[2])
    press(page, "Sign in")
    return page


def press(page, name, role="button", within=None):
    with page.expect_navigation():
        (within or page).get_by_role(role, name=name).first.click()


def test_a_manager_finds_the_answer_on_a_phones_first_screen_and_steps_back_a_week(page):
    page.goto("/")
    press(page, "Nepisiguit River", "link")
    expect(page.locator(".outlook-verdict")).to_have_text("Large salmon are unlikely to meet the target")
    press(page, "Previous week", "link")
    expect(page.get_by_label("Date of the forecast")).to_have_value("1993-09-02")
    page.get_by_role("heading", name="Try a harvest").click()
    page.get_by_label("Kept").fill("100")
    press(page, "Try this harvest")
    expect(page.get_by_role("status")).to_contain_text("With 100 more kept")
    expect(page.get_by_role("status")).to_be_in_viewport()


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("river", ["nepisiguit", "restigouche"])
def test_the_first_screen_answers_the_three_questions_in_few_words(page, river, language):
    page.goto(f"/stocks/{river}?lang={language}")
    for part in (".outlook-verdict", ".key-figures", ".action"):
        expect(page.locator(part).first).to_be_in_viewport(ratio=1)
    page.set_viewport_size({"width": 1280, "height": 800})
    for part in page.locator(".outlook-verdict, .key-figures, .picture .plot, .state, .action").all():
        expect(part).to_be_in_viewport(ratio=1)
    assert len(re.findall(r"[^\W\d]+(?:['’-]\w+)*|\d[\d,\xa0\u202f]*", page.inner_text("body"))) <= 300


def test_a_river_can_be_reached_by_keyboard_alone(page):
    page.goto("/")
    for key in ("Tab", "Enter", "Tab"):  # past the header, by the skip link
        page.keyboard.press(key)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("River Simulated")


@pytest.mark.parametrize("language", ["en", "fr"])
def test_no_page_is_wider_than_a_phone(manager, language):
    manager.goto(f"/?lang={language}")
    for address in (
        "/",
        "/status",
        "/today",
        "/glossary",
        "/sign-in",
        *(f"/stocks/restigouche{page}" for page in RIVER_PAGES),
    ):
        assert manager.goto(address).ok
        assert manager.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], address


def test_french_has_its_own_words_dates_and_numbers(page):
    page.goto("/stocks/restigouche?size_class=large")
    press(page, "Français", "link")
    for text in ("rédibermarins", "15 juillet 1994", "6 000 géniteurs"):
        expect(page.locator("main")).to_contain_text(text)


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("sheet", ["nepisiguit/bulletin", "restigouche/bulletin"])
def test_it_prints_on_one_page_labelled_as_simulated(page, sheet, language):
    page.goto(f"/stocks/{sheet}?lang={language}")
    page.emulate_media(media="print")
    expect(page.locator("h1 .tag")).to_be_visible()
    expect(page.locator(".tabs")).to_be_hidden()
    for paper in ("Letter", "A4"):
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper))) == 1


def test_field_staff_type_a_week_confirm_it_and_undo_it(manager):
    manager.goto("/stocks/nepisiguit/counts")
    manager.get_by_label("Or the whole week, Large salmon").fill("4o")
    manager.get_by_label("Or the whole week, Small salmon").fill("90")
    press(manager, "Check the counts")
    expect(manager.get_by_label("Or the whole week, Small salmon")).to_have_value("90")
    manager.locator("[aria-invalid]").fill("40")
    press(manager, "Check the counts")
    press(manager, "Confirm and store")
    press(manager, "See the forecast", "link")
    expect(manager.locator(".when")).to_contain_text("September 16, 1993")
    manager.go_back()
    press(manager, "Undo this import")
    press(manager, "See the forecast", "link")
    expect(manager.locator(".when")).to_contain_text("September 9, 1993")


def test_field_staff_settle_an_ambiguous_upload_confirm_it_and_undo_it(manager):
    manager.goto("/stocks/nepisiguit/upload")
    rows = b"date;large;small\n10/09/1993;4;9\n11/09/1993;6;12\n"
    manager.get_by_label("File").set_input_files({"name": "fence.csv", "mimeType": "text/csv", "buffer": rows})
    press(manager, "Read the file")
    expect(manager.get_by_role("alert")).to_contain_text("Order within dates")
    manager.get_by_label("Order within dates", exact=True).select_option("dmy")
    press(manager, "Read it again")
    expect(manager.get_by_role("group", name="Totals by season")).to_contain_text("September 11")
    manager.get_by_label("Meaning of the column small").select_option(label="ignore")
    expect(manager.get_by_role("button", name="Confirm and store")).to_be_hidden()
    press(manager, "Show my changes")
    expect(manager.get_by_role("group", name="Totals by season").get_by_role("cell").last).to_have_text("10")
    press(manager, "Confirm and store")
    press(manager, "Undo this import")
    expect(manager.get_by_role("status")).to_contain_text("Undone by demo")


def test_a_slip_of_20000_is_stopped_until_its_risk_is_accepted(manager):
    manager.goto("/stocks/nepisiguit/harvest")
    card = manager.get_by_role("article").first
    expect(card).to_contain_text("Close this fishery for large salmon")
    own = card.locator("details").first
    own.get_by_text("Set another harvest target for large salmon").click()
    own.get_by_label("Your own harvest target").fill("20000")
    own.get_by_label("Reason").fill("Good counts")
    press(manager, "Check its risk", within=own)
    assert manager.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    manager.get_by_role("button", name="Record the decision").click()
    expect(manager.get_by_label("I accept this risk")).to_be_focused()
    press(manager, "Change it")
    own.get_by_label("Your own harvest target").fill("200")
    press(manager, "Check its risk", within=own)
    manager.get_by_label("I accept this risk").check()
    press(manager, "Record the decision")
    expect(manager.get_by_text("changed from 50 to 200")).to_contain_text("outside the rules")


def test_a_term_leads_to_the_glossary(page):
    page.goto("/stocks/restigouche")
    page.get_by_role("heading", name="From the count to the spawners").click()
    press(page, "Removals", "link")
    expect(page.get_by_text("Fish that die before they spawn")).to_be_in_viewport()


def test_a_visitor_signs_in_at_one_click_and_adopts_the_raise_that_is_waiting(page):
    page.goto("/stocks/restigouche")
    press(page, "Try it")
    expect(page.get_by_text("Raise the harvest target from 200 to 500").first).to_be_visible()
    press(page, "Review and decide", "link")
    page.get_by_label("Adopt the recommendation").first.check()
    page.get_by_label("Reason").first.fill("Good camp catches")
    press(page, "Check its risk")
    expect(page.get_by_text("the risk you accept is 25%")).to_be_visible()
    press(page, "Record the decision")
    expect(page.get_by_text("changed from 200 to 500")).to_be_visible()
