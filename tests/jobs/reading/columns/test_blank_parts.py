"""A sum with an unknown part is itself unknown."""

import pytest

from tests.jobs.reading.helpers import figures, following, in_every_form, refusal, warnings

A, B, C = "2024-06-13", "2024-06-14", "2024-06-15"
BANKS = {"count_column": "Left,Right", "duplicates": "add"}


@in_every_form
@pytest.mark.parametrize("blank", ["", "NA", "sonar down", "en panne"])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        (f"Date,Left,Right\n{A},10,4\n{B},12,?\n{C},9,3", BANKS),
        (f"Date,AM,PM\n{A},10,4\n{B},12,?\n{C},9,3", {}),
        (f"Date,Left,Right,Total\n{A},10,4,14\n{B},12,?,12\n{C},9,3,12", {"count_column": "Total"}),
        (f"Date,Nord,Sud,Nombre\n{A},10,4,14\n{B},12,?,12\n{C},9,3,12", {}),
        (f"Date,Bank,Count\n{A},L,10\n{A},R,4\n{B},L,12\n{B},R,?\n{C},L,9\n{C},R,3", {"duplicates": "add"}),
        (f"Date,Count\n{A} 08:00,10\n{A} 20:00,4\n{B} 08:00,12\n{B} 20:00,?\n{C} 08:00,12", {"duplicates": "add"}),
        (f"Date,Up,Down\n{A},14,0\n{B},12,?\n{C},15,3", {}),
        (f"Date,Kept,Released\n{A},14,0\n{B},12,?\n{C},9,3", {"kind": "counts"}),
    ],
)
def test_a_sum_with_a_blank_part_is_not_counted(saved_as, text, options, blank):
    data = saved_as(text.replace("?", blank))
    assert figures(data, **options) == "13 14; 14 nan; 15 12"
    if not blank:
        assert following(data, "zero", **options) == "13 14; 14 12; 15 12"


def test_the_blank_part_is_named():
    assert "line 3: 'Right' is blank" in warnings(f"Date,Left,Right\n{A},10,4\n{B},12,", **BANKS)


def test_a_remark_is_never_a_zero():
    assert figures(f"Date,Left,Right\n{A},10,\n{B},12,sonar down", blank_parts="zero", **BANKS) == "13 10; 14 nan"


def test_a_file_with_no_whole_sum_is_asked_about():
    text = f"Date,Left,Right\n{A},10,\n{B},3,"
    assert "no day's count is known" in refusal(text, **BANKS)
    assert following(text, "zero", **BANKS) == "13 10; 14 3"
    assert following(text, "unknown", **BANKS) == "13 nan; 14 nan"


def test_parts_that_are_written_by_turns_are_added_with_a_warning():
    text = f"Date,Left,Right\n{A},10,\n{B},,3"
    assert figures(text, **BANKS) == "13 10; 14 3"
    assert following(text, "unknown", **BANKS) == "13 nan; 14 nan"


def test_a_crew_that_never_writes_zero_leaves_it_blank():
    text = f"Date,Up,Down\n{A},14,\n{B},12,2"
    assert figures(text) == "13 14; 14 10"
    assert following(text, "unknown") == "13 nan; 14 10"
    halves = "Date,AM,PM\n" + "\n".join(f"2024-06-{day:02},{day},{'' if day % 3 else 2}" for day in range(1, 13))
    assert figures(halves).startswith("1 1; 2 2; 3 5")


def test_a_day_that_lacks_some_of_its_hours_is_not_counted():
    rows = [f"{day},{hour},2" for day, hours in ((A, 24), (B, 24), (C, 9)) for hour in range(hours)]
    text = "\n".join(["Date,Hour,Count", *rows])
    assert figures(text, duplicates="add") == "13 48; 14 48; 15 nan"
    assert following(text, "zero", duplicates="add") == "13 48; 14 48; 15 18"


