"""The sum on a river's page, and the chart of the run itself. The counts here are simulated."""

import re

import pytest

from jobs.stocks.reporting import make_report
from jobs.stocks.state import StockState
from service.pages.display.target_sum import runs_needed, target_sum
from tests.jobs.harvest.stocks import FOOD, TWO_CLASSES, remove, river, spawners, stocked
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor

EGGS = '[stocks.river.eggs_per_fish]\nlarge = 6000\nsmall = 100\n[stocks.river.targets]\non = "eggs"\nall = 2e6\n'
ANNUAL = "year,returns,spawners\n" + "".join(
    f"{year},{(run := 40_000 + 3000 * (year % 5))},{run * 0.6}\n" for year in range(2010, 2024)
)

pytestmark = pytest.mark.usefixtures("mid_season")


def report(project, size_class="all"):
    return make_report(StockState.load(project, river(project)), size_class)


def figures(pattern, text):
    return [int(figure.replace(",", "")) for figure in re.search(pattern.replace("#", r"([\d,]+)"), text).groups()]


def test_the_sum_adds_up_and_the_target_takes_itself_plus_the_removals(tmp_path):
    project = stocked(tmp_path, spawners(all=1000), FOOD)
    remove(project, "2024-07-01,sport,all,120,0")
    text = Visitor(project).read("/stocks/river")
    returns, removals, left = figures("Returns # Removals − # 120 recorded, 50 still expected Spawners = #", text)
    assert (removals, left) == (170, returns - 170) and f"Expected returns {returns:,}" in text
    assert f"Target 1,000 Shortfall of {1000 - left}" in text
    assert "the run must reach about 1,170" in text and runs_needed(report(project)) == {"target": 1170}


def test_an_egg_target_sums_every_class_whichever_is_shown(tmp_path):
    project = stocked(tmp_path, EGGS, sizes=TWO_CLASSES)
    large, small = (report(project, name).forecast.distribution.median for name in TWO_CLASSES)
    found = target_sum(report(project, "small"))
    assert found.returns == pytest.approx(large + small, rel=0.01)
    assert found.eggs == pytest.approx(6000 * large + 100 * small, rel=0.01)
    assert found.run_needed == pytest.approx(found.returns * 2e6 / found.eggs, rel=0.02)
    assert "Returns less removals for salmon" in Visitor(project).read("/stocks/river?size_class=small")


def test_a_target_on_returns_has_no_sum_and_a_lone_limit_stands_in_for_one(tmp_path):
    assert target_sum(report(stocked(tmp_path / "a", spawners(all=900).replace("spawners", "returns")))) is None
    limit = '[stocks.river.reference_points]\non = "spawners"\nlimit.all = 500\n'
    assert target_sum(report(stocked(tmp_path / "b", limit))).name == "limit"


def test_a_river_with_only_a_trap_charts_the_run_and_folds_the_trap_away(tmp_path):
    project = make_project(tmp_path, RIVER.replace("fence", "trap") + spawners(all=30_000))
    send(project, simulated_counts())
    send(project, ANNUAL)
    visitor = Visitor(project)
    assert re.findall(r'role="img" aria-label="([^.]+)', visitor.get("/stocks/river").text)[:2] == [
        "The whole run",
        "Count so far: trap",
    ]
    text = visitor.read("/stocks/river")
    returns, removals = figures("Returns # Removals − #", text)
    assert removals == pytest.approx(0.4 * returns, rel=0.03) and "Run needed to leave 30,000 spawners: 50,000" in text
    assert "estimated run to date, not a count" in text
