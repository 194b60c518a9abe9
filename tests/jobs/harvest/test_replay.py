import json
from datetime import date

import pytest

from forecasts.core.messages import InputError
from jobs.harvest import replay as replaying
from jobs.harvest.replay import replay
from jobs.stocks.state import StockState
from service.server.app import create_app
from tests.jobs.harvest.stocks import FOOD, remove, river, spawners, stocked
from tests.projects import cli, send


def test_the_fixed_target_is_judged_against_each_finished_seasons_returns(tmp_path):
    project = stocked(tmp_path, spawners(all=900), FOOD)
    remove(project, "2023-07-01,food,all,10,0", "2023-07-01,sport,all,25,0")
    result = replay(project, river(project), from_season=2020)
    assert [one.season for one in result.seasons] == [2020, 2021, 2022, 2023]
    for one in result.seasons:
        spare = one.returns - 50 - 25 * (one.season == 2023) - 900
        assert (one.fixed.harvest, one.fixed.forgone, one.fixed.below_target) == (50, max(spare, 0), spare < 0)
        assert one.rule.forgone == pytest.approx(max(spare + 50 - one.rule.harvest, 0), abs=1)
    assert {one.rule.harvest for one in result.seasons} != {50}


def test_the_rule_sees_neither_later_weeks_nor_later_seasons(tmp_path, monkeypatch):
    seen, real = [], replaying.fish_by_rule

    def watched(quotas, weeks, risk):
        seen.extend([[(week.passed, week.harvest_risks["all"].risk(100)) for week in weeks]] if weeks else [])
        return real(quotas, weeks, risk)

    monkeypatch.setattr(replaying, "fish_by_rule", watched)
    project = stocked(tmp_path, spawners(all=900), FOOD)
    replay(project, river(project), from_season=2023)
    send(project, "date,count\n2023-07-25,150\n2024-06-05,150\n")
    remove(project, "2023-07-25,sport,all,300,0")
    replay(project, river(project), from_season=2023)
    before, after = seen
    changed = [one != other for one, other in zip(before, after, strict=True)]
    days = replaying.decision_days(StockState.load(project, river(project)), 2023)
    assert changed == [day >= date(2023, 7, 25) for day, _ in days]
    assert set(changed) == {False, True}


def test_a_stock_with_no_fishery_can_try_a_fixed_target(tmp_path):
    project = stocked(tmp_path, spawners(all=300))
    with pytest.raises(InputError, match="give a fixed harvest target"):
        replay(project, river(project))
    served = create_app(project).test_client().get("/api/v1/stocks/river/replay?fixed=100&from_season=2023").json
    rule, fixed = served["totals"]
    assert rule["harvest"] > fixed["harvest"] == 100
    arguments = ("replay", "--fixed", 100, "--from-season", 2023)
    assert json.loads(cli(project, *arguments, "--json").stdout) == served
    assert "0 of 1" in cli(project, *arguments).stdout
