import pytest

from forecasts.harvest.measures import Condition, recommend_measure


def weeks(chances, needed=0.75):
    last, found = None, ""
    for chance in chances:
        last = recommend_measure([Condition("Keep", True, chance, needed), Condition("Release")], last)
        found += last[0]
    return found


@pytest.mark.parametrize(
    ("chances", "expected"), [((0.74, 0.75, 0.7, 0.76, 0.65, 0.64, 0.74), "RKKKKRR"), ((0.9, 0.2, 0.9), "KRK")]
)
def test_a_measure_needs_its_chance_and_is_withdrawn_only_past_the_margin(chances, expected):
    assert weeks(chances) == expected


def test_a_measure_that_needs_little_can_still_be_withdrawn():
    assert weeks((0.1, 0.05, 0.04), needed=0.1) == "KKR"


def test_the_first_that_holds_is_recommended_and_none_where_none_does():
    two, one = Condition("Two", False, 0.9, 0.5), Condition("One", True, 0.6, 0.5)
    assert recommend_measure([two, one, Condition("Release")], "Two") == "One"
    assert recommend_measure([two], "Two") is None
