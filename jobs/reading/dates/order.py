"""Work out whether a file's dates have the day or the month first."""

from collections.abc import Iterator

from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import WEEK_ROLES
from jobs.reading.base.date_text import ISO, WrittenDate, parse_day, range_sides
from jobs.reading.base.doubts import option
from jobs.reading.base.log import ReadLog
from jobs.reading.base.sheet import shown
from jobs.reading.base.table import Column, Table

DATE_ROLES = ("date", "start", "end", "week_ending", "week_starting", *WEEK_ROLES)

Cell = tuple[Table, Column, str]


def date_order(tables: list[Table], log: ReadLog) -> str:
    """Return the order of the file's dates, from any unambiguous date or from a header. It is never guessed."""
    only: dict[str, Cell] = {}
    open_cell, short_years = None, []
    for cell, side in _written_dates(tables):
        dmy, mdy, ymd = (parse_day(side, order) for order in ("dmy", "mdy", "ymd"))
        if dmy and dmy.year and dmy != ymd and (ymd or dmy != mdy):
            short_years.append((cell, dmy, ymd))
        if dmy != mdy and _possible(dmy) != _possible(mdy):
            only.setdefault("dmy" if _possible(dmy) else "mdy", cell)
        elif dmy != mdy and _possible(dmy):
            open_cell = open_cell or cell
    _check_year_last(short_years)
    if only:
        _check_not_swapped(next(iter(only.values())))
    if len(only) == 2:
        raise _mixed(only["dmy"], only["mdy"])
    stated = (column.heading.date_order for table in tables for column in table.having(*DATE_ROLES))
    order = next(iter(only), None) or next(filter(None, stated), None)
    if order is None and open_cell:
        raise InputError(
            Message(
                "{place}: '{text}' could be day first or month first, and no other date in the file shows which. Use "
                "{dmy} or {mdy}.",
                dmy=option("date_order", "dmy"),
                mdy=option("date_order", "mdy"),
                **_about(open_cell),
            ).coded("which_date_order")
        )
    if order:
        log.settle("date_order", order)
    return order or "dmy"


def _written_dates(tables: list[Table]) -> Iterator[tuple[Cell, str]]:
    for table in tables:
        for column in table.having(*DATE_ROLES):
            for text in column.cells.texts:
                if not ISO.match(text):
                    yield from (((table, column, text), side) for side in range_sides(text))


def _possible(day: WrittenDate | None) -> bool:
    return day is not None and 1 <= day.month <= 12 and 1 <= day.day <= 31


def _check_year_last(dates: list[tuple[Cell, WrittenDate, WrittenDate | None]]) -> None:
    """Refuse dates that may start with a two-digit year.

    24-06-01, 24-06-02 and 24-06-03 are more likely to be three days of one year than the same day of three years.
    """
    year_first = [day.year for _, _, day in dates if day and _possible(day)]
    if len(year_first) == len(dates) and len(set(year_first)) < len({day.year for _, day, _ in dates}):
        raise InputError(
            Message(
                "{place}: '{text}' could start or end with its year. Use {ymd}, {dmy} or {mdy}.",
                ymd=option("date_order", "ymd"),
                dmy=option("date_order", "dmy"),
                mdy=option("date_order", "mdy"),
                **_about(dates[0][0]),
            ).coded("which_date_order")
        )


def _check_not_swapped(typed: Cell) -> None:
    """Refuse a workbook whose spreadsheet swapped day and month.

    A spreadsheet set to the other order turns 05/06 into a wrong date, and leaves 13/06 as text.
    """
    table, column, _ = typed
    stored = [match for text in column.cells.texts if (match := ISO.match(text))]
    months, days = ({int(match[part]) for match in stored} for part in (2, 3))
    if table.sheet.tab is not None and len(months) > len(days) and max(days) <= 12:
        raise InputError(
            Message(
                "{place}: '{text}' is text, and the spreadsheet seems to have swapped day and month in the other "
                "dates. Type the dates again as YYYY-MM-DD.",
                **_about(typed),
            ).coded("dates_swapped")
        )


def _mixed(day_first: Cell, month_first: Cell) -> InputError:
    other = _about(month_first)
    return InputError(
        Message(
            "{place}: '{text}' has its day first, but '{other}' ({other_place}) has its month first. Write all the "
            "dates in the same order.",
            **_about(day_first),
            other=other["text"],
            other_place=other["place"],
        ).coded("mixed_date_order")
    )


def _about(cell: Cell) -> dict[str, str]:
    table, column, text = cell
    return {"place": table.place(column.cells.first_row(text), column), "text": shown(text)}
