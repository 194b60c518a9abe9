"""Once counting is over, a season's saved figures are its answer. The counts here are simulated."""

import json
from datetime import date

import pytest
import time_machine

import runcast
from forecasts.core.messages import InputError
from jobs.harvest.decisions import decide
from jobs.tasks.update import update_changed
from tests.jobs.alerts.channels import raised
from tests.jobs.harvest.stocks import FOOD, TWO_CLASSES, advice_for, river, spawners
from tests.jobs.questions.rivers import served
from tests.projects import RIVER, cli, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor

LAST_COUNT = date(2024, 8, 31)
LONG_SEASON = RIVER.replace("08-31", "10-15")
NO_SEASON = RIVER.replace('season = ["06-01", "08-31"]', "")
EGGS = "[stocks.river.eggs_per_fish]\nlarge = 5000\nsmall = 100\n"
EGG_TARGET = EGGS + '[stocks.river.targets]\non = "eggs"\nall = 1_000_000\n'


def assessed(folder, settings, annual, through=LAST_COUNT, sizes=None):
    project = make_project(folder, settings)
    send(project, simulated_counts(range(2017, 2025), through, sizes or {"all": 4000}))
    send(project, annual, source="annual.csv")
    return project


def chance(project, as_of=None):
    return served(project, as_of)["probabilities"]["exceeds_target"]


@pytest.mark.parametrize("season", [RIVER, LONG_SEASON, NO_SEASON], ids=["to its end", "before its end", "inferred"])
def test_saved_spawners_are_the_answer_on_every_later_day(tmp_path, season):
    project = assessed(tmp_path, season + spawners(all=3000) + FOOD, "year,spawners\n2024,2760\n")
    for day in (None, LAST_COUNT, date(2024, 12, 1)):
        document, advice = served(project, day), advice_for(project, as_of=day)
        assert (document["closed"], chance(project, day), document["target"]["quantiles"]["0.9"]) == (True, 0, 2760)
        assert (advice.max_additional_harvest, advice.recommendations) == (0, [])
    with pytest.raises(InputError, match="season is over"):
        decide(project, river(project), "food", None, "set", actor="Manager", reason="Late", target=90)


def test_no_earlier_day_sees_them(tmp_path):
    project = assessed(tmp_path, LONG_SEASON + spawners(all=3000), "year,spawners\n2023,3000\n")
    before = served(project, date(2024, 8, 1))
    send(project, "year,returns,spawners\n2024,2900,2760\n", source="annual.csv")
    assert served(project, date(2024, 8, 1)) == before


@pytest.mark.parametrize(
    ("settings", "annual", "result"),
    [
        ("[stocks.river.targets]\nall = 900", "year,returns\n2024,900\n", 900),
        (spawners(all=900) + "[stocks.river.expected_removals]\nall = 100", "year,returns\n2024,950\n", 850),
        (spawners(all=900), "year,size_class,spawners\n2024,large,200\n2024,small,650\n", 850),
        (EGG_TARGET, "year,eggs\n2024,990000\n", 990_000),
        (EGG_TARGET, "year,size_class,spawners\n2024,large,180\n2024,small,500\n", 950_000),
        (EGGS + spawners(all=900), "year,size_class,eggs\n2024,large,1000000\n2024,small,50000\n", 700),
    ],
)
def test_any_saved_figure_is_put_into_the_targets_unit(tmp_path, settings, annual, result):
    document = served(assessed(tmp_path, LONG_SEASON + settings, annual, sizes=TWO_CLASSES))
    assert set(document["target"]["quantiles"].values()) == {result}
    assert document["probabilities"]["exceeds_target"] == (result >= document["references"]["target"])


def test_a_figure_for_all_sizes_is_shared_among_them(tmp_path):
    settings = LONG_SEASON + spawners(large=200, small=500)
    project = assessed(tmp_path, settings, "year,spawners\n2024,300\n", sizes=TWO_CLASSES)
    reports = [advice_for(project, name).report for name in TWO_CLASSES]
    assert sum(report.target.distribution().median for report in reports) == pytest.approx(300)
    assert any("same proportions as the run" in text for text in reports[0].warnings)


def test_a_count_that_stopped_early_closes_by_default_but_not_on_its_last_day(tmp_path):
    washout = date(2024, 7, 15)
    project = assessed(tmp_path, RIVER + spawners(all=3000), "year,spawners\n2024,2760\n", washout)
    assert (served(project)["closed"], chance(project)) == (True, 0)
    assert "run is estimated at" in cli(project, "advise").stdout
    assert not served(project, washout)["closed"]
    send(project, "date,count\n2024-07-16,150\n")  # a past season that is being fed in is a live one
    assert not served(project)["closed"]


def test_a_figure_saved_while_counts_are_still_coming_waits_for_them_to_end(tmp_path):
    with time_machine.travel("2024-09-01 15:00 +0000"):
        project = assessed(tmp_path, LONG_SEASON + spawners(all=3000), "year,spawners\n2024,2760\n")
        assert not served(project)["closed"]
    with time_machine.travel("2024-09-15 15:00 +0000"):
        assert chance(project) == 0


def test_the_pages_the_alerts_and_the_commands_agree(tmp_path):
    project = make_project(tmp_path, LONG_SEASON + spawners(all=3000) + FOOD)
    with time_machine.travel("2024-09-01 15:00 +0000"):
        send(project, simulated_counts(sizes={"all": 4000}, through=LAST_COUNT))
        update_changed(project)
    send(project, "year,spawners\n2024,2760\n", source="annual.csv")
    update_changed(project)
    assert "has fallen below 25%: it is 0%" in " ".join(raised(project)[-1]["lines"])
    visitor = Visitor(project)
    assert "2,760 spawners. Target: 3,000 0% Target missed" in visitor.read("/")
    assert "Salmon missed the target" in visitor.read("/stocks/river/bulletin")
    for page in ("", "/summary"):
        assert "The season ended without meeting the target" in visitor.read(f"/stocks/river{page}")
    assert "The season is over." in visitor.read("/stocks/river/harvest")
    assert "the season ended below its target" in cli(project, "advise").stdout
    last = json.loads(cli(project, "replay", "--json", "--from-season", 2024).stdout)["seasons"][-1]
    assert (last["season"], last["policy"], last["below_target"]) == (2024, "fixed", True)


def test_a_forecast_from_files_closes_on_its_totals_only_when_the_counts_have_ended(tmp_path):
    (tmp_path / "totals.csv").write_text("year,returns\n" + "".join(f"{y},{y * 2}\n" for y in range(2010, 2025)))
    for through, closed in ((LAST_COUNT, True), (date(2024, 7, 15), False)):
        (tmp_path / "trap.csv").write_text(simulated_counts(through=through))
        answer = runcast.forecast(tmp_path / "trap.csv", totals=tmp_path / "totals.csv").to_dict()
        assert (answer["closed"], answer["quantiles"]["0.1"] == 4048) == (closed, closed)
