"""When each finished season's fish passed the main counting site: the census, or else the longest index."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from forecasts.core.arrays import Array, Ints
from forecasts.core.calendar import MonthDay, Window
from forecasts.core.days import YEAR, day_of_year, month_day
from forecasts.core.evidence import NO_CATCH, Evidence
from forecasts.core.target import meets
from forecasts.phase import RUN_PASSED
from forecasts.seasons.build import all_seasons
from forecasts.seasons.table import MOST_IMPUTED

END_OF_WEEK_33 = (8, 19)  # from a report: where the Nepisiguit's early run ends (DFO Res. Doc. 94/3)
PARTS_THE_RUN = (0.2, 0.8)  # a judgement: that day suits a river whose usual share passed is in this range


@dataclass(frozen=True, eq=False)
class Passage:
    """The cumulative run timing of each finished season, with gaps filled. The season's first day is day 0.

    sites        the ids of the site, or of the census sites that are added
    seasons      the seasons that were counted to their end, with at most a fifth of their fish estimated
    passed       the share of the season's fish past by the end of each day, with the axes (season, day)
    counted      by season, the fish as reported
    estimated    the seasons in which some fish are estimates
    report_days  the days between reports. A report's fish are spread evenly over its days
    """

    window: Window
    sites: tuple[str, ...]
    is_census: bool
    seasons: Ints
    passed: Array
    counted: dict[int, float]
    estimated: tuple[int, ...]
    report_days: int

    @classmethod
    def of(cls, evidence: Evidence, size_class: str) -> Self | None:
        """The timing of whole seasons, ignoring any period set for the stock. None if no season is well known."""
        counts_alone = replace(evidence, options=replace(evidence.options, period=None), catch_below=NO_CATCH)
        table = all_seasons(counts_alone, size_class)
        if (site := table.main_site) is None:
            return None
        imputed, window = site.imputed.sum(axis=1), table.calendar.window
        is_known = (site.totals > 0) & (imputed <= MOST_IMPUTED * site.totals)
        last_day = evidence.default_day()
        if window.contains(last_day):
            usually_past = site.mean_cumulative_proportion[_day_of_season(window, (last_day.month, last_day.day))]
            is_first = is_known.sum() == 1 and last_day < window.end(window.season_of(last_day))
            if usually_past < RUN_PASSED or is_first:  # more fish may come
                is_known &= table.years != window.season_of(last_day)
        if not is_known.any():
            return None
        seasons, is_census = table.years[is_known], site is table.census
        census_sites = (series.name for series in table.series if evidence.site(series.name).role == "census")
        return cls(
            window=window,
            sites=tuple(dict.fromkeys(census_sites)) if is_census else (site.name,),
            is_census=is_census,
            seasons=seasons,
            passed=site.fish[is_known].cumsum(axis=1) / site.totals[is_known, None],
            counted=dict(zip(seasons.tolist(), np.nansum(site.counted[is_known], axis=1).tolist(), strict=True)),
            estimated=tuple(table.years[is_known & (imputed >= 0.5)].tolist()),
            report_days=site.report_days,
        )

    def days_of(self, share: float) -> dict[int, float]:
        """By season, the first day by whose end that share had passed."""
        return self._by_season(meets(self.passed, share).argmax(axis=1))

    def shares_by(self, last_day: MonthDay) -> dict[int, float]:
        """By season, the share that had passed by the end of that day."""
        return self._by_season(self.passed[:, _day_of_season(self.window, last_day)].clip(0, 1))

    def month_day(self, day: float) -> MonthDay:
        return month_day(day_of_year(self.window.first) + round(day))

    @property
    def default_end_of_early_run(self) -> MonthDay:
        """The end of standard week 33 if that day splits the run, or else the usual half-way day."""
        low, high = PARTS_THE_RUN
        if low <= np.mean([*self.shares_by(END_OF_WEEK_33).values()]) <= high:
            return END_OF_WEEK_33
        return self.month_day(float(np.median([*self.days_of(0.5).values()])))

    def _by_season(self, figures: Array) -> dict[int, float]:
        return dict(zip(self.seasons.tolist(), figures.tolist(), strict=True))


def _day_of_season(window: Window, day: MonthDay) -> int:
    """The day's number within the season. A day after the season counts as the season's last day."""
    first, last, asked = (day_of_year(end) for end in (window.first, window.last, day))
    return min((asked - first) % YEAR, (last - first) % YEAR)
