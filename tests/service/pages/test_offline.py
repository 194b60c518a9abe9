"""The crew's form in Chromium, with the signal cut. The counts are simulated."""

from datetime import timedelta

import pytest
from playwright.sync_api import expect, sync_playwright

from jobs.ingest import undo_import
from jobs.store import tables
from tests.jobs.questions.rivers import asked
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.browser import CHROMIUM, QUIET, need_chromium
from tests.service.pages.phone import NOON, Fence


@pytest.fixture(scope="module")
def browser():
    need_chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def fence(tmp_path, browser, mid_season):
    project = make_project(tmp_path, RIVER + "[stocks.river.fisheries.angling]\ntargets = { all = 100 }\n")
    send(project, simulated_counts(range(2020, 2025)))
    fence = Fence(project, browser)
    yield fence
    fence.context.close()
    fence.server.shutdown()
    assert fence.faults == []


def test_it_opens_without_a_signal_and_sends_each_day_under_its_own_date(fence):
    with fence.no_signal():
        fence.context.clock.set_fixed_time(NOON - timedelta(1))  # the copy's day is the phone's, whenever it was kept
        fence.page.goto("/today")
        fence.shows("July 15")
        fence.context.clock.set_fixed_time(NOON)
        fence.page.goto("/today")
        fence.save(41)
        fence.shows("Waiting to send\nTue, July 16 · fence\nSalmon: 41")
        fence.page.get_by_label("The day before").click()
        fence.page.get_by_role("link", name="Fish kept").click()
        fence.page.get_by_role("link", name="angling").click()
        fence.save(3)
        fence.shows("Mon, July 15 · Removals: angling")
        fence.page.close()
        fence.page = fence.context.new_page()
        fence.page.goto("/today")
        expect(fence.page.get_by_label("Salmon", exact=True)).to_have_value("41")
        assert fence.entries_stored() == 0
    fence.shows("Saved.")
    assert fence.count_on("2024-07-16") == [41] and fence.entries_stored() == 2
    (report,) = tables.current(fence.project.db, "river", "removals").itertuples()
    assert (str(report.date.date()), report.kept) == ("2024-07-15", 3)


def test_an_entry_whose_reply_is_lost_is_stored_once_even_if_it_has_been_undone(fence):
    fence.loses_replies = True
    fence.page.get_by_label("Note").fill("High water.\nTrap cleaned.")
    fence.save(41)
    fence.shows("Waiting to send")
    undo_import(fence.project, 2, actor="Manager")
    fence.loses_replies = False
    fence.page.reload()
    fence.shows("Undone.")
    assert fence.count_on("2024-07-16") == [] and fence.entries_stored() == 1


def test_a_newer_correction_is_not_overwritten_until_the_crew_has_seen_it(fence):
    with fence.no_signal():
        fence.save(41)
        fence.shows("Waiting to send")
        send(fence.project, "date,count\n2024-07-16,50\n")
    fence.shows("different figures have since been saved")
    assert fence.count_on("2024-07-16") == [50]
    fence.page.get_by_role("link", name="Open").click()
    fence.shows("Stored: 50")
    fence.page.get_by_role("button", name="Save", exact=True).click()
    fence.shows("Was 50, now 41")
    fence.page.get_by_role("button", name="Confirm").click()
    fence.shows("Saved.")
    assert fence.count_on("2024-07-16") == [41]


def test_the_crew_can_correct_its_own_count_without_a_signal(fence):
    fence.page.get_by_label("Note").fill("Trap cleaned.")
    fence.save(41)
    fence.shows("Saved.")
    fence.page.wait_for_function("() => !Object.keys(localStorage).some((key) => key.includes(' entry '))")
    with fence.no_signal():
        fence.page.goto("/today")
        fence.save(14)
        fence.shows("Waiting to send")
    fence.shows("It was 41")
    expect(fence.page.get_by_label("Note")).to_have_value("Trap cleaned.")
    assert fence.count_on("2024-07-16") == [14]


def test_an_expired_sign_in_loses_nothing(fence):
    fence.context.clear_cookies()
    fence.save(41)
    fence.shows("Waiting to send")
    fence.page.get_by_role("link", name="Sign in to send them").click()
    fence.sign_in("Crew again")
    fence.shows("Saved.")
    assert fence.count_on("2024-07-16") == [41]


def test_a_doubtful_count_that_waited_is_stored_with_its_question_open(fence):
    with fence.no_signal():
        fence.save(4000)
        fence.shows("Waiting to send")
    fence.shows("Is the count of 4,000 salmon")
    assert asked(fence.project) == {1: "suspect_count"}


def test_a_question_at_entry_must_be_answered_and_is_not_sent_behind_the_crews_back(fence):
    fence.save(4000)
    fence.page.get_by_role("button", name="Confirm").click()
    expect(fence.page.locator("[type=radio]:checked")).to_have_count(0)
    fence.page.goto("/today")
    fence.shows("You have not finished saving")
    assert fence.entries_stored() == 0
    fence.page.get_by_role("button", name="Save", exact=True).click()
    fence.page.get_by_label("It is right").check()
    with fence.no_signal():
        fence.page.get_by_role("button", name="Confirm").click()
        fence.shows("Waiting to send")
    fence.shows("Saved.")
    assert fence.count_on("2024-07-16") == [4000] and not asked(fence.project)


def test_a_mistake_stays_on_the_phone_and_unsaved_typing_survives_a_reload(fence):
    with fence.no_signal():
        fence.page.get_by_label("Salmon", exact=True).fill("4l")
        fence.page.reload()
        fence.page.get_by_role("button", name="Save", exact=True).click()
        fence.shows("Salmon: 4l")
    fence.shows("'4l' is not a whole number")
    fence.page.once("dialog", lambda dialog: dialog.accept())
    fence.page.get_by_role("button", name="Delete").click()
    expect(fence.page.locator("#outbox")).to_be_hidden()


def test_a_form_left_open_overnight_moves_to_the_new_day(fence):
    with fence.no_signal():
        fence.context.clock.set_fixed_time(NOON + timedelta(1))
        fence.page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
        fence.shows("Wed, July 17")


def test_a_week_and_a_french_form_wait_too(fence):
    fence.page.goto("/stocks/river/counts?site=fence&week_ending=2024-07-21")
    with fence.no_signal():
        fence.page.get_by_label("Tue July 16").fill("washout")
        fence.page.get_by_role("button", name="Check the counts").click()
        fence.shows("Tue July 16, Salmon: washout")
    fence.page.wait_for_url("**/imports/2")
    fence.page.goto("/today?lang=fr")
    fence.page.wait_for_load_state("networkidle")
    with fence.no_signal():
        fence.page.goto("/")
        fence.shows("16 juillet")
