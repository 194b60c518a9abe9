"""The manual's five rules do what it says, with the settings as printed. The counts are its simulated sample.

`test_examples.py` checks the output that the manual shows.
"""

import json
import re
from contextlib import chdir

import pandas as pd
import pytest
from click.testing import CliRunner

from forecasts.harvest.cap import CautiousZone, RemovalCap
from forecasts.harvest.removals import BelowCensus, Removals
from forecasts.harvest.targets import TargetForecast
from service.cli import main
from service.server.app import create_app
from tests import DOCS
from tests.forecasts.harvest.runs import harvest_risk, part
from tests.projects import cli, make_project, send

GUIDE = "".join((DOCS / name).read_text("utf-8") for name in ("guides/rules.md", "reference/rule-examples.md"))


@pytest.fixture
def example(tmp_path):
    """Gives the project of the first settings under a heading, with the sample's counts times `scale`."""
    with chdir(tmp_path):
        CliRunner().invoke(main, ["sample"])
    sample = pd.read_csv(tmp_path / "simulated-counts.csv")

    def project_under(heading, scale=1, size_class="all"):
        project = make_project(tmp_path, re.search(rf"# {heading}.*?```toml\n(.*?)```", GUIDE, re.S)[1])
        send(project, sample.assign(count=scale * sample["count"], size_class=size_class).to_csv(index=False))
        return project

    project_under.totals = sample.groupby(sample["date"].str[:4].astype(int))["count"].sum()
    return project_under


def advice(project, *flags):
    return json.loads(cli(project, "advise", "--json", *flags).stdout)


def forecast(project, as_of="2024-07-15"):
    return create_app(project).test_client().get(f"/api/v1/stocks/river/forecast?as_of={as_of}").json


def certain(chances):
    (name,) = (name for name, chance in chances.items() if chance > 0.99)
    return name


def test_dfo_the_removal_rate_falls_through_the_cautious_zone(example):
    project = example("Reference points and zones")
    run, advised = forecast(project)["quantiles"]["0.25"], advice(project)
    assert 1000 < run < 3000 and advised["binds"] == "cap"
    assert advised["max_additional_harvest"] == pytest.approx(0.6 * (run - 1000) / 2000 * run, abs=1)


def test_gulf_the_points_are_multiples_of_the_limit_and_angling_is_release_only(example):
    project = example("DFO Gulf Region")
    answer, advised = forecast(project), advice(project)
    points = answer["reference_points"]
    assert [points["upper"] / points["limit"], answer["references"]["target"] / points["limit"]] == [3.8, 4.7]
    assert (advised["removal_cap"]["rate"], advised["measures"][0]["recommended"]) == (0.6, "Release only")
    assert advised["max_additional_harvest"] == pytest.approx(answer["quantiles"]["0.25"] - 4_230_000 / 3000, abs=1)


def test_newfoundland_each_season_ends_in_the_zone_of_its_eggs_after_the_average_harvest(example):
    project, zones = example("DFO Newfoundland"), set()
    for season in range(2014, 2024):
        share = (example.totals[season] - 150) * 2200 / (2.4 * 1_000_000)
        zones.add(zone := "critical" if share < 1 else "cautious" if share < 1.5 else "healthy")
        assert certain(forecast(project, f"{season}-12-31")["zones"]) == zone
    assert len(zones) == 3


def test_quebec_large_salmon_are_kept_only_from_august_and_on_a_good_record(example):
    project = example("Quebec", size_class="large")

    def is_kept(day):
        return advice(project, "--as-of", day)["measures"][0]["recommended"] == "Large salmon may be kept"

    met = example.totals >= 1100
    assert not is_kept("2023-07-31")
    kept = {season: is_kept(f"{season}-08-20") for season in range(2015, 2024)}
    assert kept == {season: met[season] and met.loc[season - 5 : season - 1].sum() >= 4 for season in kept}
    assert is_kept("2023-08-01") and not all(kept.values())


def test_kenai_each_season_is_judged_by_the_goal_range_of_its_time(example):
    project = example("Alaska", scale=800)
    for season in range(2015, 2024):
        low, high = (700_000, 1_200_000) if season <= 2019 else (750_000, 1_300_000)
        answer, fish = forecast(project, f"{season}-12-31"), 800 * example.totals[season]
        assert (answer["references"]["target"], answer["reference_points"]["ceiling"]) == (low, high)
        assert certain(answer["goal_range"]) == ("below" if fish < low else "within" if fish <= high else "above")


def test_the_worked_cap():
    fish = part(1500, 0, removals=Removals(100))
    zone = CautiousZone(TargetForecast("spawners", 1000, {"all": fish}).before_fishing(), 3000)
    rules = harvest_risk(1500, 0, removals=Removals(100), caps={"all": RemovalCap(0.6, fish, (zone,))})
    assert f"| **The cap allows** | **{rules.allowed(0.25)}** |" in GUIDE
    assert f"less the target of 1,000 | {rules.largest(0.25)} |" in GUIDE


@pytest.mark.parametrize(("to_take", "row"), [(0, "already taken below"), (60, "still to take"), (300, "to arrive")])
def test_the_worked_fishery_below_the_fence(to_take, row):
    deducted = Removals(below=BelowCensus(taken=150, expected=to_take, passed=900)).deducted(1000)
    assert f"{row} | {deducted:.0f} |" in GUIDE
