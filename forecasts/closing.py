"""A season whose counting is over, and whose returns, spawners or eggs are in the annual table.

Those figures are then the answer, in place of a forecast. A backtest never sees them.
"""

from dataclasses import replace
from datetime import date

from forecasts.core.evidence import ALL, RESULTS, Evidence
from forecasts.core.result import Forecast
from forecasts.engine import forecast_from
from forecasts.seasons.build import SeasonTables


def forecast_or_result(evidence: Evidence, size_class: str, as_of: date, closing: date | None) -> Forecast:
    """The forecast, or the season's final result from `closing`, the day on which the season was assessed.

    The final returns are those in the annual table, or else a complete census count. With neither, they are still an
    estimate.
    """
    return _forecast_or_result(SeasonTables(evidence), size_class, as_of, closing, in_full=True)


class ManyDays:
    """`forecast_or_result` for a stock that is forecast on many days.

    It is twice as fast, because it calls `forecast_from` with `in_full=False`.
    """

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
    is_saved = any(
        season in annual.series(quantity, name, classes) for quantity in RESULTS for name in (size_class, ALL)
    )
    return replace(answer, closed=answer.closed or is_saved, is_census_run=answer.is_census_run and saved is None)
