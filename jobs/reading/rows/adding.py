"""Add up the rows of each day, once they are known to be different fish."""

import re

import numpy as np
import pandas as pd

from forecasts.core.messages import Message
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.columns.blank_parts import report_unknown
from jobs.reading.columns.series import LongTable
from jobs.reading.dates.row_dates import as_dates
from jobs.reading.layouts.fish_lists import UNSIZED
from jobs.reading.rows.unread import UnreadColumn, is_later, refined

# Judgements. Every hour or bank is expected to have a row if this share of the days, and this many rows in all, are
# complete.
WHOLE_SHARE, FEWEST_WHOLE_ROWS = 2 / 3, 20
MANY_FISH = 10  # a judgement


def added_up(
    long: LongTable, columns: list[UnreadColumn], dropped: np.ndarray, kind: str, options: ReadOptions, log: ReadLog
) -> LongTable:
    """Return one row for each day, site and size class. The `dropped` rows are not counted."""
    later = long.repeats()
    days = np.cumsum(~later) - 1
    if long.fish_list and kind == "counts":
        dropped = dropped | _recaptures(long, columns, log)
    values = np.where(dropped, 0, long["value"])
    by_day = pd.Series(values).mask(dropped & later).groupby(days)
    if options.duplicates == "mean":
        sums = by_day.mean().to_numpy()
    elif long["cumulative"].all():  # each of the day's totals includes the earlier totals
        shares = refined(days, *(column.cells.codes for column in columns if column.role != "time"))
        latest = pd.Series(values).abs().fillna(-1).groupby(shares).idxmax().to_numpy()
        sums = np.bincount(days[latest], values[latest])
    else:
        sums = by_day.sum(min_count=1).to_numpy()
        sums = np.where(_incomplete(long, days, dropped, sums, columns, options, log), np.nan, sums)
    effort = _effort(long, days, dropped, columns)
    return long.assign(effort=effort).keep(~later).assign(value=sums + 0.0)


def _incomplete(
    long: LongTable,
    days: np.ndarray,
    dropped: np.ndarray,
    sums: np.ndarray,
    columns: list[UnreadColumn],
    options: ReadOptions,
    log: ReadLog,
) -> np.ndarray:
    """Return which days have a blank part, or lack a row for an hour or a bank that the other days have."""
    if options.blank_parts == "zero":
        return np.zeros(len(sums), bool)
    counted, parts = ~np.isnan(sums), [other for other in columns if other.role != "note" and other.differs(days).any()]
    blank = np.isnan(long["value"]) & ~dropped & counted[days]
    unknown = np.bincount(days, blank) > 0
    if unknown.any():
        at = int(blank.argmax())
        part = next(filter(None, (column.cells[at] for column in parts)), str(long.day(at)))
        report_unknown(long.place(at), part, int(unknown.sum()), int(counted.sum()), options, log)
    rows = np.bincount(days, ~dropped)
    whole = rows == rows.max()
    regular = whole.mean() >= WHOLE_SHARE and rows[whole].sum() >= FEWEST_WHOLE_ROWS and not long.fish_list
    zeros_listed = (long["value"] == 0).any() or rows.max() >= FEWEST_WHOLE_ROWS
    # If no bank ever has only a few fish, a bank with no row was not counted, however short the file is.
    never_few = np.nanmin(np.abs(long["value"]), initial=np.inf) > MANY_FISH and not long.fish_list
    by_bank = never_few and whole.mean() >= WHOLE_SHARE and {other.role for other in parts} == {"part"}
    has_usual_rows = bool((regular and zeros_listed and parts) or by_bank)
    short = ~whole & counted & ~unknown & has_usual_rows
    if has_usual_rows and not log.follows_recipe:
        log.settle("blank_parts", "unknown")
    if short.any() and log.follows_recipe and options.blank_parts is None:
        text = Message(
            "{place}: this day has fewer than the usual {usual:,} rows, and the rows that it has were added up. This "
            "affects {n:,} {n:day|days}. If the absent rows were not counted, use {unknown}.",
            place=long.place(int(short[days].argmax())),
            usual=int(rows.max()),
            n=int(short.sum()),
            unknown=option("blank_parts", "unknown"),
        )
        log.warn(text.coded("day_lacks_rows", "grave"))
        return unknown
    if short.any():
        log.warn(
            Message(
                "{place}: this day has fewer than the usual {usual:,} rows, so it was read as not counted. This "
                "affects {n:,} {n:day|days}. If the absent rows mean no fish, use {zero}.",
                place=long.place(int(short[days].argmax())),
                usual=int(rows.max()),
                n=int(short.sum()),
                zero=option("blank_parts", "zero"),
            ).coded("day_lacks_rows")
        )
    return unknown | short