@in_every_form
@pytest.mark.parametrize(
    ("header", "first", "second", "options"),
    [
        ("Up,Down,Net", "16,2,14", "0,0,0", {}),
        ("Montaison,Dévalaison,Bilan", "16,2,14", "0,0,0", {"count_column": "Bilan"}),
        ("Up,Down,Net", "16,-2,14", "0,0,0", {}),
        ("Males,Females,Count", "6,8,14", "0,0,0", {}),
        ("Grilse,Salmon,Total", "6,8,14", "0,0,0", {"count_column": "Total"}),
        ("Day,Night,Daily count", "6,8,14", "0,0,0", {}),
        ("Up,Down,Net", "14,0,14", "0,0,0", {}),
    ],
)
def test_a_formulas_zero_beside_blank_inputs_is_not_counted(saved_as, header, first, second, options):
    data = saved_as(f"Date,{header}\n{A},{first}\n{B},{second}\n{C},,,0")
    assert figures(data, **options) == "13 14; 14 0; 15 nan"
    assert following(data, "zero", **options) == "13 14; 14 0; 15 0"


def test_an_expansion_or_a_running_total_of_a_blank_is_not_counted():
    text = f"Date,Seen,Estimate\n{A},3,18\n{B},5,30\n{C},,0"
    assert figures(text, count_column="Estimate") == "13 18; 14 30; 15 nan"
    text = f"Date,Daily,Cumulative\n{A},3,3\n{B},5,8\n{C},,8"
    assert figures(text, count_column="Cumulative") == "13 3; 14 5; 15 nan"


def test_a_typed_figure_stands_beside_blank_inputs_and_a_true_zero_beside_other_columns():
    assert figures(f"Date,Up,Down,Net\n{A},16,2,14\n{B},,,20") == "13 14; 14 20"
    assert figures(f"Date,Count,Clipped,Temp\n{A},14,3,9\n{B},9,1,9\n{C},0,,") == "13 14; 14 9; 15 0"


def test_a_zero_beside_a_remark_that_nobody_counted_is_not_counted():
    text = f"date,count,notes\n{A},5,\n{B},0,Sonar down"
    assert figures(text) == "13 5; 14 nan"
    assert following(text, "ignore") == "13 5; 14 0"


@in_every_form
def test_a_catch_with_no_effort_has_an_unknown_effort(saved_as):
    data = saved_as(f"Date,Prises,Jours de pêche\n{A},9,0\n{B},0,0\n{C},4,10")
    assert figures(data) == "13 9 nan; 14 0 0; 15 4 10"
    assert "effort of 0" in warnings(data)


def test_effort_with_a_blank_part_is_unknown():
    assert figures(f"Date,Time,Catch,Effort\n{A},AM,9,4\n{A},PM,3,", duplicates="add") == "13 12"


@in_every_form
@pytest.mark.parametrize("code", ["-999999", "-9999", "-99", "-999.9", "-1", "99999", "-32768"])
def test_a_gauges_code_is_no_reading(saved_as, code):
    data = saved_as(f"Date,Débit\n{A},21.5\n{B},{code}\n{C},19")
    assert figures(data) == "13 Débit 21.5; 15 Débit 19"
    assert code in warnings(data)


def test_true_figures_that_look_like_codes_are_kept():
    assert figures(f"date,flow\n{A},999\n{B},1020") == "13 flow 999; 14 flow 1020"
    assert figures(f"date,temperature\n{A},-1\n{B},2") == "13 temperature -1; 14 temperature 2"
    assert figures(f"date,count\n{A},-99\n{B},-140\n{C},999") == "13 -99; 14 -140; 15 999"


def test_a_code_is_not_counted_and_not_averaged():
    assert figures(f"date,count\n{A},-999\n{B},4") == "13 nan; 14 4"
    assert figures(f"date,flow\n{A} 06:00,20\n{A} 12:00,-9999\n{A} 18:00,30") == "13 flow 25"
    assert figures(f"date,name,value\n{A},flow,20\n{B},flow,-999999") == "13 flow 20"


def test_a_total_of_banks_is_the_count_but_a_total_of_species_is_not():
    assert figures(f"Date,Left,Right,Total\n{A},10,4,14\n{B},12,,12") == "13 14; 14 nan"
    assert "--count-column" in refusal(f"Date,CK,CO,Total\n{A},10,4,14")
