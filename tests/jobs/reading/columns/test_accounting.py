"""A column that may change what the count means is never skipped without a warning."""

import pytest

from tests.jobs.reading.helpers import counts, figures, following, in_every_form, reading, refusal, warnings

A, B, C = "2024-06-13", "2024-06-14", "2024-06-15"


@in_every_form
@pytest.mark.parametrize(
    "header", ["Broodstock", "Morts", "Harvested", "Expanded count", "Estimate", "Minutes", "Released", "Autre compte"]
)
def test_a_column_of_figures_is_warned_of_until_it_is_left_out(saved_as, header):
    data = saved_as(f"Date,Count,{header}\n{A},30,12\n{B},25,7")
    assert f"'{header}'" in warnings(data)
    assert warnings(data, column=f"{header}=ignore") == ""


@pytest.mark.parametrize("header", ["Temp", "Level", "Cumulative", "Trout", "Trout kept", "Clipped", "Station id"])
def test_a_column_that_cannot_change_the_count_is_only_skipped(header):
    assert warnings(f"Date,Count,{header}\n{A},30,12\n{B},25,7") == ""


def test_the_advice_on_broodstock_and_on_an_expanded_count_works():
    text = f"Date,Count,Broodstock\n{A},30,12"
    assert figures(text, kind="removals", count_column="Broodstock") == "13 12 nan"
    assert following(f"Date,Count,Expanded count\n{A},30,180", "--count-column") == "13 180"


@pytest.mark.parametrize(("header", "full", "short"), [("Hours counted", 24, 8), ("Minutes operated", 1440, 600)])
def test_a_short_day_is_partial(header, full, short):
    text = f"Date,{header},Count\n{A},{full},30\n{B},{short},9\n{C},{short},7"
    assert reading(text).rows["count_status"].fillna("").tolist() == ["", "partial", "partial"]
    assert "count_status" not in reading(text.replace("Count\n", "Estimated count\n")).rows


def test_shifts_add_up_to_a_full_day():
    text = f"Date,Shift,Hours counted,Count\n{A},1,8,3\n{A},2,16,5\n{B},1,12,4\n{B},2,12,2"
    assert "count_status" not in reading(text, duplicates="add").rows


@in_every_form
def test_the_fish_kept_are_those_caught_less_those_released(saved_as):
    data = saved_as(f"Date,Caught,Released\n{A},130,10")
    assert figures(data) == "13 120 10"
    assert figures(data, kind="counts") == "13 130"
    assert following(f"Date,Catch,Released\n{A},9,7", "=caught", kind="removals") == "13 2 7"


@pytest.mark.parametrize("header", ["Survey type", "Method", "Source"])
def test_two_kinds_of_survey_are_warned_of(header):
    text = f"Date,{header},Count\n{A},Weir,140\n{B},Aerial,480"
    assert header in warnings(text)
    assert (figures(text, where=f"{header}=Weir"), warnings(text, where=f"{header}=Weir")) == ("13 140", "")


def test_a_size_word_in_a_longer_name_is_weak_evidence():
    assert following(f"Date,Grand Pabos,Petit Pabos\n{A},12,3", "Pabos,") == "13 Grand Pabos 12; 13 Petit Pabos 3"
    assert "one word in its header" in warnings(f"Date,Large mesh,Small mesh\n{A},12,3")
    assert figures(f"Date,Petit saumon,Grand sauvage\n{A},12,3", count_column="#2,#3") == "13 small 12; 13 large 3"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"Date,Wild,Hatchery\n{A},7,3", {}),
        (f"Date,Count,Wild,Clipped\n{A},10,7,3", {}),
        (f"Date,Origin,Count\n{A},wild,7\n{A},hatchery,3", {}),
    ],
)
def test_a_count_carries_its_wild_and_hatchery_fish(text, options):
    assert reading(text, **options).rows[["count", "wild", "hatchery"]].to_numpy().tolist() == [[10, 7, 3]]


def test_a_length_of_zero_at_a_time_of_day_is_a_fish_that_was_not_measured():
    assert figures(f"Date,Time,Length (cm)\n{A},06:00,55\n{A},07:00,0") == "13 small 1; 13 large 0; 13 unsized 1"
    assert "length of 0" in warnings(f"Date,Length (cm)\n{A},55\n{B},0")


def test_lengths_with_no_unit_may_be_smolts():
    assert following(f"Date,Fork length\n{A},140\n{A},122", "(mm)") == "13 small 2; 13 large 0"


def test_a_column_of_years_outranks_a_year_in_a_header_and_may_have_two_digits():
    assert counts("Year,Month,Day,Count (video since 2019)\n23,6,1,4\n24,6,3,7") == "2023-06-01 4; 2024-06-03 7"


def test_a_blank_in_a_running_total_is_covered_by_the_next_total():
    text = f"date,cumulative\n2024-06-12,\n{A},10\n{B},\n{C},25\n2024-06-16,"
    assert counts(text) == f"2024-06-12..{A} 10; {B}..{C} 15; 2024-06-16 nan"


def test_an_unknown_count_status_is_passed_over():
    text = f"date,count,count_status\n{A},5,final"
    assert figures(text) == "13 5" and "'final'" in warnings(text)


def test_a_table_with_no_header_is_read_by_the_places_of_its_columns():
    text = f"{A},11.5,5\n{B},12,7"
    assert "no table" in refusal(text)
    assert figures(text, column=["#1=date", "#3=count"]) == "13 5; 14 7"


def test_a_days_highest_mean_and_lowest_are_different_readings():
    rows = "".join(f"USGS-01000001,00010,0000{code},{A},{value}\n" for code, value in ((1, 24), (2, 18), (3, 21)))
    text = "monitoring_location_id,parameter_code,statistic_id,time,value\n" + rows
    assert figures(text) == "13 max temperature 24; 13 min temperature 18; 13 temperature 21"


def test_returns_by_age_are_annual_figures():
    assert figures("year,ocean_1,ocean_2\n2023,40,7") == "2023 ocean_1 40; 2023 ocean_2 7"
