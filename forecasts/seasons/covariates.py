"""Users' own predictors, such as flow or water temperature."""

import numpy as np
import pandas as pd

from forecasts.core.arrays import Array
from forecasts.core.days import YEAR, number_of, numbers_of
from forecasts.seasons.calendar import SeasonCalendar

RECENT_DAYS = 14  # a judgement: the days over which readings are averaged
OVERDUE = 1.5  # a judgement: a reading is too old after this many of its usual intervals, or `RECENT_DAYS` if more
EXTREMES = ("min ", "max ")  # before a covariate's name: its lowest or highest value of each day


class Covariates:
    """Each covariate's readings in order of date. Daily extremes are left out where there is a mean."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.readings = {}
        if len(table):
            extremes = [f"{prefix}{name}" for name in table["name"].unique() for prefix in EXTREMES]
            table = table[~table["name"].isin(extremes)]
            for name, rows in table.dropna().sort_values("date", kind="stable").groupby("name"):
                days = rows["date"].to_numpy().astype("datetime64[D]")
                self.readings[name] = days, numbers_of(days), rows["value"].to_numpy(float)

    def on(self, calendar: SeasonCalendar) -> dict[str, Array]:
        """Each covariate's mean over the last two weeks, by season and day, or NaN where there is no reading.

        A covariate that is measured less often, such as a yearly ocean index, keeps its value until the next reading is
        overdue.
        """
        readings, when = {}, calendar.numbers
        when[-1] = when[-1].clip(max=number_of(calendar.as_of))
        for name, (days, numbers, values) in self.readings.items():
            stop = np.searchsorted(numbers, when, "right")
            stop[-1] = stop[-1].clip(max=np.searchsorted(days, np.datetime64(calendar.as_of), "right"))
            start = np.minimum(np.searchsorted(numbers, when - RECENT_DAYS, "right"), stop - 1).clip(0)
            running = np.r_[0, values.cumsum()]
            intervals = np.diff(np.unique(numbers[: stop[-1].max()]))
            lasts = np.clip(OVERDUE * np.median(intervals), RECENT_DAYS, YEAR) if len(intervals) else RECENT_DAYS
            fresh = (stop > 0) & (when - numbers[stop - 1] < lasts)
            readings[name] = np.where(fresh, (running[stop] - running[start]) / (stop - start).clip(1), np.nan)
        return readings
