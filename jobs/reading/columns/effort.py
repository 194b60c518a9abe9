"""The effort that goes with a column of counts, in rod days."""

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.table import Column, Table
from jobs.reading.base.units import HOURS
from jobs.reading.columns.values import column_values

RATES = {"unit", "cpue", "cpe"}  # words of a catch per unit of effort


def effort_column(table: Table, counts: Column, options: ReadOptions, log: ReadLog) -> Column | None:
    """Of several, the count's own; then days before hours, each row's before a running total, and the plainest."""

    def doubt(column: Column) -> tuple[bool, ...]:
        found = column.heading
        own = bool(found.rest) and found.rest == counts.heading.rest
        return not found.renamed, not own, found.unit.name in HOURS, found.cumulative, bool(found.rest)

    efforts = [
        column
        for column in table.having("effort")
        if column.heading.year in (None, counts.heading.year)
        and column.heading.size_class in (None, counts.heading.size_class)
        and not RATES.intersection(column.heading.rest.split())
        and column.filled().any()
    ]
    if not efforts:
        return None
    efforts = [column for column in efforts if doubt(column) == min(map(doubt, efforts))]
    column = table.one_of([one for one in efforts if "day" in one.name.lower()] or efforts)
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
    """Fish are not caught with no effort, so a zero beside a catch is an effort that nobody wrote down."""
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
                "{place}: there is a catch with an effort of 0 ({n:,} {n:row|rows} in all). That effort was read as "
                "unknown.",
                place=table.place(int(unwritten.argmax())),
                n=int(unwritten.sum()),
            ).coded("catch_without_effort")
        )
    return np.where(unwritten, np.nan, effort)
