"""Handle rows with no date: skip notes and subtotals, fill in continuation rows, and refuse the rest."""

import re
from dataclasses import replace

import numpy as np

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import DAILY_ROLES, WEEK_ROLES
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog
from jobs.reading.base.numbers import looks_like_number, readings
from jobs.reading.base.sheet import UNSAVED_FORMULA, shown
from jobs.reading.base.table import Column, Table
from jobs.reading.base.vocabulary import SUMMARY_LABEL, fold, is_sum
from jobs.reading.layouts.captions import is_period


def filled_down(table: Table, log: ReadLog) -> Table:
    """Carry down a year or month that is written once, and a date that is written once for several rows."""
    finest = table.first(*DAILY_ROLES, *WEEK_ROLES, "month", "year")
    roles = ("site", "place", "size_class", "fishery", "species", "direction", "time", "part")
    labels = [column for column in table.having(*roles) if len(column.cells.texts) > 1]
    labels += table.having("length", "tag", "weight", "fate") * table.fish_list
    for column in table.having("year", "month", "date", "day", "week_ending", *WEEK_ROLES):
        if "" not in column.cells.texts or finest is None:
            continue
        if column is finest:
            named = [label.cells.map(lambda text: bool(text) and not is_summary_label(text)) for label in labels]
            follows = np.any(named, axis=0) if named else np.zeros(len(table), bool)
            for other in table.columns if table.fish_list else ():
                follows &= ~other.cells.map(is_summary_label) | (other.heading.role == "note")
        elif column.heading.role in ("year", "month"):
            follows = finest.cells.map(bool)
        else:
            continue
        filled = column.cells.map(bool)
        source = np.maximum.accumulate(np.where(filled, np.arange(len(table)), 0))
        carried = ~filled & follows & filled[source]
        if carried.any():
            log.warn(
                Message(
                    "{place}: '{column}' is blank, so the value above it was used. This affects {n:,} {n:row|rows}.",
                    place=table.place(int(carried.argmax())),
                    column=column.name,
                    n=int(carried.sum()),
                ).coded("blank_filled_from_above", "minor")
            )
            rows = np.where(carried, source, np.arange(len(table)))
            table = table.swap(column, replace(column, cells=column.cells.take(rows)))
    return table


def skip_undated(table: Table, dated: np.ndarray, times: list[Column], measures: list[Column], log: ReadLog) -> None:
    """Log the undated rows that are notes or totals. Refuse any other row that has a figure but no date."""
    numbered = np.any([column.cells.map(_is_figure) for column in measures], axis=0)
    numbered |= times[0].cells.map(_starts_with_digit) & measures[0].cells.map(_starts_with_digit)
    totals = np.flatnonzero(~dated & numbered)
    running = _running_sums(measures[0], dated) if len(totals) else np.zeros(0)
    for row in totals.tolist():
        if not (_is_labelled(table, row, times, measures) or _is_bare_sum(row, times, measures[0], dated, running)):
            raise bad_date(table, row, times)
    log.skip_lines(Message("totals and other summary rows"), table.lines[totals], table.sheet.tab)
    log.skip_lines(Message("rows with no date and no figure"), table.lines[~dated & ~numbered], table.sheet.tab)


def _is_figure(text: str) -> bool:
    return text == UNSAVED_FORMULA or looks_like_number(text)


def _starts_with_digit(text: str) -> bool:
    return text[:1].isdigit()


def is_summary_label(text: str) -> bool:
    """Return whether a cell labels a summary row, as 'Week 24' does.

    '2024-06-14 (week 24)' is a date with a remark, and 'Week 53' is a week that was not understood, so neither does.
    """
    if "tota" not in text.lower() and (re.match(r"\d+[-/.]\w+[-/.]\d", text) or re.fullmatch(r"\w+ 5[3-9]", text)):
        return False
    return is_sum(text) or bool(SUMMARY_LABEL.search(fold(text)))


def _is_labelled(table: Table, row: int, times: list[Column], measures: list[Column]) -> bool:
    """Return whether the row says that it is a summary, or names a month or year in place of a day."""
    written = [column.cells[row] for column in times if column.cells[row]]
    if not written:
        return any(is_summary_label(column.cells[row]) for column in table.columns if column not in measures)
    period = " ".join(written)
    named = len(written) < len(times) or (len(times) == 1 and not period.isdigit())
    return any(map(is_summary_label, written)) or (named and is_period(period))


def _figure(text: str) -> float:
    return next(iter(readings(text).values()), 0.0)


def _running_sums(column: Column, dated: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(column.cells.map(_figure, float) * dated)])


def _is_bare_sum(row: int, times: list[Column], column: Column, dated: np.ndarray, running: np.ndarray) -> bool:
    """Return whether an unlabelled figure sums all the rows above, or two or more rows since the last undated row."""
    if any(time.cells[row] for time in times):
        return False
    top = row
    while top and dated[top - 1]:
        top -= 1
    sums = [running[row]] * (row > 1) + [running[row] - running[top]] * (row - top > 1)
    return column.cells[row] == UNSAVED_FORMULA or bool(np.isclose(sums, _figure(column.cells[row])).any())


def bad_date(table: Table, row: int, times: list[Column], year: int | None = None) -> InputError:
    for column in times:
        table.check_saved(row, column)
    place = table.place(row, times[0])
    text = shown(" ".join([*(column.cells[row] for column in times), str(year or "")]))
    if not text:
        return InputError(
            Message("{place}: there is a figure but no date. Add the date, or label the row Total.", place=place).coded(
                "undated_figure"
            )
        )
    if times[0].heading.role in WEEK_ROLES:
        return InputError(
            Message(
                "{place}: '{text}' is not a week of that year. Standard weeks run from 1 to 52. For ISO weeks, use "
                "{iso}.",
                place=place,
                text=text,
                iso=option("weeks", "iso"),
            ).coded("bad_week")
        )
    if times[0].heading.role == "date" and re.fullmatch(r"[0-3]?[0-9]", text):
        return InputError(
            Message(
                "{place}: '{text}' is only a day of the month. Name the month in a column, in a title or in the "
                "sheet's name.",
                place=place,
                text=text,
            ).coded("no_month")
        )
    if times[0].heading.role == "year":
        return InputError(
            Message("{place}: '{text}' is not a year. Write it in four digits.", place=place, text=text).coded(
                "bad_year"
            )
        )
    return InputError(
        Message(
            "{place}: '{text}' is not a date. Write it as YYYY-MM-DD, such as 2024-06-14.", place=place, text=text
        ).coded("bad_date")
    )
