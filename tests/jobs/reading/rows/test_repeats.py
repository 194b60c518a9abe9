"""Rows of one day are added or dropped only when every column that tells them apart is accounted for."""

import pytest

from tests.jobs.reading.helpers import figures, following, in_every_form, refusal, warnings

A, B, C = "2024-06-13", "2024-06-14", "2024-06-15"


@in_every_form
@pytest.mark.parametrize(
    ("header", "up", "down"),
    [
        ("Dir", "Up", "Down"),
        ("Direction", "U", "D"),
        ("Sens", "Montaison", "Dévalaison"),
        ("Passage", "amont", "aval"),
        ("Heading", "upstream", "downstream"),
        ("Mvt", "U/S", "D/S"),
        ("Dir.", "+", "-"),
        ("direction", "1", "-1"),
        ("Comments", "going up", "going down"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"duplicates": "add"}])
def test_directions_are_netted_under_any_header(saved_as, header, up, down, options):
    text = f"Date,{header},Count\n{A},{up},9\n{A},{down},2\n{B},{up},4\n{C},{down},3"
    assert figures(saved_as(text), **options) == "13 7; 14 4; 15 -3"


def test_a_direction_that_is_not_understood_is_never_added():
    text = f"Date,Direction,Count\n{A},N,9\n{A},S,2"
    assert "'N' under 'Direction' means up or down" in refusal(text, duplicates="add")
    assert figures(text, where="Direction=N") == "13 9"


def test_a_row_of_the_net_is_not_added_to_its_directions():
    assert figures(f"Date,Dir,Count\n{A},Up,9\n{A},Down,2\n{A},Net,7\n{B},Up,5\n{B},Down,1\n{B},Net,4") == "13 7; 14 4"


def test_up_and_down_may_be_said_of_the_river():
    assert figures(f"Date,Water,Count\n{A},up,9\n{B},down,2") == "13 9; 14 2"
    text = f"Date,Change,Count\n{A},up,9\n{B},down,2"
    assert following(text, "=ignore") == "13 9; 14 2"
    assert following(text, "=direction") == "13 9; 14 -2"


def test_a_fence_where_every_fish_goes_down_counts_them():
    assert figures(f"Date,Direction,Count\n{A},Down,9\n{B},Down,2") == "13 9; 14 2"


@in_every_form
@pytest.mark.parametrize(
    ("header", "run", "other"),
    [
        ("Spp", "Chinook", "Coho"),
        ("Sp.", "AS", "BT"),
        ("Fish", "Atlantic salmon", "Brook trout"),
        ("Poisson", "Saumon", "Truite de mer"),
        ("Type", "Salmo salar", "Salvelinus fontinalis"),
        ("Code", "CK", "CO"),
        ("SpeciesID", "410", "420"),
        ("Kind", "Adult", "Smolt"),
    ],
)
def test_two_species_are_never_one_run_even_on_different_days(saved_as, header, run, other):
    data = saved_as(f"Date,{header},Count\n{A},{run},10\n{B},{other},3\n{C},{run},8")
    assert header in refusal(data, duplicates="add")
    assert "duplicates" not in refusal(data)
    assert following(data, "--where") == "13 10; 15 8"


@pytest.mark.parametrize(
    ("header", "cells"),
    [("Other species", ("trout", "eel")), ("Weather", ("sun", "rain")), ("Notes", ("2 trout", "pink sky")),
     ("Obs", ("CO", "JM")), ("Run", ("Sp", "Su"))],
)  # fmt: skip
def test_words_beside_one_row_a_day_are_no_reason_to_refuse(header, cells):
    assert figures(f"Date,{header},Count\n{A},{cells[0]},10\n{B},{cells[1]},3") == "13 10; 14 3"


@in_every_form
@pytest.mark.parametrize("header", ["Watershed", "Bassin", "System", "Lot"])
@pytest.mark.parametrize("second", [3, 10])
def test_an_unknown_column_is_asked_about_and_each_answer_is_right(saved_as, header, second):
    data = saved_as(f"Date,{header},Count\n{A},Exploits,10\n{A},Gander,{second}")
    assert f"under '{header}'" in refusal(data)
    assert refusal(data) == warnings(data, duplicates="add") == refusal(data, duplicates="once")
    assert following(data, "--where") == "13 10"
    assert following(data, "=site") == f"13 Exploits 10; 13 Gander {second}"
    assert following(data, "=part") == f"13 {10 + second}"


def test_an_unknown_column_is_asked_about_though_the_hours_differ_too():
    assert "'Stream code'" in warnings(
        f"Date,Time,Stream code,Count\n{A},08:00,EX,10\n{A},09:00,GA,3", duplicates="add"
    )
    assert "'Group'" in warnings(f"Date,Group,Count\n{A},410,10\n{A},420,3", duplicates="add")


@pytest.mark.parametrize("days", [(A, A), (A, B)])
def test_one_site_name_on_two_rivers_is_not_one_site(days):
    text = f"Date,River,Site,Count\n{days[0]},Exploits,Fence,10\n{days[1]},Gander,Fence,3\n{A},Exploits,Trap,1"
    assert "River" in refusal(text, duplicates="add")
    assert following(text, "--where") == "13 Fence 10; 13 Trap 1"


