"""The season report. The counts are simulated, and the other figures made up."""

import re
from datetime import date

import pandas as pd
import pytest

from jobs.harvest.decisions import decide
from jobs.ingest import save_annual
from jobs.store import issued
from jobs.tasks.update import update_now
from tests.jobs.harvest.stocks import FOOD, remove, river, spawners
from tests.projects import RIVER, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor

REPORT = "/stocks/river/summary"
SEASONS = range(2018, 2025)
LACKING = [
    "No catches are on record.",
    "There is nothing to compare until",
    "No season has been counted from start to end.",
    "No angling camp has reported its rod days.",
    "This season has no weekly forecasts.",
    "No decision was recorded in this season.",
]


def counts_of(year):
    rows = pd.DataFrame([line.split(",") for line in simulated_counts(SEASONS).splitlines()[1:]])
    return rows[rows[0].str.startswith(str(year))].set_index(0)[2].astype(int)


def returns(**by_year):
    rows = [(int(year[1:]), "all", "returns", fish) for year, fish in by_year.items()]
    return pd.DataFrame(rows, columns=["year", "size_class", "quantity", "value"])


@pytest.fixture
def project(tmp_path, mid_season):
    settings = RIVER.replace("season =", 'early_run_until = "07-10"\nseason =') + spawners(all=600) + FOOD
    made = make_project(tmp_path, settings + '[stocks.river.sites.camp]\nkind = "camp"\nname = "<Pool>"\n')
    send(made, simulated_counts(SEASONS), site="fence")
    return made


def test_catches_are_by_fishery_and_a_season_under_way_is_in_no_mean(project):
    remove(project, "2022-07-01,food,all,30,", "2023-07-01,food,all,50,", "2024-07-01,food,all,4,")
    remove(project, "2023-07-02,<rods>,all,,70")
    text = Visitor(project).read(REPORT)
    assert "2023 2024 to date Lowest Highest Mean" in text
    assert "Fish kept Food fishery, all sizes – – – 30 50 4 30 50 40" in text
    assert re.search(r"Fish released <rods>, all sizes( \W){4} 70 \W 70 70 70", text)


def test_each_methods_returns_stand_beside_the_count_and_the_last_saved_is_in_the_summary(project):
    save_annual(project, "river", returns(y2022=1500, y2023=1600), method="angling", source="brook")
    save_annual(project, "river", returns(y2023=1900).assign(cv=0.2), method="mark-recapture", source="brook")
    summary, methods = Visitor(project).read(REPORT).split("The methods compared")
    assert "1,500 1,900 1,470 to 2,450" in summary  # 1,900 x exp(1.28 x 0.198) is 2,449
    assert "1,500 1,600 1,500 1,600 1,550" in methods and "1,900 1,900 1,900 1,900" in methods
    assert f"{counts_of(2022).sum():,} {counts_of(2023).sum():,}" in methods.partition("Census, as counted")[2]


def test_timing_the_early_share_and_catch_per_rod_day_are_those_of_the_counts(project):
    send(project, "date,count,effort\n2023-07-01,3,10\n2023-07-02,2,10\n", site="camp")
    text, passed = Visitor(project).read(REPORT), counts_of(2023).cumsum() / counts_of(2023).sum()
    for share in (0.25, 0.5, 0.75):
        day = date.fromisoformat((passed >= share).idxmax())
        assert re.search(rf"{share:.0%} passed( \w+ \d+){{5}} {day:%b} {day.day} ", text)
    assert re.search(rf"early run's share .*? All sizes( \d+%){{5}} {passed['2023-07-10']:.0%} ", text)
    assert "by the end of July 10" in text and "<Pool> 0.25 0.25 0.25 0.25" in text


def test_a_finished_season_sets_its_forecasts_as_issued_against_its_returns(project):
    update_now(project)
    decide(project, river(project), "food", None, "set", actor="Manager", reason="A <strong> start", target=80)
    then = next(issued.listing(project.db, "river"))["document"]["quantiles"]["0.5"]
    send(project, "date,count\n2024-07-14,0\n2024-07-15,0\n", site="fence")
    visitor = Visitor(project)
    assert "The season's returns are not known yet." in visitor.read(REPORT)
    send(project, "year,returns\n2024,2000\n", source="annual.csv")
    with pytest.MonkeyPatch.context() as later:
        later.setattr(project, "today", lambda stock=None: date(2024, 12, 1))
        text = visitor.read(REPORT)
    assert "The returns were 2,000." in text and "Jul 8 †" in text and "to date Lowest" not in text
    assert re.search(rf"Jul 15 [\d,]+ [\d,]+ to [\d,]+ \N{{MINUS SIGN}}{1 - then / 2000:.0%}", text)
    assert "changed from 50 to 80 A <strong> start" in text


def test_a_past_seasons_report_has_nothing_of_later_ones(project):
    decide(project, river(project), "food", None, "set", actor="Manager", reason="Later", target=80)
    visitor = Visitor(project)
    heading, _, body = visitor.read(f"{REPORT}?season=2022").partition("Stock summary")
    assert "Season report, 2022" in heading and not re.search(r"202[34]|Later", body)
    assert f"The returns were {counts_of(2022).sum():,}." in body
    assert "no report for the season '1066'" in visitor.read(f"{REPORT}?season=1066", 404)
    assert "Bilan de la saison 2022" in visitor.read(f"{REPORT}?season=2022&lang=fr")


def test_each_part_says_so_where_its_data_are_lacking(tmp_path):
    project = make_project(tmp_path)
    assert "No finished season is on record." in Visitor(project).read(REPORT)
    send(project, "year,returns\n2020,900\n2021,800\n2022,1100\n2023,1000\n", source="annual.csv")
    text = Visitor(project).read(REPORT)
    assert [line for line in LACKING if line not in text] == []


@pytest.mark.parametrize(("last_count", "is_unfinished"), [(date(2024, 7, 15), True), (date(2024, 8, 20), False)])
def test_a_season_long_ended_is_still_to_date_if_its_counts_stop_in_mid_run(tmp_path, last_count, is_unfinished):
    project = make_project(tmp_path, RIVER.replace('"fence"', '"trap"'))
    send(project, simulated_counts(SEASONS, through=last_count))
    send(project, "year,returns\n2020,9000\n2021,8000\n2022,11000\n2023,10000\n", source="annual.csv")
    remove(project, "2024-07-01,food,all,4,")
    assert ("2024 to date" in Visitor(project).read(REPORT)) == is_unfinished
