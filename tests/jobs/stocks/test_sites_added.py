"""The counts here are simulated."""

import pandas as pd
import pytest
import time_machine

import runcast
from jobs.tasks.update import update_now
from tests.jobs.alerts.channels import raised
from tests.jobs.harvest.stocks import spawners
from tests.jobs.questions.rivers import served
from tests.projects import RIVER, cli, make_project, send, simulated_counts
from tests.service.pages.visitor import Visitor

WEIR, FALLS = simulated_counts(), simulated_counts(sizes={"all": 700})
TOTALS = "year,returns\n" + "".join(f"{year},{year}\n" for year in range(2010, 2024))


def two_sites(folder, falls="", settings=RIVER):
    project = make_project(
        folder, f'{settings}[stocks.river.sites.falls]\nname = "Big Falls"\n{falls}\n{spawners(all=500)}'
    )
    send(project, WEIR, site="fence")
    send(project, FALLS, site="falls")
    return project


def this_season(counts):
    return sum(int(line.split(",")[2]) for line in counts.splitlines() if line.startswith("2024"))


def test_a_site_upstream_of_another_is_never_added(tmp_path):
    document = served(two_sites(tmp_path, 'upstream_of = "fence"'))
    assert (document["count_to_date"], document["sites_added"]) == (this_season(WEIR), [])
    assert [warning.code for warning in document["warnings"]] == ["past_season"]


def test_nor_is_it_added_to_an_index(tmp_path):
    project = two_sites(tmp_path, 'upstream_of = "fence"', RIVER.replace('kind = "fence"', 'kind = "trap"'))
    send(project, TOTALS, source="annual.csv")
    assert served(project)["count_to_date"] == this_season(WEIR)


def test_wherever_sites_are_added_the_answer_says_which(tmp_path):
    project, said = two_sites(tmp_path), "the sum of these sites: Big Falls + fence"
    counts = {site["id"]: site["count_to_date"] for site in served(project)["sites_added"]}
    assert counts == {"fence": this_season(WEIR), "falls": this_season(FALLS)}
    update_now(project)
    assert said in " ".join(raised(project)[-1]["lines"])
    assert said in cli(project, "advise").stdout
    for page in ("", "/bulletin", "/summary", "/harvest", "/replay?fixed=10"):
        assert said in Visitor(project).read(f"/stocks/river{page}"), page
    assert said in cli(project, "replay", "--fixed", 10, "--from-season", 2023).stdout


def test_a_file_says_so_too_and_has_a_keyword_for_it(tmp_path):
    files = {"weir": WEIR, "falls": FALLS}
    rows = [[*line.split(","), site] for site, text in files.items() for line in text.splitlines()[1:]]
    table = pd.DataFrame(rows, columns=["date", "size_class", "count", "site"])
    assert "the sum of these sites: falls + weir" in runcast.forecast(table).summary()
    assert runcast.forecast(table, upstream="falls").to_dict()["count_to_date"] == this_season(WEIR)
    with pytest.warns(runcast.DataWarning, match="the sum of these sites"):
        runcast.backtest(table, dates="07-15", from_season=2023)
    with pytest.raises(runcast.InputError, match="cannot be the only site"):
        runcast.forecast(table, upstream=["falls", "weir"])


def test_another_warning_about_a_site_does_not_hide_that_it_is_silent(tmp_path):
    settings = RIVER.replace('kind = "fence"', 'kind = "fence"\nefficiency = [{ share = 0.8, cv = 0.1 }]')
    with time_machine.travel("2024-07-30 15:00 +0000"):
        project = make_project(tmp_path, settings)
        send(project, WEIR)
        codes = [warning["code"] for warning in served(project)["warning_details"]]
    assert "census_efficiency" in codes and codes.count("silent_site") == 1


def test_a_site_that_replaced_another_goes_by_its_name(tmp_path):
    project = make_project(tmp_path, f'{RIVER}[stocks.river.sites.falls]\nname = "Big Falls"\n')
    send(project, simulated_counts(range(2014, 2020)), site="fence")
    send(project, simulated_counts(range(2020, 2025)), site="falls")
    texts = {warning["code"]: warning["text"] for warning in served(project)["warning_details"]}
    assert "before Big Falls began" in texts["site_replaced"]
