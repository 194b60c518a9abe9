"""Totals to date as the fish added since the report before."""

import re
from datetime import date

import numpy as np
import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import CUMULATIVE
from jobs.reading.base.log import FirstCumulativeTotal, ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.vocabulary import fold
from jobs.reading.columns.series import LongTable
from jobs.reading.dates.row_dates import as_dates

# A total starts again in a new year, unless reports run on through New Year with no longer a gap than this.
NEW_YEAR_GAP_DAYS, OFF_SEASON_DAYS = 45, 180
# Counts that rise this many times and never fall look like totals to date.
SUSPECT_RISES = 10


def differenced(figures: LongTable, options: ReadOptions, report: ReadLog) -> LongTable:
    running = figures["cumulative"]
    if options.cumulative is None and not running.any():
        _check_not_cumulative(figures, report)
    if not (running.any() or figures["cumulative_effort"].any()):
        return figures
    season = _seasons(figures)
    value = np.where(running, _steps(figures["value"], season), figures["value"])
    effort = np.where(figures["cumulative_effort"], _steps(figures["effort"], season), figures["effort"])
    report.openings += _openings(figures, season, "value", running)
    report.openings += _openings(figures, season, "effort", figures["cumulative_effort"])
    fell = np.flatnonzero(running & (value < 0))
    if len(fell):
        report.warn(
            Message(
                "{place}: the cumulative total falls on {day}, which gives a count of {count:g} (falls in all: {n:,}). "
                "That is right for fish that went back down; otherwise correct it.",
                place=figures.place(fell[0]),
                day=figures.day(fell[0]),
                count=float(value[fell[0]]),
                n=len(fell),
            )
        )
    if (running & ~figures["cumulative_effort"] & ~np.isnan(effort)).any():
        report.warn(
            Message(
                "Effort was read as each row's own. If it too is a total to date, "
                'give --column "NAME=cumulative effort".'
            )
        )
    continues = running & (np.diff(season, prepend=-1) == 0) & ~np.isnan(value)
    start = np.where(continues, figures.before("end") + 1, figures["start"])
    return figures.assign(value=value, effort=np.maximum(effort, 0), start=start)


def _seasons(figures: LongTable) -> np.ndarray:
    """A number for each run of rows that share one running total."""
    gap = figures["start"] - figures.before("end")
    year = as_dates(figures["end"]).astype("datetime64[Y]")
    value = figures.frame["value"]
    restarts = value.bfill().to_numpy() < np.roll(value.ffill().to_numpy(), 1) / 2
    new_year = (year != np.roll(year, 1)) & ((gap > NEW_YEAR_GAP_DAYS) | restarts)
    return np.cumsum(~figures.follows() | new_year | ((gap > OFF_SEASON_DAYS) | (gap > NEW_YEAR_GAP_DAYS) & restarts))


def _openings(figures: LongTable, season: np.ndarray, column: str, running: np.ndarray) -> list[FirstCumulativeTotal]:
    given = np.flatnonzero(running & ~np.isnan(figures[column]))
    firsts = figures.frame.iloc[given[np.unique(season[given], return_index=True)[1]]]
    own = firsts["quantity"].astype("str")
    firsts = firsts.assign(column=own.where(own.isin(["kept", "released"]), "count") if column == "value" else column)
    return [
        FirstCumulativeTotal(int(row.line), row.site, row.size_class, date.fromordinal(row.end), row.column)
        for row in firsts.itertuples()
    ]


def _steps(totals: np.ndarray, season: np.ndarray) -> np.ndarray:
    earlier = pd.Series(totals).groupby(season).ffill().groupby(season).shift().fillna(0)
    return np.round(totals - earlier.to_numpy(), 9)


def _check_not_cumulative(figures: LongTable, report: ReadLog) -> None:
    step = figures["value"] - figures.before("value")
    in_season = figures.follows() & (figures["start"] - figures.before("end") <= NEW_YEAR_GAP_DAYS)
    rises, falls = np.count_nonzero(in_season & (step > 0)), np.count_nonzero(in_season & (step < 0))
    if not rises or falls > rises / 20:
        return
    table = figures.tables[0]
    if re.search(rf"\b({CUMULATIVE})\b", fold(f"{table.title} {table.grid.sheet or ''}")):
        raise InputError(
            Message(
                "{name} has a title that speaks of totals to date, and its figures only rise. "
                "Give --cumulative if that is what they are, or --no-cumulative.",
                name=table.grid.name,
            )
        )
    if rises >= SUSPECT_RISES:
        report.warn(Message("The figures hardly ever fall. If they are totals to date, give --cumulative."))
