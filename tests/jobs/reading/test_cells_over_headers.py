"""Agencies' tables whose headers would mislead, and whose cells, titles or sums say what they hold."""

import numpy as np
import pytest

from tests.jobs.reading.helpers import (
    figures,
    following,
    in_both_formats,
    in_every_form,
    reading,
    refusal,
    said,
    warnings,
)

DAYS = [f"2024-07-{day:02}" for day in range(1, 15)]
NORTH = np.array([12, 30, 7, 44, 19, 63, 25, 9, 51, 38, 16, 22, 41, 28])
SOUTH = np.array([5, 11, 2, 17, 8, 21, 13, 4, 19, 15, 6, 9, 14, 7])
BOTH = NORTH + SOUTH


def table(header, *rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


def by_label(header, **series):
    rows = [(day, label, fish[at]) for at, day in enumerate(DAYS) for label, fish in series.items()]
    return table(f"Date,{header},Count", *(row for row in rows if row[2] is not None))


def fish(data, **options):
    return reading(data, **options).rows["count"].sum()


@in_every_form
@pytest.mark.parametrize("header", ["Passage", "Fish", "Catch", "Returns", "Length", "Flow direction"])
@pytest.mark.parametrize("duplicates", ["refuse", "add"])
def test_words_under_a_header_of_figures_are_asked_about(saved_as, header, duplicates):
    assert f"'{header}'" in said(saved_as(by_label(header, With=NORTH, Against=SOUTH)), duplicates=duplicates)


@pytest.mark.parametrize(
    ("header", "first", "second"), [("River ID", 410, 420), ("Code", 410, 420), ("Upstream", 1, 0), ("Fish", "A", "B")]
)
def test_a_time_of_day_does_not_excuse_a_column_of_codes(header, first, second):
    rows = [(day, *row) for day in DAYS for row in (("08:00", first, 9), ("09:00", second, 4))]
    assert f"'{header}'" in said(table(f"Date,Time,{header},Count", *rows), duplicates="add")


@pytest.mark.parametrize("header", ["Trap", "Side", "Passage"])
def test_bare_directions_are_never_added_up(header):
    data = by_label(header, In=NORTH, Out=SOUTH)
    assert following(data, "=direction", duplicates="add").startswith("1 7; 2 19; ")


def test_sites_called_up_down_and_net_are_directions():
    assert fish(by_label("Site", Up=NORTH, Down=SOUTH, Net=NORTH - SOUTH)) == (NORTH - SOUTH).sum()


@in_every_form
@pytest.mark.parametrize(("factor", "places"), [(16.45, 0), (1.37, 1)])
def test_a_total_may_miss_the_sum_by_its_rounding(saved_as, factor, places):
    north, south, river = (np.round(factor * series, places) for series in (NORTH, SOUTH, BOTH))
    data = saved_as(by_label("Site", North=north, South=south, River=river))
    assert (np.abs(north + south - river) > 0.05).any() and fish(data) == pytest.approx((north + south).sum())


@in_every_form
@pytest.mark.parametrize(
    "summary",
    [
        {"Passed": BOTH.cumsum()},
        {"River": [*[None] * 6, BOTH[:7].sum(), *[None] * 6, BOTH[7:].sum()]},
        {"Week 27": [*[None] * 6, BOTH[:7].sum(), *[None] * 7], "Week 28": [*[None] * 13, BOTH[7:].sum()]},
    ],
    ids=["running", "weekly", "named weeks"],
)
def test_a_site_that_sums_the_others_over_days_is_a_total(saved_as, summary):
    data = saved_as(by_label("Site", North=NORTH, South=SOUTH, **summary))
    assert fish(data) == BOTH.sum() < fish(data, sum_of_others="none")


@in_every_form
@pytest.mark.parametrize(
    ("header", "counting", "stopped", "last_day"),
    [
        ("Hours counted", 24, 0, "nan"),
        ("Minutes operated", 240, 0, "nan"),
        ("Weir status", "In", "Out", "nan"),
        ("Operating", "Y", "N", "nan"),
        ("Hours lost", 0, 0, "0"),
        ("Seals", "Y", "N", "0"),
    ],
)
def test_a_zero_while_the_gear_was_not_working_is_no_count(saved_as, header, counting, stopped, last_day):
    rows = [(DAYS[0], 9, counting), (DAYS[1], 0, counting), (DAYS[2], 0, stopped)]
    assert figures(saved_as(table(f"Date,Salmon,{header}", *rows))) == f"1 9; 2 0; 3 {last_day}"


def test_a_bank_that_always_has_many_fish_was_not_counted_when_it_has_no_row():
    data = by_label("Bank", Left=40 * NORTH, Right=[*40 * SOUTH[:12], None, None])
    assert fish(data, duplicates="add") == 40 * BOTH[:12].sum()


@in_every_form
@pytest.mark.parametrize(
    ("header", "last_year"),
    [
        ("Small returns,Large returns,Total returns", (2024, "", "", 0)),
        ("Small returns,Large returns,Total returns", (2024, 300, "", 300)),
        ("Catch,Spawners,Returns", (2024, 300, "", 300)),
        ("Harvest,Escapement,Returns", (2024, "", "", 0)),
    ],
)
def test_a_years_total_beside_a_blank_part_is_unknown(saved_as, header, last_year):
    years = [(2020, 120, 500, 620), (2021, 300, 910, 1210), (2022, 70, 440, 510), (2023, 0, 380, 380)]
    rows = reading(saved_as(table(f"Year,{header}", *years, last_year))).rows
    assert rows.query("size_class == 'all' and quantity == 'returns'")["value"].tolist() == [620, 1210, 510, 380]


def test_a_temperature_of_99_9_is_a_code():
    assert figures("date,temp\n2024-07-01,12\n2024-07-02,99.9\n") == "1 temp 12"


@in_both_formats
@pytest.mark.parametrize(
    ("title", "footnote", "returns"),
    [
        ('"Sockeye run, thousands of fish"', "", 12000),
        ("Units: thousands", "", 12000),
        ("Sockeye", "Note: figures are in thousands of fish.", 12000),
        ('"Eggs, millions"', "", 12),
        ("Goal: 2 million", "Note: weights were taken in kilograms.", 12),
    ],
)
def test_a_unit_is_read_from_the_end_of_a_title_or_a_footnote(saved_as, title, footnote, returns):
    assert figures(saved_as(f"{title}\nYear,Returns\n2023,12\n{footnote}\n")) == f"2023 returns {returns}"


def test_a_title_or_a_column_may_give_the_unit_of_a_harvest_or_an_effort():
    assert "is a weight" in refusal('"Commercial harvest, pounds"\nDate,Harvest\n2024-07-01,900\n')
    for data in (
        "Effort in hours\nDate,Catch,Effort\n2024-07-01,4,80\n",
        "Date,Catch,Effort,Effort unit\n2024-07-01,4,80,hours\n",
    ):
        assert (figures(data), figures(data, rod_day_hours=8)) == ("1 4", "1 4 10")


@pytest.mark.parametrize(
    ("header", "row"),
    [("Value,Unit", "120,m3/s"), ("Parameter,Result", "Discharge,120"), ("Mean daily Q", "120"), ("01BO001", "120")],
)
def test_a_flow_is_known_by_its_unit_its_name_or_its_station(header, row):
    result = reading(f"Date,{header}\n2024-07-01,{row}\n")
    assert (result.kind, result.rows["value"].tolist()) == ("covariates", [120])


def test_decimals_under_an_unknown_header_are_read_as_counts_with_a_grave_warning():
    data = "Date,Vannføring\n2024-07-01,12.4\n2024-07-02,11.9\n"
    assert figures(data) == "1 12.4; 2 11.9"
    assert [(text.code, text.gravity) for text in reading(data).warnings] == [("not_whole_fish", "grave")]
    assert [text.code for text in reading(data, kind="counts").warnings] == ["only_column_as_count"]
    assert following(data, "covariates") == "1 Vannføring 12.4; 2 Vannføring 11.9"
    assert following(data, "counts") == "1 12.4; 2 11.9"


@pytest.mark.parametrize("header", ["CPUE", "chinook_cpue", "Index", "Estimate", "Expanded", "value"])
def test_an_index_or_an_estimate_need_not_be_whole(header):
    result = reading(f"Date,{header}\n2024-07-01,12.4\n2024-07-02,11.9\n")
    assert (result.kind, result.rows["count"].tolist()) == ("counts", [12.4, 11.9])


@in_every_form
def test_a_list_of_fish_needs_no_figure_at_all(saved_as):
    rows = [("2024-07-01 01:10", "3DD.AB", "Up"), ("2024-07-01 02:10", "3DD.AC", "Up")]
    assert figures(saved_as(table("Detection time,Tag ID,Direction", *rows))) == "1 2"


def test_a_smolt_is_no_grilse_and_a_negative_length_is_no_fish():
    log = "Date,FL (mm),Sex\n2024-07-01,550,M\n2024-07-01,780,F\n2024-07-01,{},U\n"
    assert figures(log.format(130)) == "1 small 1; 1 large 1" and "is not an adult" in warnings(log.format(130))
    assert "a fish of -56 cm" in refusal(log.format(-560))


@pytest.mark.parametrize("hidden", ["hidden", 'style="display: none"'])
def test_a_pages_hidden_sorting_key_is_no_part_of_a_count(hidden):
    page = f"<table><tr><th>Date<th>Count<tr><td>2024-07-01<td><span {hidden}>0012</span>12</table>"
    assert figures(page) == "1 12"


@in_every_form
def test_figures_under_to_date_are_a_running_total_and_no_end_date(saved_as):
    assert figures(saved_as("Date,To date\n2024-07-01,100\n2024-07-02,220\n")) == "1 100; 2 120"
    assert figures(saved_as("Date,Daily,To date\n2024-07-01,7,100\n2024-07-02,120,220\n")) == "1 7; 2 120"
