from datetime import date

import pytest
import time_machine

from forecasts.core.messages import NotEnoughData
from jobs.stocks.document import forecast_document
from jobs.stocks.reporting import make_report
from jobs.stocks.state import StockState
from tests.projects import RIVER, make_project, send, simulated_counts

SIZES = {"large": 1000, "small": 600}


def answer(project, size_class="all", as_of=None, threshold=None):
    state = StockState.load(project, project.settings.stock("river"))
    return forecast_document(make_report(state, size_class, as_of), threshold)


def river(folder, targets="", sizes=None):
    project = make_project(folder, RIVER + "[stocks.river.targets]\n" + targets)
    send(project, simulated_counts(sizes=sizes))
    return project


def test_a_spawner_target_is_a_returns_threshold_raised_by_the_removals(tmp_path):
    project = river(tmp_path, 'on = "spawners"\nall = 700')
    send(project, "date,kept,released\n2023-07-01,999,0\n2024-07-01,140,1000\n2024-08-01,500,0\n")
    found = answer(project, as_of=date(2024, 7, 14), threshold=700 + 140 + 60)
    assert found["target"]["removals"][0]["to_date"] == 200
    assert 0.001 < found["probabilities"]["exceeds_target"] < 0.999
    for each in (found, *found["models"]):
        assert each["probabilities"]["exceeds_target"] == pytest.approx(each["probabilities"]["exceeds_threshold"])


def test_expected_removals_are_not_added_to_those_already_taken(tmp_path):
    project = river(tmp_path, 'on = "spawners"\nall = 700\n[stocks.river.expected_removals]\nall = 300')
    send(project, "date,kept\n2024-07-01,120\n")
    assert answer(project)["target"]["removals"][0]["still_expected"] == 180


def test_with_no_plan_the_removals_of_recent_seasons_stand_in(tmp_path):
    project = river(tmp_path, 'on = "spawners"\nall = 700')
    totals = StockState.load(project, project.settings.stock("river")).forecast("all", date(2024, 7, 15)).past_returns
    send(project, "year,returns,spawners\n" + "".join(f"{year},{n},{0.75 * n}\n" for year, n in totals.items()))
    found = answer(project)
    assert found["target"]["quantiles"]["0.5"] == pytest.approx(0.75 * found["quantiles"]["0.5"], rel=0.002)
    assert any("recent seasons" in text for text in found["warnings"])


def test_an_egg_target_joins_the_size_classes(tmp_path):
    targets = 'on = "eggs"\nall = 5e6\n[stocks.river.eggs_per_fish]\nlarge = 5000\nsmall = 2000'
    project = river(tmp_path, targets, SIZES)
    large, small = answer(project, "large"), answer(project, "small")
    assert large["target"] == small["target"]
    eggs = 5000 * large["quantiles"]["0.5"] + 2000 * small["quantiles"]["0.5"]
    assert large["target"]["quantiles"]["0.5"] == pytest.approx(eggs, rel=0.03)


def test_each_class_has_its_own_target_and_an_unknown_reference_is_null(tmp_path):
    project = river(tmp_path, "large = 900", SIZES)
    assert answer(project, "large")["references"]["target"] == 900
    small = answer(project, "small")
    assert small["references"]["target"] is small["probabilities"]["exceeds_target"] is None


def test_the_answer_holds_before_during_and_after_the_season(tmp_path):
    project = river(tmp_path, "all = 900")
    days = [date(2023, 3, 1), date(2023, 7, 15), date(2023, 8, 31), date(2023, 11, 1)]
    before, during, last_day, after = (answer(project, as_of=day) for day in days)
    assert (before["count_to_date"], before["data_through"]) == (0, None)
    assert 0 < before["probabilities"]["exceeds_target"] < 1
    assert during["quantiles"]["0.025"] >= during["count_to_date"] > 0
    assert set(last_day["quantiles"].values()) == set(after["quantiles"].values()) == {after["count_to_date"]}
    assert after["probabilities"]["exceeds_target"] == (after["count_to_date"] > 900)


def test_a_site_that_has_stopped_reporting_warns_and_the_run_goes_on(tmp_path):
    project = river(tmp_path)
    with time_machine.travel("2024-07-17 12:00Z"):
        fresh = answer(project)
    with time_machine.travel("2024-08-05 12:00Z"):
        stale = answer(project)
    assert stale["quantiles"] == fresh["quantiles"]
    assert [text for text in stale["warnings"] if text not in fresh["warnings"]] == [
        "fence has reported nothing since 2024-07-15. The days since then are unknown, not zero."
    ]


def test_a_count_dated_in_the_future_does_not_move_the_forecast(tmp_path):
    project = river(tmp_path)
    with time_machine.travel("2024-07-16 12:00Z"):
        before = answer(project)
        send(project, "date,count\n2042-07-16,9\n")
        after = answer(project)
    assert (after["as_of"], after["quantiles"]) == (before["as_of"], before["quantiles"])
    assert any("future" in text for text in after["warnings"])


def test_counts_of_a_site_taken_out_of_the_settings_are_not_added(tmp_path):
    project = make_project(tmp_path, RIVER + "[stocks.river.sites.old]")
    send(project, simulated_counts(), site="fence")
    alone = answer(project)["count_to_date"]
    send(project, simulated_counts(), site="old")
    found = answer(make_project(tmp_path))
    assert found["count_to_date"] == alone
    assert any("'old'" in text for text in found["warnings"])


def test_too_little_history_says_what_is_needed(project):
    with pytest.raises(NotEnoughData, match="no data yet"):
        answer(project)
    send(project, simulated_counts([2024]))
    with pytest.raises(NotEnoughData, match="needs data from a season before 2024"):
        answer(project)


def test_a_count_outside_the_season_does_not_end_it(tmp_path):
    project = river(tmp_path)
    send(project, "date,count\n2024-12-07,30\n")
    assert answer(project)["as_of"] == "2024-07-15"


def test_expected_removals_stay_until_removals_are_reported_to_the_end(tmp_path):
    project = river(tmp_path, 'on = "spawners"\nall = 700\n[stocks.river.expected_removals]\nall = 150')
    for row, expected in (("2023-06-20,10", 140), ("2023-08-31,0", 0)):
        send(project, f"date,kept\n{row}\n")
        assert answer(project, as_of=date(2023, 11, 1))["target"]["removals"][0]["still_expected"] == expected


def test_a_misspelt_target_and_a_renamed_site_are_named(tmp_path):
    project = river(tmp_path, "larg = 900", SIZES)
    assert any("'larg'" in text for text in answer(project, "large")["warnings"])
    with pytest.raises(NotEnoughData, match="'fence', which is not in the settings"):
        answer(make_project(tmp_path, "[stocks.river.sites.weir]"), "large")


def test_a_warning_calls_a_site_by_its_name(tmp_path):
    project = make_project(tmp_path, RIVER + 'name = "Falls fence"')
    send(project, simulated_counts())
    warnings = answer(project, as_of=date(2024, 8, 1))["warnings"]
    assert any(text.startswith("Falls fence has not reported since") for text in warnings)
