"""Real counts, dropped into the inbox week by week, through the real scheduler and out over HTTP."""

import os
import time
from datetime import date, timedelta

import pandas as pd
import requests

from tests.projects import cli, make_project, running, wait_for

EVERY_SECOND = '[schedule]\ningest = "* * * * * *"\n'


def load(project, folder, table):
    table.to_csv(folder / "earlier.csv", index=False)
    result = cli(project, "import", folder / "earlier.csv", "--stock", "river")
    assert result.exit_code == 0, result.output


def replay(project, folder, counts):
    """Import all but the last season, then feed that in. Returns the endpoint's answer after each week."""
    last = counts["date"] >= counts["date"].max()[:4]
    load(project, folder, counts[~last])
    season, answers = counts[last], []
    sunday = season["date"].map(lambda day: (d := date.fromisoformat(day)) + timedelta(6 - d.weekday()))
    with running(folder, "serve") as address:
        url = f"{address}/api/v1/stocks/river"
        for week, rows in season.groupby(sunday):
            drop(project, f"{week}.csv", rows)
            through = rows["date"].max()
            wait_for(lambda day=through: day in issued_days(url))
            answers.append(requests.get(f"{url}/forecast").json())
            assert answers[-1]["data_through"] == through
        assert {run["status"] for run in requests.get(f"{address}/api/v1/jobs?limit=1000").json()["runs"]} <= {
            "ok",
            "running",
        }
    return answers


def drop(project, name, rows):
    """Put a file in the inbox with an old date, so that the test need not wait for it to settle."""
    staged = project.settings.path.with_name(name)
    rows.to_csv(staged, index=False)
    os.utime(staged, (time.time() - 60,) * 2)
    (project.settings.inbox / "river").mkdir(parents=True, exist_ok=True)
    staged.rename(project.settings.inbox / "river" / name)


def issued_days(url):
    return [issue["as_issued"]["as_of"] for issue in requests.get(f"{url}/forecasts").json()["forecasts"]]


def width(answer):
    return answer["quantiles"]["0.9"] - answer["quantiles"]["0.1"]


def held(answers, truth):
    return sum(a["quantiles"]["0.025"] - 1 <= truth <= a["quantiles"]["0.975"] + 1 for a in answers) / len(answers)


def test_allier_narrows_on_the_sum_of_its_two_fishways(tmp_path, shared):
    sites = "".join(
        f'[stocks.river.sites.{bank}]\nname = "Vichy {bank} bank"\nabsent_days = "zero"\n' for bank in ("left", "right")
    )
    answers = replay(
        make_project(tmp_path, EVERY_SECOND + sites), tmp_path, pd.read_csv(shared("counts/allier-vichy.csv"))
    )
    assert answers[-1]["count_to_date"] == 862
    assert width(answers[0]) > width(answers[len(answers) // 2]) > width(answers[-1])
    assert width(answers[-1]) < 0.03 * 862
    assert abs(answers[-1]["quantiles"]["0.5"] - 862) < 0.01 * 862
    assert held(answers, 862) >= 0.8


def test_wood_narrows_with_ricker_taking_part(tmp_path, shared):
    project = make_project(tmp_path, EVERY_SECOND + '[stocks.river.sites.tower]\nname = "Wood tower"\n')
    load(project, tmp_path, pd.read_csv(shared("counts/annual/wood-sockeye.annual.csv"))[["year", "spawners"]])
    counts = pd.read_csv(shared("counts/wood-sockeye.csv"))
    answers, truth = replay(project, tmp_path, counts), counts[counts["date"] >= "2011"]["count"].sum()
    weighed = {model["name"] for answer in answers for model in answer["models"] if model["weight"] > 0}
    assert {"ricker", "ricker_updated"} <= weighed
    assert width(answers[-1]) < 0.2 * width(answers[0])
    assert abs(answers[-1]["quantiles"]["0.5"] / truth - 1) < 0.05


def test_the_kuskokwim_test_fishery_narrows_as_an_index(tmp_path, shared):
    site = '[stocks.river.sites.bethel]\nname = "Bethel test fishery"\nkind = "trap"\nbreaks = [2008]\n'
    project = make_project(tmp_path, EVERY_SECOND + site)
    annual = pd.read_csv(shared("counts/index/kuskokwim-bethel-chinook.annual.csv"))
    annual = annual.rename(columns={"total_run": "returns"})[["year", "returns"]]
    load(project, tmp_path, annual[:-1])
    answers = replay(project, tmp_path, pd.read_csv(shared("counts/index/kuskokwim-bethel-chinook.csv")))
    assert max(answers[-1]["models"], key=lambda model: model["weight"])["name"] == "index"
    assert 0 < width(answers[-1]) < width(answers[0])
    assert held(answers, annual["returns"].iloc[-1]) >= 0.8
