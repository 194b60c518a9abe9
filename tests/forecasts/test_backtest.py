import io
import json
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.accuracy import peers
from forecasts import Backtest, InputError, NotEnoughData, Site, forecast
from forecasts.backtest import quantile_table, score_table, summarise
from forecasts.core.evidence import COVARIATE_COLUMNS
from service.cli import main
from tests.forecasts.rivers import MID_RUN, SUMMER, annual, grouped, run, sampled, stock, totals_of, typed, without

FENCE = run()
TOTALS = totals_of(FENCE)


def whole_stock(rule, absent_days, window):
    """Two classes, a fence and a trap, gaps, annual figures of every kind and a covariate."""
    large, small = run(size_class="large"), run(size_class="small", seed=3)
    counts = grouped(typed(large, small, sampled(large, 0.2, "trap")), rule).sample(frac=0.93, random_state=1)
    figures = annual("large", returns=1.3 * TOTALS, eggs=TOTALS, parr=TOTALS / 50, outside=TOTALS * 1.1)
    flow = pd.DataFrame({"date": FENCE["end"], "name": "flow", "value": np.sin(np.arange(len(FENCE)) / 9)})
    sites = {"fence": Site("census", absent_days), "trap": Site("index", absent_days, (2012,))}
    return replace(stock(counts, figures, sites=sites, window=window), covariates=flow.astype(COVARIATE_COLUMNS))


@given(
    season=st.integers(2005, 2019),
    days=st.integers(-10, 99),
    kind=st.tuples(st.sampled_from("DW"), st.sampled_from(["missing", "zero"]), st.sampled_from([SUMMER, None])),
    size_class=st.sampled_from(["large", "all"]),
    factor=st.sampled_from([0, 7, np.nan]),
)
def test_changing_later_data_never_changes_an_earlier_forecast(season, days, kind, size_class, factor):
    evidence, day = whole_stock(*kind), date(season, 6, 1) + timedelta(days)
    counts, figures, flow = evidence.counts, evidence.annual, evidence.covariates
    unknown = figures["year"] >= season + (figures["quantity"] == "outside")
    winter = run([9e5], 2021, site="new fence", size_class="kelt", opens=(11, 10))
    changed = replace(
        evidence,
        counts=typed(counts.assign(count=counts["count"] * np.where(counts["end"] > str(day), factor, 1)), winter),
        annual=figures.assign(value=figures["value"] * np.where(unknown, factor, 1)),
        covariates=flow.assign(value=flow["value"] * np.where(flow["date"] > str(day), factor, 1)),
    )
    before, after = (forecast(each, size_class, day) for each in (evidence, changed))
    np.testing.assert_array_equal(before.distribution.values, after.distribution.values)
    assert replace(before, distribution=None, models=()) == replace(after, distribution=None, models=())


def test_a_replay_is_the_forecast_from_a_file_that_stopped_that_day():
    (replayed,) = Backtest(stock(), dates=[(7, 20)], from_season=2020)
    live = forecast(stock(without(FENCE, "2020-07-21")))
    np.testing.assert_array_equal(replayed.forecast.distribution.values, live.distribution.values)
    assert replayed.returns == TOTALS[2020]


def test_the_record_in_a_forecast_agrees_with_the_backtest():
    record = forecast(stock(), as_of=MID_RUN).record
    scores = score_table(quantile_table(list(Backtest(stock(), dates=[(7, 20)])))).query(
        "model == 'ensemble' and 2003 < season < 2020"
    )
    assert record.seasons == len(scores)
    assert 100 * record.typical_error == pytest.approx(scores["mape"].mean(), rel=0.05)
    assert record.coverage_80 == pytest.approx(scores["coverage_80"].mean(), abs=0.07)


def test_leave_one_out_learns_from_later_seasons_but_not_its_own_future():
    def median(counts):
        return next(
            iter(Backtest(stock(counts), dates=[(7, 20)], from_season=2010, leave_one_out=True))
        ).forecast.distribution.median

    def tripled(first, last):
        return FENCE.assign(count=FENCE["count"] * np.where(FENCE["end"].between(first, last), 3, 1))

    assert median(FENCE) == median(tripled("2010-07-21", "2010-12-31")) != median(tripled("2011-01-01", "2011-12-31"))


def test_a_season_under_way_is_replayed_so_far_and_not_scored():
    replayed = list(Backtest(stock(without(FENCE, "2020-07-21")), from_season=2020))
    assert replayed and all(case.returns is None and case.forecast.as_of <= MID_RUN for case in replayed)


