"""Work out the days that each row of a table stands for, from whichever columns give the date."""

import calendar
import re
from collections.abc import Callable
from datetime import date, timedelta

import numpy as np
import pandas as pd

from forecasts.core.calendar import standard_week
from forecasts.core.messages import InputError, Message
from jobs.reading.base.column_roles import WEEK_ROLES
from jobs.reading.base.date_text import (
    ISO,
    STAMP,
    WrittenDate,
    looks_like_date,
    parse_day,
    parse_range,
    parse_week,
    parse_year,
    serial_day,
    short_year,
)
from jobs.reading.base.doubts import option, read_as
from jobs.reading.base.log import ReadLog
from jobs.reading.base.options import FIRST_YEAR, LAST_YEAR, ReadOptions
from jobs.reading.base.sheet import listed, shown
from jobs.reading.base.table import Column, Table, fullest_if_alike
from jobs.reading.base.vocabulary import MONTHS, fold

Span = tuple[date, date]
UNDATED = 0
ISO_WEEK = re.compile(r"\d{4}-?W\d\d")


class NoYear(Exception):
    """A date has no year, and nothing else in the file gives one."""


class Dating:
    """Reads one table's time columns. Days are ordinals, and a row with no date is `UNDATED`.

    `span` is what a single date stands for (see `ReadOptions.span`), or None if the header does not say.
    """

    def __init__(self, table: Table, order: str, options: ReadOptions, log: ReadLog) -> None:
        self.table, self.order, self.options, self.log = table, order, options, log
        self.span = options.span
        self.year_column = table.first("year") if table.first("date") else table.only("year")
        self.columns, self._read = self._choose()
        self._overrule = self._borrowed_year = False

    @property
    def used(self) -> list[Column]:
        return [*self.columns, *filter(None, [self.year_column])]

    def spans(self, year: int | None = None, month: int | None = None, overrule: bool = False) -> np.ndarray:
        """Return each row's first and last days, as two rows. With `overrule`, `year` replaces the dates' own years."""
        years = np.full(len(self.table), year) if year else self._years()
        months = np.full(len(self.table), month) if month else self.table.months
        self._overrule, self._borrowed_year = overrule, False
        days = self._resolve(years, months)
        if self.year_column and not year and self._placeholder_year(days, years):
            self._overrule = True
            days = self._resolve(years, months)
        if not (self._borrowed_year or self.year_column or year):
            self._check_titled_year(days[0])
        if self._borrowed_year:
            if not (year or self.year_column or self.options.year):
                self.log.warn(
                    Message(
                        "The dates have no year, so it was taken from the title or sheet name: {years}. If that is "
                        "wrong, use {year}.",
                        years=listed(np.unique(self.table.years[self.table.years > 0])),
                        year=option("year"),
                    ).coded("year_from_title")
                )
            later = self._after_new_year(days[0], years)
            days = self._resolve(years + later, months) if later.any() else days
        return days

    def _choose(self) -> tuple[list[Column], Callable[..., Span | None]]:
        table = self.table
        start, end = table.only("start", "week_starting"), table.only("end", "week_ending")
        dates = [column for column in table.having("date") if not column.heading.rest]
        if start and not end and start.heading.role == "start" and len(dates) == 1:
            end = dates[0]
        if start and end and not (dates and not start.cells.mostly(looks_like_date)) and not self.options.date_column:
            self.span = "day"
            return [start, end], self._between
        weekly = table.only("week_ending", "week_starting")
        if dates or (table.first("date") and not weekly):
            return [self._one_of(dates or table.having("date"))], self._date
        if weekly:
            self.span = self.span or weekly.heading.role.replace("_", "-")
            return [weekly], self._date
        return self._choose_parts()

    def _choose_parts(self) -> tuple[list[Column], Callable[..., Span | None]]:
        table = self.table
        month, day, week = table.only("month"), table.only("day"), table.first(*WEEK_ROLES)
        if month and day:
            return [month, day], self._month_and_day
        if ordinal := table.only("day_of_year"):
            return [ordinal], self._day_of_year
        if day and (table.months.any() or any(column.heading.month for column in table.columns)):
            return [day], self._day_of_month
        if week and not week.cells.mostly(looks_like_date):
            return [table.one_of(table.having(week.heading.role))], self._week
        if lone := week or table.first("start", "end"):
            self.span = self.span or "unknown"
            return [lone], self._date
        if month:
            return [month], self._month
        raise InputError(
            Message(
                "{name} has no column of complete dates. Its columns are: {known}. Name the column of dates with "
                "{date_column}, or a column of days of the year with {as_julian}.",
                name=table.sheet.name,
                known=listed(column.name for column in table.columns),
                date_column=option("date_column"),
                as_julian=option("column", "NAME=julian", among=()),
            ).coded("no_dates")
        )

    def _one_of(self, columns: list[Column]) -> Column:
        named = [column for column in columns if column in self.table.named(self.options.date_column or "")]
        if same := fullest_if_alike(named or columns):
            return same
        raise InputError(
            Message(
                "{name} has several columns of dates: {known}. Choose one with {date_column}.",
                name=self.table.sheet.name,
                known=self.table.choices(columns),
                date_column=self.table.choice_of("date_column", columns),
            ).coded("which_date_column")
        )

    def _years(self) -> np.ndarray:
        if self.year_column:
            return self.year_column.cells.map(lambda text: parse_year(text) or short_year(text) or -1, int)
        return np.full(len(self.table), self.options.year) if self.options.year else self.table.years

    def _resolve(self, years: np.ndarray, months: np.ndarray) -> np.ndarray:
        """Read each distinct combination of cells once."""
        key = (years + 1) * 13 + months
        for column in self.columns:
            days = column.cells.renamed(lambda text: text[:10] if STAMP.fullmatch(text) else text)
            key = key * len(days.texts) + days.codes
        codes, distinct = pd.factorize(key)
        rows = np.empty(len(distinct), int)
        rows[codes[::-1]] = np.arange(len(codes))[::-1]
        texts = [[column.cells.texts[code] for code in column.cells.codes[rows].tolist()] for column in self.columns]
        resolved = []
        for row, *cells in zip(rows.tolist(), years[rows].tolist(), months[rows].tolist(), *texts, strict=True):
            try:
                span = self._read(*cells)
            except NoYear:
                raise self._no_year(row) from None
            except InputError:
                raise
            except (ValueError, OverflowError):  # such as 31 June
                span = None
            resolved.append((span[0].toordinal(), span[1].toordinal()) if span else (UNDATED, UNDATED))
        return np.array(resolved, int).reshape(-1, 2).T[:, codes]

    def _no_year(self, row: int) -> InputError:
        return InputError(
            Message(
                "{place}: '{text}' has no year. Give the year with {year}, or add a column of years.",
                place=self.table.place(row, self.columns[0]),
                text=shown(" ".join(column.cells[row] for column in self.columns)),
                year=option("year"),
            ).coded("no_year")
        )

    def _year(self, year: int | None, given: int) -> int:
        if year is None or self._overrule:
            if not given:
                raise NoYear
            year, self._borrowed_year = given, True
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise ValueError(year)
        return year

    def _day(self, text: str, year: int) -> date | None:
        day = parse_day(text, self.order) or self._serial(text, year)
        return date(self._year(day.year, year), day.month, day.day) if day else None

    def _serial(self, text: str, year: int) -> WrittenDate | None:
        usual, late = serial_day(text, 1900), serial_day(text, 1904)
        if not usual or not late:
            return None
        origin = self.options.excel_origin or self.table.sheet.origin
        if origin is None and year not in (usual.year, late.year):
            self.log.settle("excel_origin", "1900")
            self.log.warn(
                Message(
                    "The dates are Excel serial numbers, and were read as counting from 1900. If they came from a "
                    "workbook that counts from 1904, they are four years too early, so use {excel_origin}.",
                    excel_origin=option("excel_origin", "1904"),
                ).coded("serial_dates")
            )
        return late if origin == 1904 or (origin is None and year == late.year) else usual

    def _date(self, year: int, _: int, text: str) -> Span | None:
        if not self._overrule and ISO.fullmatch(text) and text >= str(FIRST_YEAR):  # by far the commonest
            return (date.fromisoformat(text),) * 2
        if sides := parse_range(text, self.order):
            first, last = sides
            crosses = last.month < first.month
            start_year = self._year(first.year or (last.year and last.year - crosses), year)
            end_year = last.year if last.year and not self._overrule else start_year + crosses
            return date(start_year, first.month, first.day), date(end_year, last.month, last.day)
        if day := self._day(text, year):
            return day, day
        return self._week(year, 0, text) if ISO_WEEK.fullmatch(text) else None

    def _between(self, year: int, _: int, first: str, last: str) -> Span | None:
        start, end = self._day(first, year), self._day(last, year)
        if start and end and self._borrowed_year and start.month - end.month >= 10:
            end = self._day(last, year + 1)
        return (start, end) if start and end else None

    def _month_and_day(self, year: int, _: int, month: str, day: str) -> Span | None:
        return self._day_of_month(year, MONTHS.get(fold(month)) or _whole(month), day)

    def _day_of_month(self, year: int, month: int, text: str) -> Span | None:
        number = _whole(text)
        day = date(self._year(None, year), month, number)
        return day, day

    def _day_of_year(self, year: int, _: int, text: str) -> Span | None:
        number = _whole(text)
        day = date(self._year(None, year), 1, 1) + timedelta(number - 1)
        return (day, day) if day.year == year else None

    def _month(self, year: int, _: int, text: str) -> Span | None:
        month = MONTHS.get(fold(text)) or _whole(text)
        first = date(self._year(None, year), month, 1)
        return first, first.replace(day=calendar.monthrange(first.year, month)[1])

    def _week(self, year: int, _: int, text: str) -> Span | None:
        week = parse_week(text)
        if not week:
            return None
        own_year, number, iso_notation = week
        year, role = self._year(own_year, year), self.columns[0].heading.role
        if iso_notation or self.options.weeks == "iso" or (role == "iso_week" and not self.options.weeks):
            return date.fromisocalendar(year, number, 1), date.fromisocalendar(year, number, 7)
        if role == "week" and not self.options.weeks:
            self.log.settle("weeks", "standard")
            self.log.warn(
                Message(
                    "The weeks were read as DFO standard weeks, in which week 30 starts on 23 July. Use {iso} if "
                    "they are ISO weeks, or {standard} to confirm.",
                    iso=option("weeks", "iso"),
                    standard=option("weeks", "standard"),
                ).coded("standard_weeks")
            )
        return standard_week(year, number) if 1 <= number <= 52 else None

    def _placeholder_year(self, days: np.ndarray, years: np.ndarray) -> bool:
        """Return whether the column of years should replace the year in the dates.

        A spreadsheet adds the current year to a typed "1-Jul", and the column of years then holds the true year.
        """
        dated = (days[0] != UNDATED) & (years > 0)
        date_years, month = _year_and_month(days[0])
        across_new_year = ((date_years == years + 1) & (month <= 6)) | ((date_years == years - 1) & (month == 12))
        wrong = np.flatnonzero(dated & (date_years != years) & ~across_new_year)
        if not len(wrong):
            return False
        about = {"place": self.table.place(wrong[0]), "own": int(date_years[wrong[0]]), "year": int(years[wrong[0]])}
        if len(np.unique(date_years[dated])) > 1 or 2 * len(wrong) < dated.sum():
            raise InputError(
                Message(
                    "{place}: the date is in {own}, but the year column says {year}. Correct one of them, or use "
                    "{ignore}.",
                    ignore=read_as(self.used[-1].name, "ignore"),
                    **about,
                ).coded("year_differs")
            )
        self.log.warn(
            Message(
                "{place}: every date is in {own}, but the year column says {year}. The year column was used.", **about
            ).coded("year_from_column")
        )
        return True

    def _check_titled_year(self, days: np.ndarray) -> None:
        """Warn if the dates are later than the title's year. A spreadsheet adds the current year to a typed "1-Jul"."""
        rows = np.flatnonzero((self.table.years > 0) & (days != UNDATED))
        date_years, titled = _year_and_month(days[rows])[0], self.table.years[rows]
        if len(rows) and (date_years == date_years[0]).all() and (date_years > titled).all():
            self.log.warn(
                Message(
                    "{place}: every date is in {own}, but the title or sheet name says {year}. The dates were used as "
                    "written, so check their year.",
                    place=self.table.place(rows[0]),
                    own=int(date_years[0]),
                    year=int(titled[0]),
                ).coded("year_differs_from_title")
            )

    def _after_new_year(self, days: np.ndarray, years: np.ndarray) -> np.ndarray:
        """Return which rows have dates that continue from December into January under one season's year."""
        later, month = np.zeros(len(days), bool), _year_and_month(days)[1]
        for year in np.unique(years):
            rows = np.flatnonzero((years == year) & (days != UNDATED))
            turns = np.flatnonzero(np.diff(month[rows]) <= -10)
            if len(turns) == 1 and month[rows[turns[0] + 1 :]].max() < month[rows[: turns[0] + 1]].min():
                after = rows[turns[0] + 1]
                later[after:] |= years[after:] == year
                self.log.warn(
                    Message(
                        "{place}: the dates continue past New Year, so this row and the later rows were put in the "
                        "following year.",
                        place=self.table.place(after),
                    ).coded("past_new_year")
                )
        return later


def as_dates(ordinals: np.ndarray) -> np.ndarray:
    return (ordinals - date(1970, 1, 1).toordinal()).astype("datetime64[D]")


def _year_and_month(ordinals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    months = as_dates(ordinals).astype("datetime64[M]").astype(int)
    return months // 12 + 1970, months % 12 + 1


def _whole(text: str) -> int:
    return int(re.sub(r"[.,]0+$|(?<=1)er$", "", text))
