"""The run timing of a census that has no earlier season: three dates, given by the user or taken from a neighbour."""

import numpy as np
from scipy.special import expit

from forecasts.core.arrays import Array
from forecasts.core.days import YEAR, day_of_year, month_day
from forecasts.core.result import UsualTiming
from forecasts.seasons.calendar import SeasonCalendar
from forecasts.seasons.table import SeasonTable

QUARTILES = (0.25, 0.5, 0.75)


def timing_of(neighbour: SeasonTable, name: str) -> UsualTiming | None:
    """The neighbour's mean quartile dates, at its census or else its longest index. None if it has no history."""
    sites = [site for site in neighbour.sites if (site.totals > 0).any()]
    if not sites:
        return None
    site = max(sites, key=lambda site: (site is neighbour.census, site.usable.sum()))
    columns = np.searchsorted(site.mean_cumulative_proportion, QUARTILES)
    return UsualTiming(tuple(month_day(neighbour.calendar.openings[-1] + column) for column in columns), name)


def cumulative_proportion(timing: UsualTiming, calendar: SeasonCalendar) -> Array:
    """The share of the run past by the end of each day: a logistic curve on each side of the half-way date."""
    first, middle, last = (day_of_year(day) for day in timing.dates)
    margin = (YEAR - calendar.width) // 2  # so that a date just outside the season stays on its own side
    days = np.arange(calendar.width) - ((middle - calendar.openings[-1] + margin) % YEAR - margin)
    quarter_days = np.where(days < 0, (middle - first) % YEAR, (last - middle) % YEAR).clip(1)
    return np.asarray(expit(np.log(3) * days / quarter_days))
