"""Real Chromium on the real demo. `python -m tests.service.pages.browser` takes the manual's pictures again."""

import os
import re
import shutil
from contextlib import contextmanager
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

from tests import DOCS
from tests.projects import running, simulated_counts

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def need_chromium():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH.")


@contextmanager
def demo_in_chromium(folder):
    """Yields the browser, the demo's address and the token that it printed."""
    with running(folder, "demo") as address, sync_playwright() as playwright:
        token = re.search(r"rc_[\w-]+", next(folder.glob("server-*.log")).read_text())[0]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET), address, token


def a_crews_sheet():
    """Simulated counts with one column that runcast has to guess, and one that it skips."""
    counts = pd.read_csv(StringIO(simulated_counts(range(2018, 2025))), parse_dates=["date"])
    days, fish = counts["date"].dt, counts["count"]
    columns = {"Day": days.strftime("%d-%b"), "Year": days.year, "Grilse": fish, "Salmon": fish // 2}
    sheet = pd.DataFrame(columns | {"Water temp": 12 + days.day_of_year % 9 / 2}).to_csv(index=False)
    return {"name": "simulated-fence.csv", "mimeType": "text/csv", "buffer": sheet.encode()}


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, demo_in_chromium(Path(scratch)) as (browser, address, _):
        page = browser.new_page(viewport={"width": 1280, "height": 770}, locale="en-CA")
        page.goto(f"{address}/stocks/restigouche")
        page.screenshot(path=DOCS / "screenshot.png")
        page.get_by_role("button", name="Try it").click()
        page.goto(f"{address}/stocks/restigouche/harvest")
        page.locator(".cards").screenshot(path=DOCS / "decide.png")
        page.set_viewport_size({"width": 1120, "height": 1160})
        page.goto(f"{address}/stocks/nepisiguit/upload")
        page.set_input_files("input[type=file]", a_crews_sheet())
        page.locator("main form button").first.click()
        page.wait_for_url("**/upload/*")
        page.screenshot(path=DOCS / "upload.png")
