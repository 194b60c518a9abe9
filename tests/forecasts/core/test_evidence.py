from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest

from forecasts import Evidence, InputError, NotEnoughData, Site, Window, forecast
from forecasts.core.evidence import count_arrays
from tests.forecasts.rivers import MID_RUN, SUMMER, annual, run

FENCE = run([900, 1200, 800, 1000], first=2017)
PLAIN = pd.DataFrame({"date": FENCE["end"].dt.strftime("%Y-%m-%d"), "count": FENCE["count"].astype(int)})
EXPECTED = forecast(Evidence(FENCE), as_of=MID_RUN).distribution.quantiles()


def with_cell(table, column, value):
    changed = table.astype({column: object})
    changed.loc[7, column] = value
    return changed


@pytest.mark.parametrize(
    "frame",
    [
        PLAIN,
        PLAIN.assign(date=FENCE["end"].dt.date, site="", crew="north"),
        PLAIN.assign(date=(FENCE["end"] + pd.Timedelta(hours=23)).dt.tz_localize("America/Moncton")),
        PLAIN.reindex(range(len(PLAIN) + 2)),
        pd.concat([PLAIN[200:], PLAIN[:200]]).set_axis([0] * len(PLAIN)).assign(site=12),
        FENCE[["start", "end", "count"]],
    ],
    ids=["text", "dates and other columns", "late evenings", "blank rows", "no order", "spans"],
)
def test_a_plain_table_forecasts_as_the_full_one_does(frame):
    assert forecast(Evidence.from_counts(frame), as_of=MID_RUN).distribution.quantiles() == EXPECTED


@pytest.mark.parametrize(
    "counts",
    [
        FENCE.assign(start=PLAIN["date"], end=FENCE["end"].dt.date, effort=None),
        FENCE.assign(count=FENCE["count"].astype(str), site=FENCE["site"].astype("category"), note="clear"),
        FENCE.assign(count=FENCE["count"].astype("Int64"), effort=pd.NA),
        FENCE.reindex(range(len(FENCE) + 1)),
        pd.concat([FENCE.assign(count=FENCE["count"] / 2)] * 2),
    ],
    ids=["text dates", "text counts", "nullable counts", "a blank row", "two counts a day"],
)
def test_loosely_typed_tables_are_accepted(counts):
    answer = forecast(Evidence(counts, covariates=pd.DataFrame()), as_of=MID_RUN)
    assert answer.distribution.quantiles() == pytest.approx(EXPECTED)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"counts": PLAIN}, "no column 'start', 'end', 'site'.*from_counts"),
        ({"counts": "counts.csv"}, "DataFrame, not str"),
        ({"counts": pd.concat([FENCE, FENCE["count"]], axis=1)}, "two columns named 'count'"),
        ({"counts": with_cell(FENCE, "count", "many")}, "row 7, column 'count': 'many' is not a number"),
        ({"counts": with_cell(FENCE, "effort", np.inf)}, "row 7, column 'effort'.*finite"),
        ({"counts": with_cell(FENCE, "end", "08/06/2017")}, "row 7, column 'end'.*YYYY-MM-DD"),
        ({"counts": with_cell(FENCE, "end", "20170608")}, "row 7, column 'end'.*YYYY-MM-DD"),
        ({"counts": with_cell(FENCE, "end", 42894)}, "row 7, column 'end'.*YYYY-MM-DD"),
        ({"counts": with_cell(FENCE, "end", date(2016, 1, 1))}, "row 7.*before the count's start"),
        ({"counts": with_cell(FENCE, "start", None).assign(count=1)}, "row 7, column 'start': a blank"),
        ({"counts": with_cell(FENCE, "site", None)}, "row 7, column 'site': a blank"),
        ({"counts": FENCE.assign(site=3)}, "row 0, column 'site': '3' is not a name"),
        ({"annual": pd.DataFrame({"year": [2019], "returns": [900]})}, "annual has no column 'size_class'"),
        ({"annual": annual(returns={2019: 900}).astype(str)}, "annual, row 0, column 'year'.*text"),
        ({"annual": annual(returns={2019: 900}).assign(year=2019.5)}, "not a year"),
        ({"covariates": pd.DataFrame({"date": ["2020-07-01"], "flow": [3]})}, "covariates has no column 'name'"),
        ({"sites": {"fence": "index"}}, "Give a Site"),
        ({"sites": {"fence": Site(absent_days="zeros")}}, "'missing' or 'zero'"),
        ({"sites": {"fence": Site("Census")}}, "'census' or 'index'"),
        ({"window": ("06-01", "09-08")}, "Give a Window"),
        ({"options": {"history": 5}}, "Give an Options"),
    ],
)
def test_a_fault_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        Evidence(**{"counts": FENCE} | arguments)


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (PLAIN.rename(columns={"count": "fish"}), "no column 'count'. Its columns are: date, fish"),
        (with_cell(PLAIN, "date", "2017-06-01"), "row 7, column 'date': '2017-06-01' is listed twice"),
        (with_cell(PLAIN, "date", "2017-06-31"), "row 7, column 'date': '2017-06-31' is not a date"),
        ([1, 2], "DataFrame, not list"),
    ],
)
def test_a_fault_in_a_plain_table_is_named_by_its_own_column(frame, words):
    with pytest.raises(InputError, match=words):
        Evidence.from_counts(frame)


def test_the_last_day_is_the_last_with_an_observation():
    days = pd.date_range("2020-07-01", periods=4)
    camp = Evidence.from_counts(pd.DataFrame({"date": days, "count": [3, 0, 0, None], "effort": [5, 5, 0, 5]}))
    assert camp.last_day() == date(2020, 7, 2)
    assert camp.last_day(date(2020, 7, 1)) == date(2020, 7, 1)
    assert camp.last_day(date(2020, 6, 30)) is None


def test_a_winter_run_is_inferred_to_cross_new_year_once_it_has():
    winter = Evidence(run([1000] * 3, opens=(11, 15)))
    assert winter.inferred_window().crosses_new_year
    assert winter.inferred_window(date(2001, 12, 20)) == Window()
    assert replace(winter, window=SUMMER).inferred_window() == SUMMER


def test_with_no_counts_the_default_day_opens_the_next_season():
    assert Evidence(FENCE[:0], annual(returns={2018: 5, 2019: np.nan}), window=SUMMER).default_day() == date(2019, 6, 1)
    assert Evidence(FENCE[:0], annual(outside={2021: 5})).default_day() == date(2021, 1, 1)
    with pytest.raises(NotEnoughData, match="no counts"):
        Evidence(FENCE[:0]).default_day()


def test_a_catch_with_no_effort_is_a_catch_of_unknown_effort():
    _, _, fish, effort = count_arrays(FENCE[:3].assign(count=[9, 0, 4], effort=[0, 0, 10]))
    np.testing.assert_array_equal([fish, effort], [[9, np.nan, 4], [np.nan, 0, 10]])
