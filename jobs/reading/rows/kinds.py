"""From a file's figures to the rows of each kind of table."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from forecasts.core import evidence
from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import heading
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed
from jobs.reading.columns.series import LongTable
from jobs.reading.dates.row_dates import as_dates
from jobs.reading.rows.cumulative import differenced
from jobs.reading.rows.duplicates import without_overlaps, without_repeats, without_sums
from jobs.reading.rows.weekly import check_not_weekly, with_weeks


def count_rows(figures: LongTable, options: ReadOptions, report: ReadLog) -> pd.DataFrame:
    figures = without_repeats(without_sums(figures, report), options, report)
    check_not_weekly(figures, report)
    figures = differenced(without_overlaps(with_weeks(figures, report), report), options, report)
    frame = _by_date(figures, "start")
    unnamed = frame["site"] == ""
    if unnamed.any() and not unnamed.all():
        line = int(frame["line"][unnamed].min())
        report.warn(
            Message(
                "Rows that name no site, where others do: {n:,}, the first on line {line}.",
                n=int(unnamed.sum()),
                line=line,
            )
        )
    days = {side: as_dates(frame[side].to_numpy()) for side in ("start", "end")}
    return _typed(frame.assign(**days, count=frame["value"]), evidence.COUNT_COLUMNS)


def removal_rows(figures: LongTable, options: ReadOptions, report: ReadLog) -> pd.DataFrame:
    figures = with_weeks(without_repeats(without_sums(figures, report), options, report), report)
    _check_not_negative(figures)
    figures = _without_blanks(differenced(without_overlaps(figures, report), options, report), report, "kept")
    frame = figures.frame
    frame = frame.assign(
        start=as_dates(figures["start"]),
        date=as_dates(figures["end"]),
        fishery=frame["site"],
        **{name: frame["value"].where(frame["quantity"] == name) for name in ("kept", "released")},
    )
    rows = frame.groupby(["date", "fishery", "size_class"], observed=True).agg(
        {"start": "min", "kept": "first", "released": "first", "line": "first"}
    )
    return _typed(rows.reset_index(), evidence.REMOVAL_COLUMNS)


def annual_rows(figures: LongTable, options: ReadOptions, report: ReadLog) -> pd.DataFrame:
    names = figures.frame["quantity"]
    meanings = {name: heading(name, options) for name in names.cat.categories}
    known = {
        name: found.role
        for name, found in meanings.items()
        if found.role in evidence.ANNUAL_QUANTITIES and not (found.rest or found.size_class)
    }
    if unknown := [name for name in meanings if name not in known]:
        what = Message("rows of unknown quantities ({names})", names=listed(unknown))
        report.skip_lines(what, figures["line"][names.isin(unknown)])
    frame = figures.frame.assign(quantity=names.astype("str").map(known).astype("category"))
    figures = LongTable(frame[frame["quantity"].notna()], figures.tables).regrouped()
    figures = _without_blanks(without_repeats(figures, options, report), report)
    _check_not_negative(figures)
    frame = _by_date(figures, "start")
    return _typed(frame.assign(year=frame["start"]), evidence.ANNUAL_COLUMNS)


def covariate_rows(figures: LongTable, options: ReadOptions, report: ReadLog) -> pd.DataFrame:
    figures = _without_blanks(without_repeats(figures, options, report), report)
    unnamed = (figures.frame["quantity"] == "").to_numpy()
    if unnamed.any():
        raise InputError(Message("{place}: the value has no name. Add it.", place=figures.place(int(unnamed.argmax()))))
    frame = _by_date(figures, "end")
    return _typed(
        frame.assign(date=as_dates(frame["end"].to_numpy()), name=frame["quantity"]), evidence.COVARIATE_COLUMNS
    )


ROWS = {"counts": count_rows, "removals": removal_rows, "annual": annual_rows, "covariates": covariate_rows}


def _without_blanks(figures: LongTable, report: ReadLog, quantity: str | None = None) -> LongTable:
    blank = np.isnan(figures["value"])
    reported = blank & (figures.frame["quantity"] == quantity).to_numpy() if quantity else blank
    report.skip_lines(Message("blank figures, which are not zero"), figures["line"][reported])
    return figures.keep(~blank)


def _check_not_negative(figures: LongTable) -> None:
    negative = figures["value"] < 0
    if negative.any():
        place = figures.place(int(negative.argmax()))
        raise InputError(
            Message("{place}: this figure cannot be negative. Correct it, or leave it blank.", place=place)
        )


def _by_date(figures: LongTable, time: str) -> pd.DataFrame:
    """By date, then line; the size classes of one line run small, large, whatever the order of their columns."""
    classes = figures.frame["size_class"].cat
    rank = np.argsort(np.argsort(classes.categories.to_numpy())[::-1])[classes.codes]
    order = np.argsort((figures[time] * 2**22 + figures["line"]) * len(classes.categories) + rank, kind="stable")
    return figures.frame[["start", "end", "site", "size_class", "quantity", "value", "effort", "line"]].iloc[order]


def _typed(frame: pd.DataFrame, columns: Mapping[str, str]) -> pd.DataFrame:
    return frame[[*columns, "line"]].astype({**columns, "line": "int64"}).reset_index(drop=True)
