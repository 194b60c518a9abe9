import pytest

from forecasts.harvest.advice import Situation, new_plans
from forecasts.harvest.outlook import Outlook
from forecasts.harvest.plan import MeasureRule, Plan
from tests.forecasts.harvest.runs import measure_for


def weeks(chances, needed=0.75):
    last, found = None, ""
    for chance in chances:
        last = measure_for(chance, last, needed, in_force=last or "Release")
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
    def recommended(*rules):
        return new_plans(Situation([Plan("rod", measures=rules, measure="Two")], [Outlook({})], 0.25))["rod"].measure

    assert recommended(MeasureRule("Two", is_open=False), MeasureRule("One"), MeasureRule("Release")) == "One"
    assert recommended(MeasureRule("Two", is_open=False)) is None
