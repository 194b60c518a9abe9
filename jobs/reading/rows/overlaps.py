"""Handle spans of days that overlap, and so would count the same fish twice."""

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.log import ReadLog
from jobs.reading.columns.series import LongTable


def without_overlaps(long: LongTable, log: ReadLog) -> LongTable:
    """Keep either a total or the days inside it: the days if they cover the whole total, and otherwise the total."""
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
            ).coded("overlap")
        )
    covered = (end[parts] - start[parts] + 1).sum() == end[total] - start[total] + 1
    inside = value[parts].sum()
    if covered and np.isclose(inside, value[total]):
        return parts
    if not covered and inside <= value[total]:
        return rows[:1]
    raise InputError(
        Message(
            "{place}: this total is {total:g}, but the rows for days inside it add up to {parts:g}. Correct or remove "
            "either the total or those rows.",
            place=long.place(total),
            total=float(value[total]),
            parts=float(inside),
        ).coded("total_differs_from_days")
    )
