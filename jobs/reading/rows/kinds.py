"""Turn a file's figures into the rows of each kind of table."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd

from forecasts.core import evidence
from forecasts.core.messages import InputError, Message, either
from jobs.reading.base.column_roles import heading
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import ReadOptions
from jobs.reading.base.sheet import listed
from jobs.reading.columns.annual import annual_meaning
from jobs.reading.columns.series import LongTable
from jobs.reading.columns.values import scaled
from jobs.reading.dates.row_dates import as_dates
from jobs.reading.rows.adding import with_every_class
from jobs.reading.rows.annual_errors import errors_apart, stated_cvs
from jobs.reading.rows.cumulative import differenced
from jobs.reading.rows.overlaps import without_overlaps
from jobs.reading.rows.readings import daily_readings
from jobs.reading.rows.repeats import without_repeats
from jobs.reading.rows.total_rows import without_part_totals, without_totals
from jobs.reading.rows.weekly import check_not_weekly, with_weeks


def count_rows(long: LongTable, options: ReadOptions, log: ReadLog) -> pd.DataFrame:
    long = with_every_class(_one_row_each(long, "counts", options, log))
    if not long.fish_list:
        check_not_weekly(long, log)
    long = differenced(without_overlaps(with_weeks(long, log), log), options, log)
    frame = _by_date(long, "start")
    unnamed = frame["site"] == ""
    if unnamed.any() and not unnamed.all():
        line, day = int(frame["line"][unnamed].min()), date.fromordinal(frame["end"][unnamed].min())
        where = either(terminal=Message("on line {line}", line=line), page=Message("for {day}", day=day))
        log.warn(
            Message(
                "{n:,} {n:row names|rows name} no site ({n:|the first }{where}), although other rows do. Check that no "
                "site's name is missing.",
                n=int(unnamed.sum()),
                where=where,
            ).coded("unnamed_site")
        )
    days = {side: as_dates(frame[side].to_numpy()) for side in ("start", "end")}
    return _typed(frame.assign(**days, count=frame["value"]), evidence.COUNT_COLUMNS)


def removal_rows(long: LongTable, options: ReadOptions, log: ReadLog) -> pd.DataFrame:
    long = with_weeks(_one_row_each(long, "removals", options, log), log)
    _check_not_negative(long)
    long = _without_blanks(differenced(without_overlaps(long, log), options, log), log, "kept")
    frame = long.frame
    frame = frame.assign(
        start=as_dates(long["start"]),
        date=as_dates(long["end"]),
        fishery=frame["site"],
        **{name: frame["value"].where(frame["quantity"] == name) for name in ("kept", "released")},
    )
    rows = frame.groupby(["date", "fishery", "size_class"], observed=True).agg(
        {"start": "min", "kept": "first", "released": "first", "line": "first"}
    )
    return _typed(rows.reset_index(), evidence.REMOVAL_COLUMNS)


def annual_rows(long: LongTable, options: ReadOptions, log: ReadLog) -> pd.DataFrame:
    long, errors = errors_apart(long, options)
    names = long.frame["quantity"]
    meanings = {name: annual_meaning(heading(name, options)) for name in names.cat.categories}
    known = {
        name: meaning.role
        for name, meaning in meanings.items()
        if meaning.role in evidence.ANNUAL_QUANTITIES and not (meaning.rest or meaning.size_class)
    }
    if unknown := [name for name in meanings if name not in known]:
        what = Message("rows of unknown quantities ({names})", names=listed(unknown))
        log.skip_lines(what, long["line"][names.isin(unknown)])
    scales = names.astype("str").map({name: meaning.unit.scale for name, meaning in meanings.items()})
    frame = long.frame.assign(
        quantity=names.astype("str").map(known).astype("category"), value=scaled(long["value"], scales.to_numpy())
    )
    long = LongTable(frame[frame["quantity"].notna()], long.tables).regrouped()
    long = _without_blanks(without_repeats(without_part_totals(long, options, log), "annual", options, log), log)
    _check_not_negative(long)
    frame, cvs = _by_date(long, "start"), stated_cvs(long, errors, log)
    return _typed(frame.assign(year=frame["start"], **cvs), evidence.ANNUAL_COLUMNS | dict.fromkeys(cvs, "float"))


def covariate_rows(long: LongTable, options: ReadOptions, log: ReadLog) -> pd.DataFrame:
    long = _without_blanks(daily_readings(long, options, log), log)
    unnamed = (long.frame["quantity"] == "").to_numpy()
    if unnamed.any():
        raise InputError(
            Message(
                "{place}: the value has no name. Add the name of what was measured.",
                place=long.place(int(unnamed.argmax())),
            ).coded("unnamed_reading")
        )
    frame = _by_date(long, "end")
    return _typed(
        frame.assign(date=as_dates(frame["end"].to_numpy()), name=frame["quantity"]), evidence.COVARIATE_COLUMNS
    )


ROWS = {"counts": count_rows, "removals": removal_rows, "annual": annual_rows, "covariates": covariate_rows}


def _one_row_each(long: LongTable, kind: str, options: ReadOptions, log: ReadLog) -> LongTable:
    return without_repeats(without_totals(long, kind, options, log), kind, options, log)


def _without_blanks(long: LongTable, log: ReadLog, quantity: str | None = None) -> LongTable:
    blank = np.isnan(long["value"])
    reported = blank & (long.frame["quantity"] == quantity).to_numpy() if quantity else blank
    log.skip_lines(Message("blank figures, which are not read as zero"), long["line"][reported])
    return long.keep(~blank)


def _check_not_negative(long: LongTable) -> None:
    negative = long["value"] < 0
    if negative.any():
        place = long.place(int(negative.argmax()))
        raise InputError(
            Message("{place}: this figure cannot be negative. Correct it, or leave it blank.", place=place).coded(
                "negative_figure"
            )
        )


def _by_date(long: LongTable, time: str) -> pd.DataFrame:
    """Sort by date and then by line. Within a line, small comes before large, whatever the order of the columns."""
    classes = long.frame["size_class"].cat
    rank = np.argsort(np.argsort(classes.categories.to_numpy())[::-1])[classes.codes]
    order = np.argsort((long[time] * 2**22 + long["line"]) * len(classes.categories) + rank, kind="stable")
    return long.frame[["start", "end", "site", "size_class", "quantity", "value", "effort", "line"]].iloc[order]


def _typed(frame: pd.DataFrame, columns: Mapping[str, str]) -> pd.DataFrame:
    return frame[[*columns, "line"]].astype({**columns, "line": "int64"}).reset_index(drop=True)
