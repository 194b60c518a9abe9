"""A season whose counting is over, and whose returns, spawners or eggs are in the annual table.

Those figures are then the answer, in place of a forecast. A backtest never sees them.
"""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from forecasts.core.calendar import Window
from forecasts.core.evidence import ALL, RESULTS, Evidence, count_arrays
from forecasts.core.result import Forecast
from forecasts.engine import forecast_from
from forecasts.seasons.build import SeasonTables

# Judgements.
RUN_PASSED = 0.98  # a run has ended once this share of it has usually been counted
RECENT_SEASONS = 5  # those that show when that is
QUIET = timedelta(14)  # counting is over once nothing has come for this long since


def closing_day(evidence: Evidence, window: Window, season: int, today: date | None = None) -> date | None:
    """The day from which the season's saved figures are its answer. None if it has none.

    That is the day of its last count, if the run had ended by then and `today` shows that no more are coming.
    Otherwise it is a fortnight after the run's usual end, and never later than the season's last day.
    """
    annual = evidence.annual
    saved = (annual["year"].to_numpy() == season) & (annual["value"].to_numpy() >= 0)
    if evidence.options.period or not (saved.any() and annual["quantity"][saved].isin(RESULTS).any()):
        return None
    start, end = window.start(season), window.end(season)
    last, run_end = evidence.last_day(min(end, today or end)), _usual_end(evidence, window, season)
    if last is None or last < start:
        return end
    quiet_day = min(end, max(last, run_end) + QUIET)
    return last if last >= run_end and (today is None or today >= quiet_day) else quiet_day


def _usual_end(evidence: Evidence, window: Window, season: int) -> date:
    _, ends, fish, _ = count_arrays(evidence.counts)
    days = []
    for year in range(season - RECENT_SEASONS, season):
        start = np.datetime64(window.start(year))
        if (own := (ends >= start) & (ends <= np.datetime64(window.end(year))) & (fish > 0)).any():
            to_date = np.bincount((ends[own] - start).astype(int), fish[own]).cumsum()
            days.append(np.searchsorted(to_date, RUN_PASSED * to_date[-1]))
    return window.start(season) + timedelta(int(np.median(days))) if days else window.end(season)


def forecast_or_result(evidence: Evidence, size_class: str, as_of: date, closing: date | None) -> Forecast:
    """The forecast; or from the `closing_day`, the season as it closed.

    Its returns are then those saved, or else a complete census. With neither they are still an estimate.
    """
    return _forecast_or_result(SeasonTables(evidence), size_class, as_of, closing, in_full=True)


class ManyDays:
    """The same, for a stock that is forecast on many days. It is twice as quick, as it is not `in_full`."""

    def __init__(self, evidence: Evidence) -> None:
        self._tables = SeasonTables(evidence)

    def forecast_or_result(self, size_class: str, as_of: date, closing: date | None) -> Forecast:
        return _forecast_or_result(self._tables, size_class, as_of, closing, in_full=False)


def _forecast_or_result(
    tables: SeasonTables, size_class: str, as_of: date, closing: date | None, in_full: bool
) -> Forecast:
    evidence, table = tables.evidence, tables.on(size_class, as_of)
    if closing is None or (as_of < closing and table.final_returns is None):
        return forecast_from(evidence, table, in_full)
    annual, season = tables.annual, table.season
    classes = {*tables.spans.class_names, *annual.classes()} - {ALL}
    final = saved = annual.series("returns", ALL if classes == {size_class} else size_class, classes).get(season)
    if final is None:
        final = tables.on(size_class, max(as_of, table.calendar.window.end(season))).final_returns
    error_sd = table.assessment_sd if saved is None else annual.whole_sd("returns", size_class, season)
    answer = forecast_from(evidence, replace(table, final_returns=final, assessment_sd=error_sd), in_full)
    is_saved = any(season in annual.series(one, name, classes) for one in RESULTS for name in (size_class, ALL))
    return replace(answer, closed=answer.closed or is_saved, is_census_run=answer.is_census_run and saved is None)