def _effort(long: LongTable, days: np.ndarray, dropped: np.ndarray, columns: list[UnreadColumn]) -> np.ndarray:
    """Return the whole day's effort for each row. An outing's effort, repeated beside each fish, is counted once."""
    effort = long["effort"]
    if np.isnan(effort).all():
        return effort
    if long.fish_list:
        days = refined(long["end"], long.frame["site"].cat.codes.to_numpy())
        anglers = [column for column in columns if column.role == "angler"]
        outings = refined(days, *(column.cells.codes for column in anglers))
    elif any(column.role in ("direction", "fate") for column in columns):
        outings = refined(days, *(column.cells.codes for column in columns if column.role not in ("direction", "fate")))
    else:
        outings = np.arange(len(long))
    effort = pd.Series(effort).groupby(outings).transform("first").where(np.isnan(effort), effort).to_numpy()
    once = ~is_later(refined(outings, effort)) & ~(dropped & (not long.fish_list))
    return np.bincount(days, np.where(once, effort, 0))[days]


def _recaptures(long: LongTable, columns: list[UnreadColumn], log: ReadLog) -> np.ndarray:
    """Return which rows have a tag that the site already counted that year. If rows have directions, none do."""
    tags = next((column.cells for column in columns if column.role == "tag"), None)
    if tags is None or any(column.role == "direction" for column in columns):
        return np.zeros(len(long), bool)
    tagged = tags.map(lambda text: bool(re.search("[1-9]", text)) and len(text) > 1) & (long["value"] == 1)
    years = as_dates(long["end"]).astype("datetime64[Y]").astype(int)
    order = np.argsort(long["end"], kind="stable")
    fish = refined(tags.codes.astype(int), long.frame["site"].cat.codes.to_numpy(), years, tagged)[order]
    again = np.zeros(len(long), bool)
    again[order] = is_later(fish)
    again &= tagged
    if again.any():
        column = next(column for column in columns if column.role == "tag")
        log.warn(
            Message(
                "{place}: tag {tag} is also on an earlier row, so that fish was counted only once. This affects {n:,} "
                "{n:row|rows}. To count every row, use {ignore}.",
                place=long.place(int(again.argmax())),
                tag=tags[int(again.argmax())],
                n=int(again.sum()),
                ignore=read_as(column.address, "ignore"),
            ).coded("recaptures_counted_once", "minor")
        )
    return again


def with_every_class(long: LongTable) -> LongTable:
    """Give each day in a list of fish a row for every size class.

    A class with no row had no fish. If any row says that the day was not counted, no class was counted.
    """
    sizes = long.tables[0].first("size_class")
    if not long.fish_list or sizes is None:
        return long
    frame, day = long.frame.astype({"size_class": "str"}), ["start", "end", "site", "quantity"]
    is_fish = (frame["size_class"] != UNSIZED) | (frame["value"].abs() > 0)
    by_length = ["small", "large"] if sizes.position is None else []
    classes = list(dict.fromkeys([*frame["size_class"][is_fish], *by_length])) or [UNSIZED]
    days = frame.assign(value=frame["value"] * 0 + 0.0).sort_values("value", na_position="first").drop_duplicates(day)
    zeros = [days.assign(size_class=name) for name in classes]
    rows = pd.concat([frame[is_fish], *zeros], ignore_index=True).drop_duplicates([*day, "size_class"])
    uncounted = days[day][days["value"].isna()]
    rows.loc[pd.MultiIndex.from_frame(rows[day]).isin(pd.MultiIndex.from_frame(uncounted)), "value"] = np.nan
    return LongTable(rows.astype({"size_class": "category"}), long.tables).regrouped()
