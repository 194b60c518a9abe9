import pandas as pd
import pytest

from forecasts.core import evidence
from jobs.reading import read_frame
from tests.jobs.reading.helpers import reading, refusal, xlsx


def rows(text, kind, /, **options):
    result = reading(text, **options)
    assert result.kind == kind
    return result.rows.drop(columns="line").to_csv(index=False, header=False, float_format="%g").split()


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("date,count\n2024-06-13,5", evidence.COUNT_COLUMNS),
        ("year,returns\n2024,5", evidence.ANNUAL_COLUMNS),
        ("date,kept\n2024-06-13,5", evidence.REMOVAL_COLUMNS),
        ("date,flow\n2024-06-13,5", evidence.COVARIATE_COLUMNS),
    ],
)
def test_each_kind_has_the_columns_and_types_of_the_evidence(text, columns):
    assert reading(text).rows.dtypes.to_dict() == evidence.empty(columns | {"line": "int64"}).dtypes.to_dict()


@pytest.mark.parametrize(
    "text",
    [
        "year,returns_small,Large Returns\n2023,5,7\n2024,,\nMean,5,7",
        "Year,size_class,returns\n2023,grilse,5\n2023,MSW,7",
        "year,size_class,quantity,value\n2023,small,returns,5\n2023,large,Returns,7\n2023,large,recruits,9",
        "Année;Retours madeleineaux;Retours rédibermarins\n2023;5;7",
    ],
)
def test_annual_tables_wide_and_long(text):
    assert rows(text, "annual") == ["2023,small,returns,5", "2023,large,returns,7"]


def test_every_annual_quantity_is_known():
    text = "year," + ",".join(evidence.ANNUAL_QUANTITIES) + "\n2023" + ",1" * len(evidence.ANNUAL_QUANTITIES)
    assert tuple(reading(text).rows["quantity"]) == evidence.ANNUAL_QUANTITIES


def test_an_unknown_annual_column_is_skipped_until_it_is_named():
    text = "year,spawners,total_run,eggs (millions)\n2023,5,9,2"
    assert reading(text).skipped == ("Skipped column: total_run.",)
    assert "2023,all,eggs,2e+06" in rows(text, "annual")
    assert "2023,all,returns,9" in rows(text, "annual", column="total_run=returns")
    assert "2023,all,returns,9" in rows(text, "annual", count_column="total_run")
    assert "--column NAME=returns" in refusal("year,total_run\n2023,9")


def test_impossible_figures_are_refused():
    assert "line 3: '23' is not a year" in refusal("year,returns\n2022,4\n23,5")
    assert "line 2: this figure cannot be negative" in refusal("year,returns\n2023,-5")
    assert "line 2: this figure cannot be negative" in refusal("date,kept\n2023-06-13,-5")
    assert "line 3" in refusal("year,returns\n2023,4\n2023,5")


def test_removals_by_fishery_and_class():
    text = "date,fishery,size_class,harvest,released\n2024-06-13,angling,grilse,5,2\n2024-06-13,food,large,3,"
    assert rows(text, "removals") == ["2024-06-13,2024-06-13,angling,small,5,2", "2024-06-13,2024-06-13,food,large,3,"]
    assert rows("date,small_kept,large_kept\n2024-06-13,5,0", "removals") == [
        "2024-06-13,2024-06-13,,small,5,",
        "2024-06-13,2024-06-13,,large,0,",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "start,end,kept\n2024-06-08,2024-06-14,5",
        "start,date,kept\n2024-06-08,2024-06-14,5",
        "week_ending,kept\n2024-06-14,5",
        "week_starting,kept\n2024-06-08,5",
        'date,kept\n"June 8-14, 2024",5',
    ],
)
def test_removals_keep_their_span(text):
    assert rows(text, "removals") == ["2024-06-08,2024-06-14,,all,5,"]


def test_a_weeks_removals_beside_its_days_are_read_once():
    text = "start,date,kept\n2024-06-10,2024-06-10,2\n2024-06-08,2024-06-14,5"
    assert rows(text, "removals") == ["2024-06-08,2024-06-14,,all,5,"]


def test_removals_to_date_become_each_reports_own():
    text = "date,kept\n2024-06-07,5\n2024-06-14,12"
    expected = ["2024-06-07,2024-06-07,,all,5,", "2024-06-08,2024-06-14,,all,7,"]
    assert rows(text, "removals", cumulative=True) == rows(text.replace("kept", "kept to date"), "removals") == expected


def test_covariates_wide_and_long():
    expected = ["2024-06-13,flow,12.5", "2024-06-13,temperature,-1"]
    assert rows("date,flow,temperature\n2024-06-13,12.5,-1\n2024-06-14,,", "covariates") == expected
    assert rows("date,name,value\n2024-06-13,flow,12.5\n2024-06-13,temperature,-1", "covariates") == expected
    assert rows("date,pdo\n2024-06-13,2", "covariates", kind="covariates") == ["2024-06-13,pdo,2"]


def test_any_table_can_be_read_under_its_own_headers():
    text = "Pêche sportive\n\nyear;rivière;poids\n2023;Nord;1,5\n2024;Sud;NA\nTotal;;1,5\n"
    expected = pd.DataFrame({"year": [2023, 2024], "rivière": ["Nord", "Sud"], "poids": [1.5, None]}, index=[2, 3])
    pd.testing.assert_frame_equal(read_frame(text.encode("cp1252"), "f"), expected)


def test_a_stray_word_leaves_its_column_as_text_for_the_caller_to_judge():
    assert read_frame(xlsx([["year", "n"], [2023, 1.234], [2024, "12a"]]), "f")["n"].tolist() == ["1.234", "12a"]


def test_a_frame_carries_the_readers_warnings():
    assert read_frame(b"year,n\n2024,5", "f").attrs["warnings"] == ()
    (warning,) = read_frame("year,site,n\n2024,Поной,5".encode("cp1251"), "f").copy().attrs["warnings"]
    assert "--encoding" in warning


def test_fish_released_alone_are_removals():
    assert rows("date,released,fishery\n2024-06-13,4,angling", "removals") == ["2024-06-13,2024-06-13,angling,all,,4"]


def test_removals_of_an_unknown_class_are_not_dropped():
    assert "'Salmom kept'" in refusal("Date,Grilse kept,Salmom kept\n2024-06-13,5,2")


def test_a_catch_is_not_taken_for_the_fish_kept_nor_a_second_harvest_dropped():
    assert "--count-column" in refusal("Date,Catch,Released\n2024-06-13,9,7", kind="removals")
    assert "'Commercial harvest'" in refusal("Date,Harvest,Commercial harvest\n2024-06-13,2,7")
    assert rows("Date,Harvest,Cumulative\n2024-06-13,2,70", "removals") == ["2024-06-13,2024-06-13,,all,2,"]


def test_the_total_of_a_table_of_months_can_be_read_as_the_years_returns():
    assert rows("Year,Jun,Jul,Aug,Total\n2024,1,2,3,6", "annual", count_column="Total") == ["2024,all,returns,6"]
