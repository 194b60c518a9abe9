"""The effort that goes with a column of counts, in rod days."""

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.table import Column, Table
from jobs.reading.base.units import HOURS
from jobs.reading.columns.values import column_values


def usable_effort(column: Column | None, options: ReadOptions, log: ReadLog) -> Column | None:
    if column is None or not column.filled().any():
        return None
    if column.heading.unit.name in HOURS and not options.rod_day_hours:
        log.warn(
            Message(
                "'{column}' is in hours or minutes, not rod days, so it was left out. To use it, give the hours in a "
                "rod day with {rod_day_hours}.",
                column=column.name,
                rod_day_hours=option("rod_day_hours"),
            ).coded("effort_in_hours")
        )
        return None
    return column


def effort_values(table: Table, column: Column, fish: np.ndarray, options: ReadOptions, log: ReadLog) -> np.ndarray:
    """Return the effort in rod days. An effort of zero beside a catch is impossible, so it is read as unknown."""
    effort = column_values(table, column, options, log)
    if (effort < 0).any():
        place = table.place(int((effort < 0).argmax()), column)
        raise InputError(
            Message("{place}: effort cannot be negative. Correct it, or leave it blank.", place=place).coded(
                "negative_effort"
            )
        )
    if column.heading.unit.name in HOURS and options.rod_day_hours:
        effort = effort * HOURS[column.heading.unit.name] / options.rod_day_hours
    unwritten = (effort == 0) & (fish > 0) & (not column.heading.cumulative)
    if unwritten.any():
        log.warn(
            Message(
                "{place}: there is a catch with an effort of 0, so the effort was read as unknown. This affects {n:,} "
                "{n:row|rows}.",
                place=table.place(int(unwritten.argmax())),
                n=int(unwritten.sum()),
            ).coded("catch_without_effort")
        )
    return np.where(unwritten, np.nan, effort)
