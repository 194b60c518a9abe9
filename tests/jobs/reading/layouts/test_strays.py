"""Columns of fish that would be lost, and the options that keep them."""

import pytest

from tests.jobs.reading.helpers import counts, refusal

TWO_CLASSES = "2024-06-13 small 5; 2024-06-13 large 7"


@pytest.mark.parametrize(
    ("header", "figures", "column", "expected"),
    [
        ("Males,Females,Jacks", "5,6,1", ["Males=adult", "Females=adult"], "2024-06-13 jack 1; 2024-06-13 adult 11"),
        ("Wild,Hatchery,Jacks", "5,6,1", ["Wild=adult", "Hatchery=adult"], "2024-06-13 jack 1; 2024-06-13 adult 11"),
        ("Medium,Small,Large", "3,5,4", ["Medium=large"], TWO_CLASSES),
        ("Medium (3-7 kg),Small (<3 kg),Large (>7 kg)", "3,5,4", ["Medium (3-7 kg)=large"], TWO_CLASSES),
        ("Very large,Small,Large", "3,5,4", ["Very large=large"], TWO_CLASSES),
        ("Salmom,Grilse", "7,5", ["Salmom=large"], TWO_CLASSES),
        ("Sm,Large", "5,7", ["Sm=small"], TWO_CLASSES),
        ("Unknown size,Grilse,Salmon", "3,5,4", ["Unknown size=large"], TWO_CLASSES),
        ("Unsized fish,Grilse,Salmon", "3,5,7", ["Unsized fish=ignore"], TWO_CLASSES),
        ("Repeat spawners,1SW,MSW,Total", "3,5,4,12", ["Repeat spawners=large"], TWO_CLASSES),
    ],
)
def test_an_unknown_column_beside_size_classes_is_refused_until_it_is_named(header, figures, column, expected):
    text = f"Date,{header}\n2024-06-13,{figures}"
    assert f'--column "{header.split(",")[0]}=' in refusal(text)
    assert counts(text, column=column, duplicates="add") == expected


@pytest.mark.parametrize(
    ("header", "figures"),
    [
        ("Clipped", "2"),
        ("Air", "21"),
        ("Striped bass", "40"),
        ("Morts", "1"),
        ("Index", "0.4"),
        ("Males,Total", "4,12"),
    ],
)
def test_what_is_plainly_something_else_is_skipped(header, figures):
    assert counts(f"Date,Grilse,Salmon,{header}\n2024-06-13,5,7,{figures}") == TWO_CLASSES


def test_an_unknown_column_is_not_dropped_for_another_species():
    assert "both 'Salmom' and 'Trout'" in refusal("Date,Salmom,Trout\n2024-06-13,5,1")


def test_columns_of_one_class_are_added_only_when_told():
    text = "Date,Grilse,A,B\n2024-06-13,5,3,4"
    assert "--duplicates add" in refusal(text, column=["A=large", "B=large"])
    assert counts(text, column=["A=large", "B=large"], duplicates="add") == TWO_CLASSES
    assert counts("Date,A,B\n2024-06-13,3,4", column=["A=large", "B=large"], duplicates="add") == "2024-06-13 large 7"
    assert counts("Date,A,B\n2024-06-13,3,4", column=["A=count", "B=count"], duplicates="add") == "2024-06-13 7"
    assert "--count-column" in refusal("Date,Catch,Catch\n2024-06-13,3,4", duplicates="add")


def test_a_species_names_its_daily_column_in_a_two_row_header():
    text = ",Chinook,,,Chum,\nDate,Daily,Cum.,Total,Daily,Cum.\n2024-06-13,5,50,50,7,70"
    assert counts(text, count_column="Chinook") == "2024-06-13 5"


def test_smolts_and_kelts_are_not_size_classes_of_the_run():
    assert '--where "Stage=Adult"' in refusal("Date,Stage,Count\n2024-06-13,Smolt,300\n2024-06-14,Adult,4")


def test_both_banks_is_a_total_and_not_a_third_site():
    text = "date,site,count\n2024-06-13,Left,30\n2024-06-13,Right,3\n2024-06-13,Both banks,33"
    assert counts(text) == "2024-06-13 Left 30; 2024-06-13 Right 3"


@pytest.mark.parametrize(("header", "figures"), [("Adults", "12"), ("Total adults", "12"), ("2SW,3SW", "4,3")])
def test_classes_that_hold_one_another_are_not_counted_twice(header, figures):
    assert counts(f"Date,Grilse,Salmon,{header}\n2024-06-13,5,7,{figures}") == TWO_CLASSES


@pytest.mark.parametrize("columns", ["1SW,MSW,2SW", "Small,Large,Adults", "Salmon,Temp,Grisle"])
def test_a_column_with_more_fish_than_those_read_is_refused(columns):
    assert f"under '{columns.split(',')[-1]}'" in refusal(f"Date,{columns}\n2024-06-13,5,7,40")


def test_a_class_given_only_to_date_is_read_beside_a_daily_one():
    text = "Date,Grilse,Large to date\n2024-06-13,5,7\n2024-06-14,1,9"
    assert counts(text) == TWO_CLASSES + "; 2024-06-14 small 1; 2024-06-14 large 2"


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("Year,Apr,May,Jnue,Jul\n2024,9,1,2,3", "Jnue"),
        ("Year,Jan-Mar,Apr,May,Jun\n2024,9,1,2,3", "Jan-Mar"),
        ("Date,2022,2023,2O24\n6/13,1,2,3", "2O24"),
        ("Year,6/13,6/14,6/15,6/l6\n2024,1,2,3,4", "6/l6"),
    ],
)
def test_a_mistyped_period_in_a_wide_table_is_refused(text, column):
    assert f'--column "{column}=ignore"' in refusal(text)
    assert counts(text, column=f"{column}=ignore")
