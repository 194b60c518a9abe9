"""Invented trap logs, angling logs, and exports of counters and sonars."""

import pytest

from tests.jobs.reading.helpers import figures, following, in_every_form, reading, refusal, warnings

A, B = "2024-06-13", "2024-06-14"
SIZED = "13 small 2; 13 large 1; 14 small 0; 14 large 1"

LISTS = {
    "trap log": f"Date,Tag,FL,Sex,Scale sample,Lice\n{A},101,55,M,Y,0\n{A},102,62.9,F,N,none\n"
    f"{A},103,63,F,Y,3\n{B},104,80,M,N,0",
    "millimetres": f"Date,Fish #,Length,Origin\n{A},1,550,Wild\n{A},2,600,Wild\n{A},3,710,Hatchery\n{B},4,800,Wild",
    "inches": f"Date,Fork length (in)\n{A},21\n{A},24\n{A},25\n{B},31",
    "French": f"Date;Heure;Espèce;Taille (cm);Poids (kg);Sexe\n{A};8h10;Saumon;55,5;1,8;M\n{A};9h;Saumon;58;2;F\n"
    f"{A};9h;Saumon;77;4,5;F\n{B};7h30;Saumon;81;5,2;M",
    "units in the cells": f"Date,Length\n{A},21 in\n{A},24 in\n{A},25 in\n{B},31 in",
    "a total below": f"Date,Sex,Length\n{A},M,55\n{A},M,60\n{A},F,70\n{B},F,80\nTotal,,265",
    "sea ages too": f"Date,Sea age,FL\n{A},1,55\n{A},1,60\n{A},2,70\n{B},2,80",
    "classes": f"Date,Size\n{A},grilse\n{A},grilse\n{A},salmon\n{B},salmon",
    "counts of one": f"Date,Species,Size,Count\n{A},Salmon,small,1\n{A},Salmon,small,1\n"
    f"{A},Salmon,large,1\n{B},Salmon,large,1",
    "a tick in a column": f"Date,Grilse,Salmon\n{A},1,\n{A},1,\n{A},,1\n{B},,1",
    "counter": f"Timestamp,Dir,Length (cm),Signal\n{A} 01:10,Up,55,80\n{A} 02:00,Up,57,77\n{A} 02:30,Up,58,91\n"
    f"{A} 03:00,Down,56,60\n{A} 09:00,Up,70,99\n{B} 04:00,Up,90,120",
    "sonar": f"File,Total,Frame#,Dir,R (m),Theta,L(cm),Time,Date,Q,N\n1,1,220,Up,4.2,1.5,55.1,01:10,{A},5,2\n"
    f"1,2,901,Up,6.1,-3,71.0,01:40,{A},3,1\n2,1,77,Up,3.3,0.2,88.2,05:00,{B},5,1",
    "date written once": f"Date,Length (m),Sex\n{A},0.55,M\n,0.6,M\n,0.7,F\n{B},0.8,F\nMean,0.66,",
    "some classed by eye": f"Date,Size,Length\n{A},small,\n{A},,55\n{A},,70\n{B},large,",
}  # fmt: skip


@in_every_form
@pytest.mark.parametrize("name", LISTS)
def test_each_list_gives_its_fish_by_day_and_size(saved_as, name):
    assert figures(saved_as(LISTS[name])) == SIZED


@in_every_form
@pytest.mark.parametrize(
    "text",
    [
        f"Date,Time,Direction\n{A},08:00,Up\n{A},08:10,Up\n{A},09:00,Down\n{B},07:00,Up",
        f"Date,Time,Dir,Count\n{A},08:00,Up,1\n{A},08:10,Up,1\n{A},09:00,Down,1\n{B},07:00,Up,1",
        f"Date,PIT tag\n{A},3DD.0077\n{B},3DD.0078",
    ],
)
def test_lists_without_sizes(saved_as, text):
    assert figures(saved_as(text)) == "13 1; 14 1"


def test_bare_times_are_fish_when_the_user_says_so():
    assert figures(f"Date,Time\n{A},08:00\n{A},09:00", each_row="fish") == "13 2"


def test_another_length_can_divide_the_classes():
    assert figures(LISTS["inches"], large_cm="60").startswith("13 small 1; 13 large 2")


def test_an_unmeasured_fish_is_still_a_fish():
    text = f"Date,Sex,Length\n{A},M,55\n{A},F,"
    assert figures(text) == "13 small 1; 13 large 0; 13 unsized 1"
    assert figures(text, size_class="small") == "13 small 2; 13 large 0"