def test_dates_run_in_the_order_of_a_season_across_new_year():
    winter = stock(run([1000] * 6, opens=(11, 15)), window=None)
    scores = score_table(quantile_table(list(Backtest(winter, dates=[(1, 20), (12, 20)])), target=1e6))
    table = summarise(scores, ["day"])
    assert table["day"].tolist() == ["12-20", "01-20"] and table["brier_target"].max() < 1e-4


def test_a_backtest_with_nothing_to_replay_says_why():
    with pytest.raises(InputError, match="last season in the data is 2020"):
        Backtest(stock(), from_season=2030)
    with pytest.raises(NotEnoughData, match="needs data from a season before 2001"):
        list(Backtest(stock(run([500])), dates=[(7, 20)]))


def test_kuskokwim_scores_no_worse_than_the_published_tool(shared):
    scores = peers.measure(peers.kuskokwim(shared("counts")), peers.KUSKOKWIM_DATES, 1995, leave_one_out=True)
    assert scores["quantile_score"] <= 0.0916


@pytest.fixture
def backtest(tmp_path):
    FENCE.rename(columns={"end": "date"})[["date", "count"]].to_csv(tmp_path / "counts.csv", index=False)
    return lambda *flags: CliRunner().invoke(
        main, ["backtest", str(tmp_path / "counts.csv"), "--from-season", "2018", *map(str, flags)]
    )


def test_the_command_prints_quantiles_as_csv_and_progress_elsewhere(backtest):
    result = backtest("--dates", "07-01,07-20", "--csv")
    rows = pd.read_csv(io.StringIO(result.stdout))
    assert list(rows) == ["season", "date", "model", "quantile", "value"]
    assert len(rows.query("model == 'ensemble'")) == 3 * 2 * 7 and "Replaying" in result.stderr


def test_the_command_scores_each_week_and_model(backtest):
    document = json.loads(backtest("--json", "--target", 2000).stdout)
    ensemble = [row for row in document["by_date"] if row["model"] == "ensemble"]
    assert document["seasons"] == [2018, 2019, 2020] and len(ensemble) >= 6
    assert ensemble[0]["mape"] > ensemble[-1]["mape"] and ensemble[0]["brier_target"] > ensemble[-1]["brier_target"]


def test_the_command_labels_leave_one_out_and_draws(backtest, tmp_path):
    result = backtest("--dates", "07-20", "--leave-one-out", "--tables", "--plot", tmp_path / "skill.svg")
    assert "Leave-one-out" in result.stdout and "remaining_run" in result.stdout
    assert "Leave-one-out" in (tmp_path / "skill.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--dates", "13-45"], "MM-DD"),
        (["--csv", "--json"], "either"),
        (["--plot", "skill.doc"], ".png"),
        (["--plot", "no-such-folder/skill.png"], "no folder"),
        (["--target", "nan"], "number of fish"),
    ],
)
def test_the_command_refuses_bad_flags_in_one_message(backtest, flags, words):
    result = backtest(*flags)
    assert result.exit_code == 1 and words in result.stderr and result.stdout == ""


def test_a_record_is_not_scored_against_totals_that_are_largely_estimates():
    weekdays = FENCE[FENCE["end"].dt.day_of_week < 4]
    assert forecast(stock(FENCE), as_of=MID_RUN).record.seasons > 10
    answer = forecast(stock(weekdays), as_of=MID_RUN)
    assert answer.record is None and answer.first_useful_week is None
    assert all(each.record is None for each in answer.models)
    counted = totals_of(weekdays)[2019]
    assert answer.past_estimated[2019] == pytest.approx(answer.past_returns[2019] - counted)


def test_the_command_says_which_seasons_it_did_not_score_and_why(tmp_path):
    counts = without(without(FENCE, "2005-07-10", "2005-07-25"), "2007-06-08", "2007-12-31")
    without(counts, "2009").rename(columns={"end": "date"})[["date", "count"]].to_csv(tmp_path / "c.csv", index=False)
    command = ["backtest", str(tmp_path / "c.csv"), "--dates", "07-01"]
    document = json.loads(CliRunner().invoke(main, [*command, "--json"]).stdout)
    reasons = {row["season"]: row["reason"] for row in document["not_scored"]}
    assert document["seasons"] == [2002, 2003, 2004, 2006, 2008] and list(reasons) == [2001, 2005, 2007]
    assert "estimated" in reasons[2005] and "stop before the run is over" in reasons[2007]
    assert "Not scored, 2001: There is no earlier season" in CliRunner().invoke(main, command).stdout
