"""The counts here are simulated."""

import pandas as pd
import pytest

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
    with pytest.raises(runcast.InputError, match="neither the only site"):
        runcast.forecast(table, upstream=["falls", "weir"])
