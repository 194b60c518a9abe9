import pytest

from forecasts.core.keys import keys_of
from jobs.settings import Stock
from jobs.text.settings import LABELS, setting_name


@pytest.mark.parametrize(
    ("place", "name"),
    [
        (("targets", "large"), "Targets, large"),
        (("fisheries", "net", "targets", "large"), "Fisheries, net, Pre-season harvest target, large"),
        (("fisheries", "net", "measures", 0, "above"), "Fisheries, net, Measures, 1, Level to reach"),
        (
            ("fisheries", "net", "warm_water", "above"),
            "Fisheries, net, Warm water, Lowest temperature of the day is above",
        ),
    ],
)
def test_a_key_with_two_meanings_is_named_for_the_table_that_it_is_in(place, name):
    assert setting_name(("stocks", "river", *place)) == name


def test_every_key_of_a_stock_has_a_label_for_alerts():
    assert keys_of(Stock).keys() <= LABELS.keys()
