"""However a run is written down, its forecast is the same. The counts are simulated."""

import numpy as np
import pandas as pd
import pytest

import runcast

pytestmark = pytest.mark.filterwarnings("ignore::runcast.DataWarning")


def simulated_days():
    random, shape = np.random.default_rng(3), np.exp(-0.5 * ((np.arange(90) - 40) / 14) ** 2)
    days = np.concatenate([pd.date_range(f"{year}-06-01", periods=90) for year in range(2018, 2025)])
    small, large = (random.poisson(rate * np.tile(shape, 7)) for rate in (2, 1))
    return pd.DataFrame({"date": days, "small": small, "large": large})[:-45]


DAYS = simulated_days()


def median(table, **options):
    return runcast.forecast(table, as_of="2024-07-14", season=("06-01", "08-29"), **options).to_dict()["quantiles"][
        "0.5"
    ]


def test_a_list_of_fish_is_not_filled_in_on_its_days_without_any():
    lengths = {"small": 55, "large": 75}
    fish = pd.concat(
        DAYS[["date"]].loc[DAYS.index.repeat(DAYS[size])].assign(length=cm) for size, cm in lengths.items()
    )
    assert median(fish) == median(DAYS, absent_days="zero")


def test_a_total_beside_its_sites_does_not_double_the_run():
    sites = DAYS.rename(columns={"small": "North", "large": "South"})
    with_total = sites.assign(Forks=DAYS["small"] + DAYS["large"])
    assert median(with_total.melt("date", var_name="site", value_name="count")) == median(
        sites.melt("date", var_name="site", value_name="count")
    )


def test_a_catch_kept_and_released_is_forecast_by_following_the_advice():
    catch = DAYS.rename(columns={"small": "kept", "large": "released"})
    with pytest.raises(runcast.InputError, match='kind="counts"'):
        median(catch)
    assert median(catch, kind="counts") == median(DAYS[["date"]].assign(count=DAYS["small"] + DAYS["large"]))
