"""`import runcast`. The counts are simulated."""

import inspect
import io
import json
import subprocess
import sys
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import runcast
from jobs.reading import ReadOptions
from service.cli import main
from service.library.evidence import load_tables
from tests import ROOT
from tests.projects import simulated_counts

TEXT = simulated_counts(range(2018, 2025))
PLAIN = pd.read_csv(io.StringIO(TEXT))[["date", "count"]]
DATED = PLAIN.astype({"date": "datetime64[ns]"})


def command(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def counts(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("counts.csv").write_text(TEXT)
    return "counts.csv"


def test_the_answer_is_that_of_the_command(counts):
    answer = runcast.forecast(runcast.read(counts), as_of="2024-07-10", target=900, exclude=2019, history=4)
    flags = ("forecast", counts, "--as-of", "2024-07-10", "--target", 900, "--exclude", 2019, "--history", 4)
    assert answer.to_dict() == json.loads(command(*flags, "--json").stdout)
    assert f"{answer.summary()}\n" == f"{answer!r}\n" == command(*flags).stdout
    frame = answer.to_frame()
    assert frame.loc["ensemble", "0.5"] == answer.to_dict()["quantiles"]["0.5"]
    assert frame["weight"].iloc[1:].sum() == pytest.approx(1, abs=1e-4)


def test_the_backtest_has_the_rows_and_scores_of_the_command(counts):
    flags = ("backtest", counts, "--dates", "07-01,07-20", "--target", 900)
    printed = pd.read_csv(io.StringIO(command(*flags, "--csv").stdout), parse_dates=["date"])
    pd.testing.assert_frame_equal(runcast.backtest(PLAIN, dates=["07-01", "07-20"]), printed, check_dtype=False)
    scores = runcast.backtest(PLAIN, dates="07-01,07-20", target=900, scores=True)
    printed = pd.DataFrame(json.loads(command(*flags, "--json").stdout)["by_date"])
    pd.testing.assert_frame_equal(scores, printed, check_dtype=False, check_column_type=False, atol=1e-4)


@pytest.mark.parametrize("name", ["forecast", "backtest"])
def test_every_flag_is_a_keyword(name):
    flags = {flag.name.removeprefix("read_") for flag in main.get_command(None, name).params}
    takers = (getattr(runcast, name), load_tables, ReadOptions)
    keywords = {keyword for taker in takers for keyword in inspect.signature(taker).parameters}
    assert flags - keywords <= {"file", "as_json", "as_csv", "plot", "tables"}


FRAMES = {
    "text dates": PLAIN,
    "datetimes": DATED,
    "date objects": DATED.assign(date=DATED["date"].dt.date),
    "month first": DATED.assign(date=DATED["date"].dt.strftime("%m/%d/%Y")),
    "a time zone": DATED.assign(date=DATED["date"].dt.tz_localize("Asia/Tokyo")),
    "a date index": DATED.set_index("date"),
    "an unnamed index": PLAIN.set_index("date").rename_axis(None),
    "index and column": DATED.set_index("date", drop=False),
    "a series": pd.Series(DATED["count"].to_numpy(), DATED["date"].to_numpy()),
    "shuffled floats": PLAIN.astype({"count": float}).sample(frac=1, random_state=0).rename(columns=str.title),
    "a site in the index": DATED.assign(site="weir").set_index(["site", "date"]),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_a_plain_frame_gives_the_forecast_of_its_file_and_is_not_changed(counts, kind):
    before = FRAMES[kind].copy()
    assert runcast.forecast(FRAMES[kind]).to_frame().equals(runcast.forecast(Path(counts)).to_frame())
    assert FRAMES[kind].equals(before)


def test_a_day_may_be_text_or_any_kind_of_date():
    days = ("2024-07-01", date(2024, 7, 1), pd.Timestamp("2024-07-01 18:00"), np.datetime64("2024-07-01"))
    assert {runcast.forecast(PLAIN, day).to_dict()["as_of"] for day in days} == {"2024-07-01"}


def test_a_blank_that_was_read_stays_uncounted_where_absent_days_are_zeros(counts):
    blank = PLAIN.assign(count=PLAIN["count"].mask(PLAIN["date"] == "2024-07-10"))
    blank.to_csv(counts, index=False)
    for table in (blank, runcast.read(counts)):
        assert runcast.forecast(table, absent_days="zero").to_dict()["estimated_to_date"] > 10


def test_the_other_tables_may_be_frames(counts):
    totals = pd.DataFrame({"year": range(2018, 2024), "returns": [9000, 12000, 8000, 7000, 9500, 11000]})
    totals.to_csv("totals.csv", index=False)
    expected = json.loads(command("forecast", counts, "--totals", "totals.csv", "--json").stdout)
    for table in (totals, totals.set_index("year"), runcast.read("totals.csv")):
        assert runcast.forecast(counts, totals=table).to_dict() == expected


def test_what_the_reader_doubts_is_a_warning_and_stays_with_the_answer(counts):
    Path(counts).write_text(PLAIN.rename(columns={"count": "x"}).to_csv(index=False))
    with pytest.warns(runcast.DataWarning, match="'x' was read as the count"):
        answer = runcast.forecast(runcast.read(counts))
    assert "'x' was read as the count" in answer.to_dict()["warnings"][0]
    assert "Warning: 'x' was read" in answer.summary()
    printed = command("forecast", counts)
    assert "Note: 'x' was read" in printed.stderr and "'x' was read" not in printed.stdout


@pytest.mark.parametrize(
    ("table", "keywords", "fault"),
    [
        (PLAIN[["date"]], {}, "no column 'count'"),
        (PLAIN[["count"]], {}, "no column 'date'"),
        (PLAIN.iloc[:0], {}, "has no rows"),
        (PLAIN.assign(count=PLAIN["count"].astype(object).mask(PLAIN.index == 5, "many")), {}, "line 7: 'many'"),
        (PLAIN.assign(date=PLAIN["date"].mask(PLAIN.index == 5, "soon")), {}, "line 7: 'soon' is not a date"),
        (pd.concat([PLAIN, PLAIN.tail(1).assign(count=999)]), {}, "same date"),
        ([1, 2], {}, "not list"),
        ("nowhere.csv", {}, "nowhere.csv cannot be opened"),
        (PLAIN, {"as_of": "07/01/2024"}, "as_of"),
        (PLAIN, {"as_of": "2024-13-01"}, "as_of"),
        (PLAIN, {"target": -1}, "number of fish"),
        (PLAIN, {"target": float("inf")}, "number of fish"),
        (PLAIN, {"tagret": 900}, "Did you mean 'target'"),
        (PLAIN, {"history": 2.5}, "whole number"),
        (PLAIN, {"season": "06-01"}, "first and last days"),
        (PLAIN, {"absent_days": "none"}, "'missing' or 'zero'"),
        (PLAIN, {"efficiency": "most"}, "2024=0.9,0.05"),
    ],
)
def test_bad_input_is_named(table, keywords, fault):
    with pytest.raises(runcast.InputError, match=fault):
        runcast.forecast(table, **keywords)


def test_a_notebook_shows_users_text_as_text():
    answer = runcast.forecast(PLAIN.assign(size_class="<b>$x^"), size_class="<b>$x^", target=900)
    assert "&lt;b&gt;$x^ fish" in answer._repr_html_() and "<b>$x" not in answer._repr_html_()
    assert answer.plot()._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("as_of", ["2024-05-01", "2023-12-31"], ids=["before the first count", "closed"])
def test_the_figure_is_drawn_at_either_end_of_a_season(tmp_path, as_of):
    answer = runcast.forecast(PLAIN, as_of, 900)
    assert answer.plot(tmp_path / "run.svg").get_suptitle() == answer.summary().splitlines()[0]
    assert "Chance of a larger run" in (tmp_path / "run.svg").read_text(encoding="utf-8")


def test_the_sample_is_labelled_as_simulated_wherever_it_shows(counts):
    assert (command("sample").exit_code, command("sample").exit_code) == (0, 1)  # it never overwrites
    answer, label = runcast.forecast(runcast.read("simulated-counts.csv")), "These counts are simulated."
    assert answer.to_dict()["simulated"] and not runcast.forecast(counts).to_dict()["simulated"]
    assert label in answer.summary() and label in answer._repr_html_() and label in answer.plot().get_supxlabel()
    for flags in ([], ["--csv"], ["--json"]):
        assert label in command("backtest", "simulated-counts.csv", "--dates", "07-15", *flags).output


def test_a_forecast_from_a_file_loads_no_settings_store_or_plotting(counts):
    script = f"import sys, runcast; runcast.forecast({str(Path(counts).resolve())!r}).summary(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert not {"jobs.settings", "sqlite_utils", "matplotlib", "flask", "pydantic"} & set(loaded.split())


def test_the_readers_advice_is_given_as_keywords():
    mixed = pd.DataFrame({"date": ["2024-06-13", "2024-06-14"], "spp": ["Coho", "Chum"], "count": [5, 7]})
    with pytest.raises(runcast.InputError) as refused:
        runcast.read(mixed)
    assert 'where="spp=Coho"' in str(refused.value) and "--" not in str(refused.value)
    with pytest.warns(runcast.DataWarning):
        assert runcast.read(mixed, where="spp=Coho")["count"].tolist() == [5]


def test_a_warning_keeps_its_code_from_read_to_forecast():
    with pytest.warns(runcast.DataWarning, match="only column of figures"):
        answer = runcast.forecast(runcast.read(PLAIN.rename(columns={"count": "x"})))
    assert "only_column_as_count" in [warning["code"] for warning in answer.to_dict()["warning_details"]]
