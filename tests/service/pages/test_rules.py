"""Zones and measures on the pages. The counts here are simulated."""

import re

import pytest

from tests.jobs.harvest.stocks import spawners, stocked
from tests.service.pages.visitor import Visitor, words

KEEP = 'Keep <b>"one"</b>'
MEASURES = f"""
[stocks.river.fisheries.angling]
measures = [{{ name = '{KEEP}', above = "limit" }}, {{ name = "Release only" }}]
"""
POINTS = "[stocks.river.reference_points]\nlimit.all = 500\n"


@pytest.mark.parametrize("page", ["", "/bulletin"])
def test_the_three_chances_are_one_bar_and_the_points_are_on_the_run_chart(tmp_path, mid_season, page):
    visitor = Visitor(stocked(tmp_path, spawners(all=500), POINTS, "upper.all = 1000"))
    html, zones = visitor.get(f"/stocks/river{page}").text, visitor.get("/api/v1/stocks/river/forecast").json["zones"]
    widths = {
        name: float(width) / 100 for name, width in re.findall(r'<rect class="(\w+)" x="\S+" width="(\S+)%"', html)
    }
    assert widths == pytest.approx(zones, abs=0.001)
    assert ">Target = Limit reference: a run of 500<" in html and ">Upper reference: a run of 1,000<" in html
    assert "De prudence" in words(visitor.get(f"/stocks/river{page}", headers={"Accept-Language": "fr"}))


def test_a_lone_limit_does_not_call_the_rest_cautious(tmp_path, mid_season):
    page = Visitor(stocked(tmp_path, POINTS)).read("/stocks/river")
    assert "Not critical" in page and "Cautious" not in page and "Healthy" not in page


def test_a_manager_adopts_a_measure_on_the_harvest_page(tmp_path, mid_season):
    manager, address = Visitor(stocked(tmp_path, POINTS, MEASURES), "manager"), "/stocks/river/harvest"
    assert "Decide now, or wait? The chance that another week" in manager.read(address)
    form = {"fishery": "angling", "recommended": KEEP, "reason": "A good run", "choice": "adopt"}
    assert "You picked a measure of your own" in words(manager.post(address, **form, measure="Release only"))
    assert manager.decide(address, **form, measure="").status_code == 303
    assert f'In force Open under "{KEEP}"' in manager.read(address) and "<b>&#34;one" not in manager.get(address).text
    assert manager.decide(address, **form | {"choice": "set"}, measure="Release only").status_code == 303
    assert re.search(
        'changed to "Release only" A good run With this decision.*? Set by the manager', manager.read(address)
    )
    assert "The run reached the level needed" in manager.read("/stocks/river/replay")