def test_a_length_in_doubt_is_not_guessed():
    text = f"Date,Length\n{A},22\n{A},28"
    assert "unit of 'Length'" in refusal(text)
    assert figures(text, column="Length=length (in)") == "13 small 1; 13 large 1"
    assert "line 3: '580'" in refusal(f"Date,Length\n{A},55\n{A},580\n{A},61")


def test_a_row_may_say_that_there_were_no_fish_or_no_count():
    text = f"Date,Sex,Length,Notes\n{A},M,55,\n{B},,,no fish\n2024-06-15,,,trap closed\n2024-06-16,,,"
    assert figures(text).endswith("14 large 0; 15 small nan; 15 large nan; 16 small 0; 16 large 0")


def test_other_species_in_a_list_are_not_counted():
    text = f"Date,Sp,FL\n{A},BT,31\n{A},Salmon,55\n{B},Salmon,70"
    assert following(text, "--where") == "13 small 1; 13 large 0; 14 small 0; 14 large 1"
    assert "'Grp'" in refusal(f"Date,Grp,FL\n{A},x,31\n{B},y,70")


def test_a_fish_caught_again_is_counted_once():
    text = f"Date,Tag,Sex\n{A},101,M\n{A},102,F\n{B},101,M\n2025-06-15,101,M"
    assert figures(text) == "13 2; 14 0; 15 1"
    assert following(text, "ignore") == "13 2; 14 1; 15 1"
    assert following(f"Date,Sex,Recap\n{A},M,N\n{A},F,Y\n{A},F,N", "--where") == "13 2"


def test_whole_numbers_in_a_list_may_be_counts():
    text = f"Date,Seen,Length\n{A},5,55\n{B},7,58"
    assert following(text, "--count-column") == "13 5; 14 7"
    assert following(text, "--each-row") == "13 small 1; 13 large 0; 14 small 1; 14 large 0"


@pytest.mark.parametrize(
    "text",
    [f"Date,Count,Length\n{A},5,55\n{B},7,58", f"Date,Species,Qty\n{A},Coho,5\n{B},Coho,7",
     f"Date,Sex,N\n{A},M,5\n{B},M,7"],
)  # fmt: skip
def test_a_column_of_counts_is_still_believed(text):
    assert figures(text) == "13 5; 14 7"


def test_a_table_of_days_with_no_figures_is_no_list():
    assert "no column of figures" in refusal(f"Date,Species,Weather\n{A},Salmon,sun\n{B},Salmon,rain")


@in_every_form
@pytest.mark.parametrize(
    ("header", "kept", "released"),
    [("Kept/Released", "K", "R"), ("Fate", "Killed", "Returned"), ("Released?", "No", "Yes"), ("Kept", "x", ""),
     ("Résultat", "Gardé", "Remis à l'eau")],
)  # fmt: skip
def test_an_angling_log_is_removals_or_a_catch(saved_as, header, kept, released):
    data = saved_as(
        f"Date,Angler,Pool,Fly,Weight (lb),{header}\n{A},JM,Home,Bomber,4,{kept}\n"
        f"{A},AL,Forks,Cosseboom,12,{released}\n"
        f"{A},AL,Forks,Bomber,5,{released}"
    )
    assert (reading(data).kind, figures(data)) == ("removals", "13 1 2")
    assert figures(data, kind="counts") == "13 3"


def test_an_anglers_effort_is_counted_once_however_many_fish():
    text = f"Date,Angler,Rod days,Size\n{A},JM,1,small\n{A},JM,1,large\n{A},AL,1,small\n{A},PB,0.5,no fish"
    assert figures(text) == "13 small 2 2.5; 13 large 1 2.5"


def test_fish_released_from_a_trap_are_its_count():
    assert figures(f"Date,Sex,Disposition\n{A},M,Released\n{A},F,Broodstock") == "13 2"
    text = f"Date,Sex,Disposition\n{A},M,Released\n{A},F,Killed"
    assert following(text, "counts") == "13 2"
    assert following(text, "removals") == "13 1 1"


def test_an_export_pasted_twice_is_noticed():
    text = f"Date,Time,Length\n{A},08:00,55\n{A},08:00,55"
    assert "--duplicates once" in warnings(text)
    assert following(text, "once") == "13 small 1; 13 large 0"
