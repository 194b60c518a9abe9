"""Catch below the census, ages, a first season, efficiency and wild fish, for a stock. The counts are simulated."""

import io
from datetime import date

import pandas as pd
import pytest
import time_machine

from tests.jobs.harvest.stocks import spawners
from tests.jobs.questions.rivers import served
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.admin.forms import OpenForm
from tests.service.pages.visitor import Visitor

RUN = pd.read_csv(io.StringIO(simulated_counts()), parse_dates=["date"])[["date", "count"]]
TOTALS = RUN.groupby(RUN["date"].dt.year.rename("year"))["count"].sum().loc[:2023]
NOW = RUN["date"].dt.year == 2024
CATCH = RUN[["date"]].assign(fishery="Estuary nets", kept=RUN["count"] // 2)
FENCE = RUN.assign(count=RUN["count"] - CATCH["kept"])
NETS = '[stocks.river.fisheries.nets]\nname = "Estuary nets"\nlocation = "below"\n'


@pytest.fixture(autouse=True)
def mid_july():
    with time_machine.travel("2024-07-16 12:00 +0000"):
        yield


def river(folder, settings, *tables, keys=""):
    project = make_project(folder, RIVER.replace("season =", f"{keys}\nseason =") + settings)
    for number, table in enumerate(tables):
        send(project, table.to_csv(index=False), source=f"{number}.csv")
    return project


@pytest.mark.parametrize(
    ("keys", "has_returns", "is_in_run"),
    [("", True, True), ("", False, False), ("catch_in_run = true", False, True), ("catch_in_run = false", True, False)],
)
def test_the_catch_below_is_in_the_run_with_annual_returns_or_when_set_and_is_deducted_once(
    tmp_path, keys, has_returns, is_in_run
):
    returns = [TOTALS.rename("returns").reset_index()] * has_returns
    document = served(river(tmp_path, NETS + spawners(all=300), FENCE, CATCH, *returns, keys=keys))
    account, caught = document["account"], CATCH["kept"][NOW].sum()
    assert document["catch_below"] == (caught if is_in_run else None)
    assert account["deaths_so_far"] == caught and account["counted"] == FENCE["count"][NOW].sum()
    assert account["spawners"] == pytest.approx(account["run"] - caught, abs=0.02)
    assert document["target"]["quantiles"]["0.5"] == pytest.approx(account["spawners"], rel=0.01)
    if is_in_run:
        whole = served(river(tmp_path / "whole", "", RUN, *returns))
        assert document["quantiles"] == pytest.approx(whole["quantiles"])


def test_a_catch_reported_after_the_last_count_moves_the_forecasts_day(tmp_path):
    project = river(tmp_path, NETS, FENCE[FENCE["date"] <= "2024-07-12"], CATCH, keys="catch_in_run = true")
    document = served(project)
    assert (document["as_of"], document["data_through"]) == ("2024-07-15", "2024-07-12")
    assert document["catch_below"] == CATCH["kept"][NOW].sum()
    assert "caught below the census" in Visitor(project).read("/stocks/river")


def test_catch_that_is_estimated_for_late_reports_is_not_taken_for_spawners(tmp_path):
    late = CATCH[CATCH["date"] <= "2024-07-08"]
    account = served(river(tmp_path, NETS + spawners(all=300), FENCE, late, keys="catch_in_run = true"))["account"]
    assert account["taken_below_census"] > 1.3 * late["kept"][NOW].sum()
    assert account["spawners"] <= account["run"] - account["taken_below_census"] + 0.02


def test_imported_ages_add_a_model_and_its_chart(tmp_path):
    ages = pd.DataFrame({"1SW": TOTALS * 2 // 5, "2SW": TOTALS - TOTALS * 2 // 5}).reset_index()
    project = river(tmp_path, "", RUN, ages)
    assert "sea_ages" in [model["name"] for model in served(project)["models"]]
    assert "Sea age 2, from last year's younger fish" in Visitor(project).read("/stocks/river")


def test_an_admin_lets_a_new_fence_borrow_its_timing_or_gives_the_dates(tmp_path):
    other = RIVER.replace("river", "other").replace("Test", "Other")
    project = river(tmp_path, other, RUN[NOW], pd.DataFrame({"year": [2024], "outside": [3000]}))
    send(project, simulated_counts(seed=2), stock="other")
    before, admin = served(project), Visitor(project, "admin")
    assert list(before["unused_sites"]) == ["fence"] and before["waiting_for"][0]["cause"] == "unused_counts"

    OpenForm(admin, "/stocks/river/settings/name").save({"timing_from": "other"})
    after = served(project)
    assert after["borrowed_timing"]["source"] == "Other River" and after["counts_used"] and not after["waiting_for"]
    assert after["quantiles"]["0.5"] < 0.8 * before["quantiles"]["0.5"]
    assert "borrows the run timing of Other River" in admin.read("/stocks/river")

    days = ["07-08", "07-15", "07-22"]
    for wrong in (days[::-1], [*days[:2], ""]):
        typed = {f"forecast.usual_dates.{n}": day for n, day in enumerate(wrong)}
        assert OpenForm(admin, "/stocks/river/settings/name").send(typed).status == 422
    OpenForm(admin, "/stocks/river/settings/name").save(
        {f"forecast.usual_dates.{n}": day for n, day in enumerate(days)}
    )
    assert served(project)["borrowed_timing"] == {"dates": days, "source": None}


def test_an_admin_gives_a_new_counters_efficiency(tmp_path):
    project = river(tmp_path, "", RUN.assign(count=RUN["count"] * (1 + NOW)))
    typed = {"efficiency.0.share": "200", "efficiency.0.cv": "10", "efficiency.0.since": "2024"}
    OpenForm(Visitor(project, "admin"), "/stocks/river/settings/sites/fence").save(typed)
    plain = served(river(tmp_path / "plain", "", RUN))["quantiles"]
    corrected = served(project)["quantiles"]
    assert corrected["0.5"] == pytest.approx(plain["0.5"]) and corrected["0.9"] > plain["0.9"]
    assert "too high" in Visitor(project).read("/stocks/river")


def by_origin(wild_share):
    wild = (RUN["count"] * wild_share).round().astype(int)
    return RUN[["date"]].assign(wild=wild, hatchery=RUN["count"] - wild)


def test_a_target_on_wild_fish_is_judged_with_their_share_and_its_error(tmp_path):
    project = river(tmp_path, spawners(all=600), by_origin(0.7 - 0.3 * NOW))
    every_fish, admin = served(project), Visitor(project, "admin")
    OpenForm(admin, "/stocks/river/settings/targets").save({"origin": "wild"})
    wild = served(project)
    share, run, target = wild["wild_share"], wild["quantiles"], wild["target"]["quantiles"]
    assert run == every_fish["quantiles"] and share["0.1"] < share["0.5"] < 0.55
    assert target["0.5"] == pytest.approx(share["0.5"] * run["0.5"], rel=0.03)
    assert target["0.9"] / target["0.1"] > run["0.9"] / run["0.1"]
    assert wild["probabilities"]["exceeds_target"] < every_fish["probabilities"]["exceeds_target"]
    last = wild["last_five_seasons"]["target"]["seasons"][-1]
    assert last["result"] == pytest.approx(0.7 * TOTALS[2023], rel=0.02)
    assert "Wild spawners" in admin.read("/stocks/river")
    report = admin.read("/stocks/river/summary")
    assert "Wild share" in report and "Hatchery, 50% passed" in report


def test_a_target_on_wild_fish_cannot_be_judged_with_no_origins(tmp_path):
    project = river(tmp_path, spawners(all=600), RUN, keys='origin = "wild"')
    document = served(project, date(2024, 7, 15))
    assert document["target"] is None and any("which fish were wild" in text for text in document["warnings"])
    assert Visitor(project).get("/stocks/river/harvest").status_code == 200


def test_a_later_import_replaces_the_origins_of_its_days(tmp_path):
    project = river(tmp_path, "", by_origin(0.9), by_origin(0.2)[lambda rows: rows["date"] > "2024"])
    assert served(project)["wild_share"]["0.5"] < 0.5