@in_every_form
@pytest.mark.parametrize("second", [5, 7])
@pytest.mark.parametrize(("header", "cells"), [("Notes", ("first", "second")), ("Observer", ("JM", "AL"))])
def test_rows_that_only_a_remark_tells_apart_are_asked_about(saved_as, header, cells, second):
    data = saved_as(f"Date,Count,{header}\n{A},5,{cells[0]}\n{A},{second},{cells[1]}")
    assert f"only under '{header}'" in (warnings if second == 5 else refusal)(data)
    assert f"only under '{header}'" in warnings(data, duplicates="add")
    assert figures(data, duplicates="add") == f"13 {5 + second}"
    assert second != 5 or figures(data) == "13 5"
    assert following(data, "=part") == f"13 {5 + second}"


def test_two_observers_of_the_same_fish_can_be_averaged():
    assert figures(f"Date,Count,Observer\n{A},5,JM\n{A},7,AL", duplicates="mean") == "13 6"


@pytest.mark.parametrize("remark", ["went downstream", "kelts", "corrected count", "2 trout", "recomptage"])
def test_a_remark_that_casts_doubt_on_a_row_is_warned_of(remark):
    assert remark in warnings(f"Date,Time,Count,Notes\n{A},08:00,5,\n{A},09:00,2,{remark}", duplicates="add")


@in_every_form
@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Time,Notes,Weather", "08:00,,sun", "17:00,otter seen,rain"),
        ("Heure", "8h", "17h"),
        ("When", "AM", "PM"),
        ("Hour,Temp", "8,11.5", "17,13"),
        ("Sex", "M", "F"),
        ("Bank", "Left", "Right"),
        ("Set", "1", "2"),
    ],
)
def test_parts_of_a_day_or_a_run_are_added_when_told(saved_as, header, first, second):
    assert following(saved_as(f"Date,{header},Count\n{A},{first},5\n{A},{second},7"), "add") == "13 12"


def test_wild_and_hatchery_rows_are_added_unasked_unless_a_label_could_hold_both():
    assert figures(f"Date,Source,Count\n{A},Wild,5\n{A},Hatchery,7") == "13 12"
    assert "--duplicates add" in refusal(f"Date,Origin,Count\n{A},Wild,5\n{A},Hatchery,7\n{A},Unknown,2")


def test_equal_rows_of_a_few_fish_are_asked_about():
    text = f"Date,Size,Count\n{A},small,2\n{A},small,2\n{B},small,3"
    assert following(text, "add") == "13 small 4; 14 small 3"
    assert following(text, "once") == "13 small 2; 14 small 3"


def test_a_copied_row_is_read_once_with_a_warning_until_that_is_confirmed():
    text = f"Date,Count\n{A},25\n{B},31\n{B},31"
    assert figures(text) == following(text, "once") == "13 25; 14 31"
    assert following(text, "add") == "13 25; 14 62"
    assert not warnings(text, duplicates="once")


def test_a_copied_hour_is_not_added_unawares():
    text = f"Date,Time,Count\n{A},08:00,5\n{A},09:00,7\n{A},09:00,7"
    assert following(text, "once") == "13 12"
    assert "line 4: this row repeats" in warnings(text, duplicates="add")


def test_running_totals_of_one_day_are_never_added():
    assert figures(f"Date,Time,Cumulative\n{A},08:00,5\n{A},17:00,12\n{B},17:00,20") == "13 12; 14 8"
    text = f"Date,Cumulative\n{A},5\n{A},12"
    assert "duplicates" not in refusal(text) == refusal(text, duplicates="add")


def test_two_figures_for_one_year_are_not_advised_to_be_added():
    assert "duplicates" not in refusal("year,returns\n2023,400\n2023,410")
    assert following("year,river,returns\n2023,Exploits,400\n2023,Gander,90", "--where") == "2023 returns 400"


def test_effort_beside_both_directions_is_counted_once():
    assert figures(f"Date,Dir,Count,Effort\n{A},Up,9,2\n{A},Down,2,2") == "13 7 2"


def test_anglers_add_up_with_their_effort():
    assert figures(f"Date,Angler,Catch,Rod days\n{A},JM,2,1\n{A},AL,0,1\n{A},PB,2,1") == "13 4 3"


@pytest.mark.parametrize(("up", "down"), [("In", "Out"), ("M", "D"), ("+", "-"), ("1", "-1")])
def test_what_may_be_directions_is_asked_about(up, down):
    assert (
        following(f"Date,Time,Way,Count\n{A},08:00,{up},3\n{A},09:00,{down},1", "=direction", duplicates="add")
        == "13 2"
    )


def test_numbered_codes_are_asked_about_but_other_counts_are_not():
    text = f"Date,Time,Taxa,Count\n{A},08:00,410,3\n{A},09:00,420,1\n{A},10:00,410,1"
    assert following(text, "--where", duplicates="add") == "13 4"
    assert figures(f"Date,Time,Minutes,Other,Count\n{A},08:00,10,0,3\n{A},09:00,20,2,1", duplicates="add") == "13 4"


def test_rivers_under_an_unknown_header_are_not_one_run_even_on_different_days():
    assert following(f"Date,System,Count\n{A},Exploits River,3\n{B},Gander River,4", "--where") == "13 3"
