"""Weights, hours and thousands are never read as plain numbers of fish or rod days."""

import pytest

from tests.jobs.reading.helpers import figures, following, in_both_formats, in_every_form, reading, refusal, warnings

A = "2024-06-13"
WEIGHTS = ["Harvest (lb)", "Harvest kg", "harvest_lbs", "Kept (t)", "Récolte (kg)", "Landings tonnes"]


@in_every_form
@pytest.mark.parametrize("weight", WEIGHTS)
@pytest.mark.parametrize("number", ["Pieces", "Nombre", "No. of fish", "Number"])
def test_beside_a_weight_the_number_of_fish_is_read(saved_as, weight, number):
    assert figures(saved_as(f"Date,{number},{weight}\n{A},30,220")) == "13 30 nan"


@in_both_formats
@pytest.mark.parametrize(
    "text",
    [
        *(f"Date,{weight}\n{A},220" for weight in [*WEIGHTS, "Catch (kg)", "Poids des captures", "Salmon biomass"]),
        f"Date,Harvest\n,kg\n{A},220",
        f"Date,Harvest\n,(pounds)\n{A},220",
        f"Commercial landings (kg)\nDate,Harvest\n{A},220",
        f"Date,Catch,Unit\n{A},220,lb",
        f"Date,Species,Weight (kg)\n{A},Salmon,220\n{A},Salmon,310",
        "Year,Returns (t)\n2023,220",
    ],
)
@pytest.mark.parametrize("options", [{}, {"kind": "removals"}])
def test_a_weight_alone_is_refused_as_one(saved_as, text, options):
    assert "is a weight" in refusal(saved_as(text), **({} if text.startswith("Year") else options))


def test_a_weight_that_is_asked_for_is_an_index_but_no_removal():
    text = f"Date,Catch (kg)\n{A},220"
    assert "is a weight" in warnings(text, count_column="Catch (kg)")
    assert "is a weight" in refusal(text, count_column="Catch (kg)", kind="removals")


def test_a_column_of_several_units_is_chosen_from():
    assert following(f"Date,Harvest,Units\n{A},220,lb\n{A},30,fish", "--where") == "13 30 nan"


def test_a_weight_that_names_a_class_or_a_gear_is_no_unit():
    assert figures(f"Date,Small (<2.7 kg),Large (>2.7 kg)\n{A},5,7") == "13 small 5; 13 large 7"
    assert figures(f"Date,Pound net catch\n{A},5") == "13 5"
    assert figures(f"Salmon (over 3 kg) in Thousand Islands, goal 2 million\nDate,Count\n{A},5") == "13 5"


@in_every_form
@pytest.mark.parametrize("hours", ["Effort (hours)", "Rod hours", "Angler-hrs", "Heures de pêche", "effort_h"])
def test_hours_are_not_rod_days(saved_as, hours):
    data = saved_as(f"Date,Catch,{hours}\n{A},5,40")
    assert figures(data) == "13 5"
    assert "--rod-day-hours" in warnings(data)
    assert figures(data, rod_day_hours="8") == "13 5 5"
    assert figures(saved_as(f"Date,{hours},Catch,Rod days\n{A},40,5,6")) == "13 5 6"


def test_effort_in_minutes_or_with_its_unit_below():
    assert figures(f"Date,Catch,Effort (min)\n{A},5,240", rod_day_hours=8.0) == "13 5 0.5"
    assert figures(f"Date,Catch,Effort\n,fish,hours\n{A},5,40") == "13 5"


@in_both_formats
@pytest.mark.parametrize(
    "header",
    [
        "Year,Returns (thousands)",
        "Year,Returns ('000)",
        "Year,Returns (000s)",
        "Year,Returns x1000",
        "year,returns_thousands",
        "Year,Returns (thousands of fish)",
        "Année,Retours (en milliers)",
        "Année,Retours (×1 000)",
        "Year,Returns (10^3)",
        "Year,Returns\n,thousands",
        "Year,Returns\n,(x 1000)",
        "Table 2. Returns in thousands of fish\nYear,Returns",
        "Retours (milliers)\nAnnée,Retours",
    ],
)
def test_thousands_are_not_ones(saved_as, header):
    assert figures(saved_as(f"{header}\n2023,1.1")) == "2023 returns 1100"


def test_a_scale_holds_for_counts_removals_and_named_columns():
    assert figures(f"Date,Sockeye (thousands)\n{A},12.5") == "13 12500"
    assert figures(f"Date,Harvest (1000s)\n{A},2") == "13 2000 nan"
    assert figures("Year,Run (millions)\n2023,1.5", column="Run (millions)=returns") == "2023 returns 1500000"
    assert figures("Year,Run (millions)\n2023,1.5", count_column="Run (millions)") == "2023 returns 1500000"
    assert figures("year,quantity,value\n2023,returns (thousands),2") == "2023 returns 2000"
    assert figures("Daily passage (thousands)\nDate,2023,2024\n6/13,1.5,2") == "13 1500; 13 2000"


def test_a_title_scales_only_what_it_names():
    text = "Returns, and eggs in millions\nYear,Returns,Eggs\n2023,700,2.5"
    assert figures(text) == "2023 returns 700; 2023 eggs 2500000"
    assert reading(f"Catch in thousands\nDate,Catch,Effort\n{A},2,30").rows["effort"].tolist() == [30]
