from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from forecasts.core.evidence import Evidence, Site
from forecasts.screening.low_counts import low_counts

WEEKS = [9, 28, 77, 145, 182, 223, 159, 124, 61, 30, 11, 2]


def weekly(latest, earlier=(WEEKS,) * 6):
    """Simulated seasons of weekly counts, the last of them in 2024."""
    seasons = [
        pd.DataFrame({"end": pd.date_range(f"{year}-06-07", periods=len(fish), freq="7D"), "count": fish})
        for year, fish in enumerate([*earlier, latest], 2024 - len(earlier))
    ]
    counts = pd.concat(seasons, ignore_index=True)
    return Evidence.from_counts(counts.assign(start=counts["end"] - pd.Timedelta(days=6)))


def ends(evidence):
    return [str(low.end) for low in low_counts(evidence)]


@pytest.mark.parametrize("typed", [0, 2, 18])
def test_a_zero_or_a_dropped_digit_at_the_peak_is_low(typed):
    assert ends(weekly([*WEEKS[:5], typed])) == ends(weekly([*WEEKS[:5], typed, *WEEKS[6:]])) == ["2024-07-12"]


@pytest.mark.parametrize(
    "season", [WEEKS, [fish // 20 for fish in WEEKS], [0, *WEEKS[:-1]], [*WEEKS[2:], 0, 0], [*WEEKS[:5], 70]]
)
def test_a_poor_run_a_late_one_and_an_early_one_are_not(season):
    assert not any(ends(weekly(season[:weeks])) for weeks in range(1, len(season) + 1))


@pytest.mark.parametrize("others", [2, 6])
def test_a_season_of_zeros_is_one_finding_whether_it_is_past_or_present(others):
    assert ends(weekly([0] * 12, [WEEKS] * others)) == ["2024-08-23"]
    assert ends(weekly(WEEKS[:3], [*[WEEKS] * others, [0] * 12])) == ["2023-08-23"]


def test_a_first_season_is_judged_by_its_neighbours():
    assert ends(weekly([*WEEKS[:5], 0], ())) == ["2024-07-12"]


def test_an_index_that_hardly_fished_may_catch_nothing():
    index = replace(weekly([*WEEKS[:5], 0]), sites={"the site": Site("index")})
    usual = np.full(len(index.counts), 70.0)
    assert ends(replace(index, counts=index.counts.assign(effort=usual)))
    assert not ends(replace(index, counts=index.counts.assign(effort=[*usual[:-1], 1])))
