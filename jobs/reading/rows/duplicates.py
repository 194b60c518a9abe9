"""Rows that would count the same fish twice: repeats, totals beside their parts, and spans that overlap."""

import numpy as np
import pandas as pd

from forecasts.core.messages import InputError, Message
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import shown
from jobs.reading.columns.series import LongTable


def without_sums(long: LongTable, log: ReadLog) -> LongTable:
    """Drop subtotals, and a row labelled Total where sites or size classes are given for the same day."""
    if long["subtotal"].any():
        log.warn(
            Message("Rows that a remark calls a total were not read as counts. If they are counts, remove the remark.")
        )
        log.skip_lines(Message("totals and other summary rows"), long["line"][long["subtotal"]])
        long = long.keep(~long["subtotal"])
    summed = long["sum"]
    if not summed.any():
        return long
    days = pd.MultiIndex.from_frame(long.frame[["end", "quantity"]])
    beside = summed & days.isin(days[~summed & ~np.isnan(long["value"])])
    log.skip_lines(Message("totals over sites or size classes"), long["line"][beside])
    return long.keep(~beside)


def without_repeats(long: LongTable, options: ReadOptions, log: ReadLog) -> LongTable:
    again = long.follows() & (long["start"] == long.before("start")) & (long["end"] == long.before("end"))
    if not again.any():
        return long
    if options.duplicates == "add":
        sums = long.frame["value"].groupby(np.cumsum(~again)).sum(min_count=1)
        # Two columns of one row share that row's effort.
        same_row = again & (long["row"] == long.before("row")) & (long["table"] == long.before("table"))
        effort = long.frame["effort"].mask(same_row).groupby(np.cumsum(~again)).sum(min_count=1)
        return long.keep(~again).assign(value=sums.to_numpy(), effort=effort.to_numpy())
    rows, tables, values, efforts = long["row"], long["table"], long["value"], long["effort"]
    for at in np.flatnonzero(again).tolist():
        same = all(np.array_equal(column[at], column[at - 1], equal_nan=True) for column in (values, efforts))
        cells = [_details(long, tables[one], rows[one]) for one in (at - 1, at)]
        if not same or (cells[0] != cells[1] and not np.isnan(values[at])):
            raise _differ(long, at, *cells)
    log.skip_lines(Message("rows that repeat an earlier one exactly"), long["line"][again])
    return long.keep(~again)


def _details(long: LongTable, table: int, row: int) -> dict[str, str]:
    """What could tell two rows apart: an hour, a sex or a gear makes equal counts different fish."""
    columns = long.tables[table].columns
    details = {
        column.name: column.cells[row] for column in columns if column.heading.role in ("other", "species", "place")
    }
    hours = {
        column.name: column.cells[row] for column in columns if column.heading.is_time and ":" in column.cells[row]
    }
    return details | hours


def _differ(long: LongTable, at: int, first: dict[str, str], second: dict[str, str]) -> InputError:
    about = {"place": long.place(at), "other": long.place(at - 1)}
    telling = [name for name, text in first.items() if text != second.get(name) and text[:1].isalpha()]
    if telling:
        return InputError(
            Message(
                "{place}: this row has the same date, site and size class as another ({other}), and they differ. "
                'Choose with --where "{column}={value}", or give --duplicates add to add them up.',
                **about,
                column=telling[0],
                value=shown(first[telling[0]]),
            )
        )
    return InputError(
        Message(
            "{place}: this row has the same date, site and size class as another ({other}), and they differ. "
            "Remove one, or give --duplicates add to add them up.",
            **about,
        )
    )


def without_overlaps(long: LongTable, log: ReadLog) -> LongTable:
    """Of a total and the days inside it, keep the days where they cover it, and otherwise the total."""
    start, end, value = long["start"], long["end"], long["value"]
    offset = long["series"] * 2**21
    reach = np.maximum.accumulate(end + offset)
    inside = np.concatenate([[False], (start + offset)[1:] <= reach[:-1]])
    if not inside.any():
        return long
    keep, heads = np.ones(len(long), bool), np.append(np.flatnonzero(~inside), len(long))
    for head, stop in zip(heads[:-1][np.diff(heads) > 1], heads[1:][np.diff(heads) > 1], strict=True):
        cluster = np.arange(head, stop)
        counted = cluster[~np.isnan(value[cluster])]
        kept = _settle(long, counted) if len(counted) else cluster[:1]
        keep[cluster] = False
        keep[kept] = True
        for blank in np.setdiff1d(cluster, counted):
            keep[blank] |= not (keep[cluster] & (start[cluster] <= end[blank]) & (end[cluster] >= start[blank])).any()
    log.skip_lines(Message("rows for days that another row already counts"), long["line"][~keep])
    return long.keep(keep)


def _settle(long: LongTable, rows: np.ndarray) -> np.ndarray:
    start, end, value = long["start"], long["end"], long["value"]
    total, parts = rows[0], rows[1:]
    if (start[parts] > end[rows[:-1]]).all():
        return rows
    if (end[parts] > end[total]).any() or (start[parts[1:]] <= end[parts[:-1]]).any():
        clash = np.flatnonzero(start[parts] <= end[rows[:-1]])[-1]
        raise InputError(
            Message(
                "{place}: these days overlap those of another row ({other}), so fish would be counted twice. "
                "Correct the dates, or remove one row.",
                place=long.place(parts[clash]),
                other=long.place(rows[clash]),
            )
        )
    covered = (end[parts] - start[parts] + 1).sum() == end[total] - start[total] + 1
    inside = value[parts].sum()
    if covered and np.isclose(inside, value[total]):
        return parts
    if not covered and inside <= value[total]:
        return rows[:1]
    raise InputError(
        Message(
            "{place}: this total is {total:g}, but the rows for days inside it add up to {parts:g}. "
            "Correct or remove one of them.",
            place=long.place(total),
            total=float(value[total]),
            parts=float(inside),
        )
    )
