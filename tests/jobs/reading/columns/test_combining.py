"""Counts that a table gives in two columns."""

import pytest

from jobs.reading import ReadOptions, read
from tests.jobs.reading.helpers import counts, reading, refusal, warnings

CAMP = "Week ending,Rod days,Grilse kept,Grilse released\n2024-06-15,40,5,2"


def test_kept_and_released_beside_effort_need_a_kind():
    assert "use --kind counts." in refusal(CAMP) and "use --kind removals." in refusal(CAMP)
    assert reading(CAMP, kind="removals").rows[["kept", "released"]].to_numpy().tolist() == [[5, 2]]
    assert counts(CAMP, kind="counts") == "2024-06-09..2024-06-15 small 7"
    assert reading(CAMP, kind="counts").rows["effort"].tolist() == [40]


@pytest.mark.parametrize(
    ("text", "given", "kind"),
    [
        (CAMP, None, "counts"),
        ("date,kept\n2024-06-15,5", None, "counts"),
        (CAMP, "removals", "removals"),
        ("year,returns\n2024,5", None, "annual"),
        ("date,flow\n2024-06-15,5", None, "covariates"),
    ],
)
def test_preferring_counts_settles_only_tables_of_fish_kept_or_released(text, given, kind):
    assert read(text.encode(), "f", ReadOptions(kind=given), prefer="counts").kind == kind


@pytest.mark.parametrize(
    ("header", "figures"),
    [
        ("Grilse kept,Grilse released,Salmon released", "3,2,7"),
        ("Grilse kept,Grilse released,Salmon kept,Salmon released,Total kept,Total released", "3,2,1,6,4,8"),
        ("Grilse,Salmon released", "5,7"),
        ("Grilse,Salmon,Grilse released,Released", "5,7,2,9"),
        ("Grilse kept,Salmon released,Trout,Trout kept", "5,7,30,4"),
        ("Madeleineaux gardés,Madeleineaux remis à l'eau,Grands saumons graciés", "3,2,7"),
        ("Grilse up,Grilse down,Salmon up,Salmon down", "6,1,9,2"),
    ],
)
def test_each_class_is_made_up_from_its_own_columns(header, figures):
    assert counts(f"Date,{header}\n2024-06-13,{figures}", kind="counts") == "2024-06-13 small 5; 2024-06-13 large 7"


def test_released_fish_of_no_class_are_not_dropped_from_a_catch():
    assert "'Released'" in refusal("Date,Grilse kept,Salmon kept,Released\n2024-06-13,5,1,9", kind="counts")


def test_a_bycatch_is_not_taken_for_the_count():
    assert reading("Date,Grilse kept,Trout\n2024-06-13,5,30").kind == "removals"
    assert "--count-column" in refusal("Date,Kept,Released,Trout\n2024-06-13,5,2,30")


def test_a_blank_half_of_a_catch_is_flagged_and_two_blanks_are_not_counted():
    text = "date,kept,released\n2024-06-13,,2\n2024-06-14,,"
    assert counts(text, kind="counts") == "2024-06-13 2; 2024-06-14 nan"
    assert "line 2: 'kept' is blank" in warnings(text, kind="counts")


def test_a_column_of_net_counts_is_taken():
    result = reading("Date,Up,Down,Net\n2024-06-13,5,1,3")
    assert (result.rows["count"].tolist(), result.warnings) == ([3], ())


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Date,Upstream,Downstream\n2024-06-13,5,1", {}),
        ("Date,Upstream count,Downstream count\n2024-06-13,5,-1", {}),
        ("Date;Montaison;Dévalaison\n2024-06-13;5;1", {}),
        ("Date,Up,Down\n2024-06-13,5,1", {"count_column": "Up,Down", "duplicates": "add"}),
        ("Date,Coho up,Coho down,Chum up,Chum down\n2024-06-13,5,1,9,2", {"count_column": "Coho"}),
        ("date,direction,count\n2024-06-13,up,5\n2024-06-13,down,1",
         {"where": ["direction=up", "direction=down"], "duplicates": "add"}),
    ],
)  # fmt: skip
def test_fish_going_down_are_taken_away_with_a_warning(text, options):
    assert counts(text, **options) == "2024-06-13 4"
    assert warnings(text, **options)


def test_one_direction_can_be_read_alone_and_two_traps_are_not_directions():
    assert counts("Date,Up,Down,Net\n2024-06-13,5,1,4", count_column="Up") == "2024-06-13 5"
    assert "--count-column" in refusal("Date,Upstream trap,Downstream trap\n2024-06-13,5,1")
