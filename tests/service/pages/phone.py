"""A crew's phone in Chromium. `python -m tests.service.pages.phone` takes the pictures of docs/guides/crew.md."""

import socket
import threading
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import time_machine
from playwright.sync_api import expect, sync_playwright
from werkzeug.serving import make_server

from jobs.store import counts, imports, tokens
from service.server.app import create_app
from tests import DOCS
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.browser import CHROMIUM, QUIET

NOON = datetime(2024, 7, 16, 15, tzinfo=UTC)


class Fence:
    """A service, and a phone whose signal can be cut. It is cut at both ends, so that a worker cannot slip through."""

    def __init__(self, project, browser):
        self.project, self.app = project, create_app(project)
        self.has_signal, self.loses_replies = True, False
        self.server = make_server("127.0.0.1", 0, self._serve, threaded=True)
        threading.Thread(target=self.server.serve_forever, daemon=True).start()
        address, phone = f"http://127.0.0.1:{self.server.port}", {"width": 360, "height": 640}
        self.context = browser.new_context(base_url=address, viewport=phone, locale="en-CA")
        self.context.set_default_timeout(60_000)
        self.context.clock.set_fixed_time(NOON)
        self.page, self.faults = self.context.new_page(), []
        self.context.on("weberror", lambda fault: self.faults.append(fault.error))
        self.page.goto("/sign-in")
        self.sign_in("Crew")
        self.page.evaluate("navigator.serviceWorker.ready")

    def _serve(self, environ, start_response):
        reply = self.app(environ, start_response) if self.has_signal else []
        if not self.has_signal or (self.loses_replies and environ["REQUEST_METHOD"] == "POST"):
            environ["werkzeug.socket"].shutdown(socket.SHUT_RDWR)
            raise ConnectionError
        return reply

    def sign_in(self, name):
        self.page.get_by_label("Token").fill(tokens.create(self.project.db, name, "field", [], self.project.now()))
        self.page.get_by_role("button", name="Sign in").click()
        self.page.wait_for_url("**/today?*")

    def signal(self, is_there):
        self.has_signal = is_there
        self.context.set_offline(not is_there)

    @contextmanager
    def no_signal(self):
        self.signal(False)
        yield
        self.signal(True)

    def save(self, fish):
        self.page.get_by_label("Salmon", exact=True).first.fill(str(fish))
        self.page.get_by_role("button", name="Save", exact=True).click()

    def shows(self, text):
        expect(self.page.locator("main")).to_contain_text(text, use_inner_text=True, timeout=60_000)

    def count_on(self, day):
        rows = counts.current(self.project.db, "river")
        return rows["count"][rows["end"] == day].tolist()

    def entries_stored(self):
        return len(imports.latest(self.project.db)) - 1


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, time_machine.travel(NOON), sync_playwright() as playwright:
        river = make_project(Path(scratch), RIVER.replace("Test River", "Simulated River") + 'name = "Main fence"')
        send(river, simulated_counts(range(2020, 2025), sizes={"small": 1000, "large": 400}))
        fence = Fence(river, playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET))
        fence.page.get_by_label("Large salmon", exact=True).fill("12")
        fence.page.get_by_label("Small salmon", exact=True).fill("41")
        fence.page.screenshot(path=DOCS / "guides/crew-form.png")
        with fence.no_signal():
            fence.page.get_by_role("button", name="Save", exact=True).click()
            fence.shows("Waiting to send")
            fence.page.screenshot(path=DOCS / "guides/crew-no-signal.png")
        fence.shows("Saved.")
        fence.page.get_by_label("Small salmon", exact=True).fill("410")
        fence.page.get_by_role("button", name="Save", exact=True).click()
        fence.shows("Check before saving")
        fence.page.screenshot(path=DOCS / "guides/crew-question.png")
