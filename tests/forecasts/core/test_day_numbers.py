import numpy as np

from forecasts.core.days import number_of, numbers_of


def test_an_array_of_days_is_numbered_as_each_day_is_in_any_century():
    starts = np.array([f"{year}-01-01" for year in (1899, 1969, 1999, 2023, 2099, 2369)], dtype="datetime64[D]")
    days = (starts[:, None] + np.arange(731)).ravel()
    assert numbers_of(days).tolist() == [number_of(day) for day in days.tolist()]
