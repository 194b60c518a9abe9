"""Turn totals to date into the fish added since the previous report."""

import re
from datetime import date

import numpy as np
import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import CUMULATIVE
from jobs.reading.base.doubts import option
from jobs.reading.base.log import FirstCumulativeTotal, ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.vocabulary import fold
from jobs.reading.columns.series import LongTable
from jobs.reading.dates.row_dates import as_dates

# A running total restarts in a new year, unless reports continue through New Year with no gap longer than this.
NEW_YEAR_GAP_DAYS, OFF_SEASON_DAYS = 45, 180  # judgements
# Counts that rise this many times and never fall look like totals to date.
SUSPECT_RISES = 10  # a judgement
FIRST_TOTAL_DAYS = 7  # a judgement: a season's first total covers up to this many blank days just before it


def differenced(long: LongTable, options: ReadOptions, log: ReadLog) -> LongTable:
    running = long["cumulative"]
    if options.cumulative is None and not (running.any() or long.fish_list):
        _check_not_cumulative(long, log)
    if not (running.any() or long["cumulative_effort"].any()):
        return long
    long = _without_covered_blanks(long)
    running, season = long["cumulative"], _seasons(long)
    value = np.where(running, _steps(long["value"], season), long["value"])
    effort = np.where(long["cumulative_effort"], _steps(long["effort"], season), long["effort"])
    log.first_totals += _first_totals(long, season, "value", running)
    log.first_totals += _first_totals(long, season, "effort", long["cumulative_effort"])
    fell = np.flatnonzero(running & (value < 0))
    if len(fell):
        log.warn(
            Message(
                "{place}: the cumulative total falls on {day}, which gives a count of {count:g}. It falls {n:,} "
                "{n:time|times} in this file. That is right if fish went back downstream. Otherwise, correct the "
                "total.",
                place=long.place(fell[0]),
                day=long.day(fell[0]),
                count=float(value[fell[0]]),
                n=len(fell),
            ).coded("total_falls", "grave")
        )
    if (running & ~long["cumulative_effort"] & ~np.isnan(effort)).any():
        log.warn(
            Message(
                "Effort was read as the effort for each row alone. If it is also a total to date, use "
                "{as_cumulative_effort}.",
                as_cumulative_effort=option("column", "NAME=cumulative effort", among=()),
            ).coded("effort_not_cumulative")
        )
    continues = running & (np.diff(season, prepend=-1) == 0) & ~np.isnan(value)
    start = np.where(continues, long.before("end") + 1, long["start"])
    return long.assign(value=value, effort=np.maximum(effort, 0), start=start)


def _without_covered_blanks(long: LongTable) -> LongTable:
    """Drop the days whose total is blank. Their fish are in the next total, so they are not gaps to be estimated."""
    season, blank = _seasons(long), np.isnan(long["value"])
    days = pd.Series(long["end"]).mask(blank).groupby(season)
    next_total, is_first = days.bfill().to_numpy(), days.ffill().isna().to_numpy()
    covered = long["cumulative"] & blank & (next_total - long["start"] <= np.where(is_first, FIRST_TOTAL_DAYS, np.inf))
    start = pd.Series(long["start"]).groupby(np.cumsum(~np.roll(covered, 1))).transform("min").to_numpy()
    return long.assign(start=start).keep(~covered) if covered.any() else long


def _seasons(long: LongTable) -> np.ndarray:
    """Number each stretch of rows that share one running total."""
    gap = long["start"] - long.before("end")
    year = as_dates(long["end"]).astype("datetime64[Y]")
    value = long.frame["value"]
    restarts = value.bfill().to_numpy() < np.roll(value.ffill().to_numpy(), 1) / 2
    new_year = (year != np.roll(year, 1)) & ((gap > NEW_YEAR_GAP_DAYS) | restarts)
    return np.cumsum(~long.follows() | new_year | ((gap > OFF_SEASON_DAYS) | (gap > NEW_YEAR_GAP_DAYS) & restarts))


def _first_totals(long: LongTable, season: np.ndarray, column: str, running: np.ndarray) -> list[FirstCumulativeTotal]:
    given = np.flatnonzero(running & ~np.isnan(long[column]))
    firsts = long.frame.iloc[given[np.unique(season[given], return_index=True)[1]]]
    quantities = firsts["quantity"].astype("str")
    firsts = firsts.assign(
        column=quantities.where(quantities.isin(["kept", "released"]), "count") if column == "value" else column
    )
    return [
        FirstCumulativeTotal(int(row.line), row.site, row.size_class, date.fromordinal(row.end), row.column)
        for row in firsts.itertuples()
    ]


def _steps(totals: np.ndarray, season: np.ndarray) -> np.ndarray:
    earlier = pd.Series(totals).groupby(season).ffill().groupby(season).shift().fillna(0)
    return np.round(totals - earlier.to_numpy(), 9)


def _check_not_cumulative(long: LongTable, log: ReadLog) -> None:
    step = long["value"] - long.before("value")
    in_season = long.follows() & (long["start"] - long.before("end") <= NEW_YEAR_GAP_DAYS)
    rises, falls = np.count_nonzero(in_season & (step > 0)), np.count_nonzero(in_season & (step < 0))
    if not rises or falls > rises / 20:
        return
    table = long.tables[0]
    if re.search(rf"\b({CUMULATIVE})\b", fold(f"{table.title} {table.sheet.tab or ''}")):
        raise InputError(
            Message(
                "The title of {name} mentions totals to date, and its figures seldom or never fall. Use {cumulative} "
                "if they are totals to date, or {not_cumulative} if they are not.",
                name=table.sheet.name,
                cumulative=option("cumulative", "true"),
                not_cumulative=option("cumulative", "false"),
            ).coded("cumulative_or_not")
        )
    if rises >= SUSPECT_RISES:
        log.warn(
            Message(
                "The figures hardly ever fall. If they are totals to date, use {cumulative}.",
                cumulative=option("cumulative", "true"),
            ).coded("may_be_cumulative", "grave")
        )
