"""Combine a covariate's readings on one day into their mean. Rain is added up instead."""

import re

import numpy as np
import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed
from jobs.reading.base.vocabulary import fold
from jobs.reading.columns.series import LongTable
from jobs.reading.dates.row_dates import as_dates
from jobs.reading.layouts.one_run import is_chosen
from jobs.reading.rows.unread import first_rows, refined, unread_columns

RAIN = re.compile(r"\b(rain\w*|pluie|precip\w*)\b")
HIGHEST, LOWEST = re.compile(r"\bmax(imum|imale?)?\b"), re.compile(r"\bmin(imum|imale?)?\b(?<!\d min)")
EXTREME = re.compile(f"{HIGHEST.pattern}|{LOWEST.pattern}")


def daily_readings(long: LongTable, options: ReadOptions, log: ReadLog) -> LongTable:
    later = long.repeats()
    if not later.any():
        return long
    days, columns = np.cumsum(~later) - 1, unread_columns(long)
    times = refined(days, *(column.cells.codes for column in columns if column.role == "time"))
    first, values = first_rows(times), long["value"]
    clashes = (np.abs(values - values[first]) > 0) & (long["line"] != long["line"][first])
    for unread in columns:
        heading = unread.column.heading
        names_a_gauge = unread.role in ("site", "place")
        differs = unread.differs(days) if names_a_gauge else unread.differs(times) & clashes
        passed = unread.role in ("time", "note", "ignore") or is_chosen(unread.table, unread.column, options)
        if differs.any() and not (passed or heading.is_detail):
            at = int(differs.argmax())
            raise InputError(
                Message(
                    "{place}: this day's readings have different values under '{column}', which holds: {known}. Choose "
                    "one value, as in {where}.",
                    place=long.place(at),
                    column=unread.column.name,
                    known=listed(filter(None, unread.cells.texts)),
                    where=unread.table.choice_of_rows(
                        unread.column, unread.cells.texts, unread.cells[first_rows(days)[at]]
                    ),
                ).coded("several_gauges")
            )
    if clashes.any() and times.max() == days.max() and options.duplicates not in ("mean", "add"):
        at = int(clashes.argmax())
        raise InputError(
            Message(
                "{place}: this day has another reading ({other}). Remove one, or use {mean}.",
                place=long.place(at),
                other=long.place(first[at]),
                mean=option("duplicates", "mean"),
            ).coded("several_readings")
        )
    by_day = pd.Series(values).groupby(times).mean().groupby(days[np.unique(times, return_index=True)[1]])
    daily = long.keep(~later)
    if by_day.size().max() > 1 or clashes.any():
        log.skip(
            Message(
                "Each day's readings were averaged, except that rain was added up, and the highest maximum and the "
                "lowest minimum were used."
            )
        )
    values, names = by_day.mean().to_numpy(), daily.frame["quantity"].astype("str")
    temperatures = [name for name in names.unique() if "temp" in fold(name) and not EXTREME.search(fold(name))]
    if (several := names.isin(temperatures).to_numpy() & (by_day.count().to_numpy() > 1)).any():
        lowest = {
            "date": as_dates(daily["end"]),
            "name": names,
            "value": by_day.min().to_numpy(),
            "line": daily["line"],
        }
        log.lowest = pd.DataFrame(lowest)[several]
    for pattern, other in ((RAIN, by_day.sum(skipna=False)), (HIGHEST, by_day.max()), (LOWEST, by_day.min())):
        named = [name for name in daily.frame["quantity"].cat.categories if pattern.search(fold(name))]
        values = np.where(daily.frame["quantity"].isin(named), other, values)
    return daily.assign(value=np.round(values, 9))
