"""Read what other columns say about each count: how much of its day was counted, and how many fish were wild."""

import re

import numpy as np
import pandas as pd

from forecasts.core.evidence import COUNT_STATUS, PARTIAL
from forecasts.core.messages import Message
from jobs.reading.base.doubts import read_as
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import readings
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import ORIGINS, fold, origin_in, without_origin
from jobs.reading.columns.accounting import ESTIMATED
from jobs.reading.columns.series import LongTable
from jobs.reading.rows.crew_columns import CREW_COLUMNS, in_rows

SHORT_DAY = 0.9  # a judgement: a day counted for less than this share of the usual time is partial


def with_short_days(rows: pd.DataFrame, long: LongTable, options: ReadOptions, log: ReadLog) -> pd.DataFrame:
    """Mark a day as partial if it was counted for much less than the usual time, unless its count is an estimate."""
    table = long.tables[0]
    column = table.first("hours")
    counts = [measure.column for measure in log.understood[table.number][1] or ()]
    if column is None or long.fish_list or any(ESTIMATED.search(fold(count.name)) for count in counts):
        return rows
    times = long.by_row(lambda table: hours.cells.map(_time, float) if (hours := table.first("hours")) else None)
    figures = long.frame.assign(time=times / (long["end"] - long["start"] + 1))
    time = in_rows(figures, rows, ["time"]).groupby("row")["time"].sum(min_count=1).reindex(rows.index)
    time = time.where((time > 0) & rows["count"].notna())
    by_site = time.groupby(rows["site"])
    longest, whole_day = by_site.transform("max"), 24 * 60 if "min" in fold(column.name) else 24
    usual = longest.where(longest == whole_day, by_site.transform("median"))
    usual = pd.Series(options.full_day, rows.index) if options.full_day else usual
    for length in usual.dropna().unique():
        log.settle("full_day", f"{length:.2f}")
    if options.full_day is None and (usual < SHORT_DAY * whole_day).any():
        text = Message(
            "'{column}' shows that a usual day is counted for only part of its 24 hours. The counts were not expanded. "
            "If fish pass at other times too, send the expanded counts.",
            column=column.name,
        )
        log.warn(text.coded("counts_not_expanded"))
    if not (short := time < SHORT_DAY * usual).any():
        return rows
    log.warn(
        Message(
            "'{column}' shows that {n:,} {n:day was|days were} counted for less than the usual {usual:g} ({n:|the "
            "first on }{day}). Such a count is read as partial, which means that at least that many fish passed. If "
            "the counts already allow for the time missed, use {ignore}.",
            column=column.name,
            n=rows["end"][short].nunique(),
            usual=float(usual[short].iloc[0]),
            day=rows["end"][short].min().date(),
            ignore=read_as(table.address(column), "ignore"),
        ).coded("partial_days")
    )
    rows = rows.assign(**{name: pd.Series(None, rows.index, object) for name in CREW_COLUMNS if name not in rows})
    return rows.assign(**{COUNT_STATUS: rows[COUNT_STATUS].mask(short & rows[COUNT_STATUS].isna(), PARTIAL)})


def _time(text: str) -> float:
    clock = re.fullmatch(r"(\d+):(\d\d)(:00)?", text)
    return int(clock[1]) + int(clock[2]) / 60 if clock else min(readings(text).values(), default=np.nan)


def with_origins(rows: pd.DataFrame, long: LongTable, log: ReadLog) -> pd.DataFrame:
    """Add `wild` and `hatchery` to the counts, if a column labels the rows by origin or holds fish of one origin."""
    if long["cumulative"].any() or not any(_speaks_of_origin(table) for table in long.tables):
        return rows
    figures = long.frame.assign(**{origin: _of_origin(long, origin, log) for origin in ORIGINS})
    sums = in_rows(figures, rows, list(ORIGINS)).groupby("row")[list(ORIGINS)].sum(min_count=1).reindex(rows.index)
    sums = sums.where(sums.sum(axis=1).abs() <= rows["count"].abs() + 0.5, axis=0)
    return rows.join(sums) if sums.notna().any(axis=None) else rows


def _speaks_of_origin(table: Table) -> bool:
    return bool(table.origin_labels()) or any(
        origin_in(part.heading.rest) for column in table.columns for part in column.parts
    )


def _of_origin(long: LongTable, origin: str, log: ReadLog) -> np.ndarray:
    """Return, for each figure, how many of its fish have this origin."""
    fish = np.full(len(long), np.nan)
    for at, table in enumerate(long.tables):
        here = long["table"] == at
        if labels := table.origin_labels():
            row_origins = labels[0].cells.map(origin_in, object)[long["row"][here]]
            fish[here] = np.where(row_origins == "", np.nan, long["value"][here] * (row_origins == origin))
            continue
        for number, measure in enumerate(log.understood[table.number][1] or ()):
            count = next(column for column in table.columns if column.key == measure.column.key)
            beside = (
                []
                if origin_in(count.heading.rest)
                else [column for column in table.unread if _is_share_of(column, count)]
            )
            parts = [part for part in (*count.parts, *beside) if origin_in(part.heading.rest) == origin]
            if len(parts) == 1:
                of_measure = here & (long["measure"] == number)
                fish[of_measure] = parts[0].rough_values()[long["row"][of_measure]] * parts[0].heading.unit.scale
    return fish


def _is_share_of(column: Column, count: Column) -> bool:
    share, whole = column.heading, count.heading
    same_fish = without_origin(share.rest) == whole.rest and (share.size_class, share.year) == (
        whole.size_class,
        whole.year,
    )
    return same_fish and share.role in ("count", "other") and not share.cumulative and column.is_numeric
