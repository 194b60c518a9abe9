"""One wording, and one meaning of "met", wherever a forecast shows. The counts are simulated."""

import json
from dataclasses import MISSING, fields
from datetime import date

import pytest

from jobs.records.forecast import ForecastRecord
from jobs.stocks.document import forecast_document
from jobs.text import forecast as wording
from jobs.text.summary import ForecastSummary
from jobs.text.translation import translate
from tests.jobs.alerts.channels import raised
from tests.jobs.harvest.stocks import advice_for, stocked
from tests.projects import RIVER, cli, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor

SAME_EVERY_YEAR = "date,count\n" + "".join(
    f"{year}-{month:02}-{day:02},10\n"
    for year in range(2018, 2025)
    for month, days in ((6, 30), (7, 31), (8, 31))
    for day in range(1, days + 1)
)
RUN = 920


def target(level, on="returns"):
    return f'[stocks.river.targets]\non = "{on}"\nall = {level}\n'


def test_the_commands_the_pages_and_the_alerts_use_the_same_sentences(tmp_path):
    project = stocked(tmp_path, target(900))
    (tmp_path / "counts.csv").write_text(simulated_counts())
    printed = cli(project, "forecast", tmp_path / "counts.csv", "--target", 900, "--season", "06-01,08-31").stdout
    headline, chance = printed.splitlines()[:2]
    assert headline.startswith("The 2024 run is forecast at about") and "meeting the target" in chance
    assert headline in cli(project, "update", "--as-of", "2024-07-15").stdout
    assert headline in cli(project, "advise").stdout
    assert {headline, chance} <= set(raised(project)[-1]["lines"])
    for page in ("", "/summary"):
        assert f"{headline} {chance}" in Visitor(project).read(f"/stocks/river{page}")
    for page in ("", "/bulletin"):
        assert "Salmon are likely to meet the target" in Visitor(project).read(f"/stocks/river{page}")


@pytest.mark.parametrize("on", ["returns", "spawners"])
@pytest.mark.parametrize(("level", "met"), [(RUN, True), (RUN + 1, False)])
def test_a_season_that_ends_exactly_on_its_target_has_met_it(tmp_path, on, level, met):
    project = make_project(tmp_path, RIVER + target(level, on))
    send(project, SAME_EVERY_YEAR)
    visitor = Visitor(project)
    served = visitor.get("/api/v1/stocks/river/forecast").json
    assert (served["closed"], served["probabilities"]["exceeds_target"]) == (True, met)
    assert served["probabilities"]["exceeds_last_year"] == 0  # last year must be beaten, not equalled
    assert advice_for(project).risk_without_harvest == (not met)
    assert f"Salmon {'met' if met else 'missed'} the target" in visitor.read("/stocks/river")
    assert ("Target met" if met else "Target missed") in visitor.read("/")
    cli(project, "update", "--as-of", "2024-08-31")
    outcome = f"The season ended {'up' if met else 'without'} meeting the target for salmon ({level} {on})."
    assert outcome in raised(project)[-1]["lines"]


@pytest.mark.parametrize(("level", "met"), [(RUN, True), (RUN + 1, False)])
def test_past_seasons_exactly_on_target_met_it(tmp_path, level, met):
    project = make_project(tmp_path, RIVER + target(level))
    send(project, SAME_EVERY_YEAR)
    assert f"(solid bars): {7 * met} of 7." in Visitor(project).read("/stocks/river/summary")
    replayed = json.loads(cli(project, "replay", "--fixed", 1, "--json").stdout)
    assert {row["below_target"] for row in replayed["seasons"] if row["policy"] == "fixed"} == {True}
    send(project, "date,count\n" + "".join(f"{year}-06-01,11\n" for year in range(2018, 2025)))
    replayed = json.loads(cli(project, "replay", "--fixed", 1, "--json").stdout)
    assert {row["below_target"] for row in replayed["seasons"] if row["policy"] == "fixed"} == {not met}


def test_the_backtest_scores_a_season_exactly_on_target_as_met(tmp_path):
    (tmp_path / "counts.csv").write_text(SAME_EVERY_YEAR)
    flags = ("--target", RUN, "--dates", "06-02", "--json")
    scores = json.loads(cli(make_project(tmp_path), "backtest", tmp_path / "counts.csv", *flags).stdout)
    just_under = json.loads(
        cli(make_project(tmp_path), "backtest", tmp_path / "counts.csv", *flags, "--target", RUN - 0.001).stdout
    )
    briers = [[row["brier_target"] for row in found["by_model"]] for found in (scores, just_under)]
    assert briers[0] == pytest.approx(briers[1], abs=0.001)


def test_a_stored_forecast_is_worded_without_the_fields_that_it_lacks(tmp_path):
    document = forecast_document(advice_for(stocked(tmp_path), as_of=date(2024, 7, 1)).report)
    assert len(list(wording.context(ForecastSummary.of(document)))) >= 3
    older = {
        declared.name: document[declared.name] for declared in fields(ForecastRecord) if declared.default is MISSING
    }
    assert "phase" not in older and len(list(wording.context(ForecastSummary.of(older)))) >= 3


def test_a_size_class_of_the_users_own_is_a_kind_of_fish(tmp_path):
    report = advice_for(stocked(tmp_path, sizes={"adult": 1000}), "adult").report
    headline = wording.headline(ForecastSummary.of(forecast_document(report)))
    assert " adult fish, " in headline and " poissons (adult)" in translate(headline, "fr")
