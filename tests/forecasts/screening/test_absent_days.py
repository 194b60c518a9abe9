import numpy as np
import pytest

from benchmarks.accuracy.cases import read_counts
from forecasts.core.calendar import Window
from forecasts.screening.absent_days import sites_listing_only_fish
from tests.forecasts.rivers import grouped, run, sampled, typed

FENCE = run()
TRAP = sampled(FENCE, 0.02, "trap")


def found(*tables):
    return list(sites_listing_only_fish(typed(*tables), Window()))


@pytest.mark.parametrize("counts", [FENCE, TRAP, grouped(sampled(FENCE, 0.004, "trap"), "W")])
def test_a_site_is_found_once_its_zeros_are_left_out(counts):
    assert found(counts) == [] and found(counts[counts["count"] != 0]) == [counts["site"].iloc[0]]


def test_each_site_is_judged_alone():
    assert found(FENCE, TRAP[TRAP["count"] != 0]) == ["trap"]


def test_skipped_days_are_not_zeros_where_zeros_are_reported_or_the_days_are_left_blank():
    assert found(TRAP[TRAP["end"].dt.day_of_week < 5]) == []
    assert found(TRAP.assign(count=TRAP["count"].replace(0, np.nan))) == []


def test_floods_in_a_run_with_no_zeros_are_not_days_without_fish():
    large = FENCE.assign(count=FENCE["count"] + 1)
    assert found(large[~large["end"].dt.day_of_year.between(195, 200)]) == []


def test_of_the_real_runs_only_the_allier_lists_only_its_fish(shared):
    runs = {path.stem: found(read_counts(path)) for path in shared("counts").glob("*.csv")}
    assert {name: len(sites) for name, sites in runs.items() if sites} == {"allier-vichy": 2}
