"""Counts of any span laid out as a row per season and a column per day, with NaN where nobody counted."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from forecasts.core.arrays import Array, Ints, Mask
from forecasts.core.calendar import Window
from forecasts.core.days import YEAR, date_of, day_of_year, length, number_of
from forecasts.core.evidence import ALL, Site
from forecasts.seasons.gap_filling import Pattern, usual_shape
from forecasts.seasons.spans import CountSpans

RARE = 10  # fish a season: a series this small can truly have a season with none


@dataclass(frozen=True, eq=False)
class SeasonCalendar:
    """The seasons in use. The one being forecast is the last row. A period keeps only some of the window's days."""

    window: Window
    years: Ints
    as_of: date
    zero_through: date | None
    skipped: int = 0
    kept: int | None = None

    @property
    def width(self) -> int:
        return self.kept or length(self.window)

    @property
    def openings(self) -> Ints:
        """The day number of each row's first column."""
        return self.years * YEAR + day_of_year(self.window.first) + self.skipped

    @property
    def numbers(self) -> Ints:
        return self.openings[:, None] + np.arange(self.width)

    @property
    def today(self) -> int:
        """The column of `as_of`; outside the grid before and after the season."""
        return number_of(self.as_of) - int(self.openings[-1])

    def day(self, column: int) -> date:
        """A column's date in the season being forecast."""
        return date_of(self.openings[-1] + column)


@dataclass(frozen=True, eq=False)
class Series:
    """One size class at one site. `fish` is as counted; `rate` is what it would be at the site's usual effort."""

    site: str
    fish: Array
    rate: Array
    step: int  # days between reports

    @cached_property
    def pattern(self) -> Pattern:
        return Pattern(self.rate, usual_shape(self.rate[:-1]), self.step)


def site_series(ledger: CountSpans, frame: SeasonCalendar, name: str, site: Site, size_class: str) -> list[Series]:
    """The series that add up to this size class at a site. The ledger holds that site's rows within the frame."""
    step = int(np.median((ledger.last - ledger.first)[np.argsort(ledger.last, kind="stable")[-20:]])) + 1
    zeros = _vouched_zeros(ledger, frame, step) if site.absent_days == "zero" else None
    found = {}
    for code in np.unique(ledger.size_class):
        if size_class in (ALL, ledger.class_names[code]):
            rows = ledger.where(ledger.size_class == code)
            fish, listed = _spread(rows, frame, rows.fish)
            fishing = site.role == "index" and (rows.effort > 0).any()
            rate = _spread(rows, frame, _at_usual_effort(rows))[0] if fishing else fish
            found[ledger.class_names[code]] = Series(name, fish, rate, step), listed
    if ALL in found and len(found) > 1:
        found = {ALL: _total_or_sum(found, zeros)}
    return [series if zeros is None else _with_zeros(series, listed, zeros) for series, listed in found.values()]


def _rows(ledger: CountSpans, frame: SeasonCalendar) -> Ints:
    order = np.argsort(frame.years)
    return order[np.searchsorted(frame.years[order], ledger.seasons(frame.window)[0])]


def _spread(ledger: CountSpans, frame: SeasonCalendar, values: Array) -> tuple[Array, Mask]:
    """Each value shared evenly over its days within the window, and the days that any row speaks of."""
    row, shape = _rows(ledger, frame), (len(frame.years), frame.width)
    first, last = ((day - frame.openings[row]).clip(0, frame.width - 1) for day in (ledger.first, ledger.last))
    days = last - first + 1
    cell = np.repeat(row * frame.width + first - (days.cumsum() - days), days) + np.arange(days.sum())
    each = np.repeat(values / days, days)
    counted = ~np.isnan(each)
    listed, seen = (np.bincount(cells, minlength=np.prod(shape)) > 0 for cells in (cell, cell[counted]))
    grid = np.bincount(cell[counted], each[counted], len(seen))
    return np.where(seen, grid, np.nan).reshape(shape), listed.reshape(shape)


def _at_usual_effort(ledger: CountSpans) -> Array:
    """Catch per rod day times the usual rod days. A catch whose effort is unknown stands as it is."""
    daily = ledger.effort / (ledger.last - ledger.first + 1)
    usual = np.median(daily[daily > 0])
    # A tenth of the usual effort is the least credited, so that one lucky rod cannot stand for a whole run.
    return ledger.fish * usual / np.maximum(np.nan_to_num(daily, nan=usual), usual / 10)


def _vouched_zeros(ledger: CountSpans, frame: SeasonCalendar, step: int) -> Mask:
    """Where an absent day is a zero: up to the site's last count, or its last report due by the date named."""
    reported = ledger.last[ledger.ends_by(frame.as_of) & ~np.isnan(ledger.fish)]
    until = int(reported.max(initial=0))
    if frame.zero_through:
        named = number_of(min(frame.zero_through, frame.as_of))
        # Reports fall on much the same dates each year, so the last one, moved to this year, gives their rhythm.
        rhythm = until if until >= frame.openings[-1] else until % YEAR + named // YEAR * YEAR
        until = max(until, named - (named - rhythm) % step)
    worked = np.bincount(_rows(ledger, frame), ~np.isnan(ledger.fish), len(frame.years)) > 0
    worked[-1] |= worked[-2:].any()
    return ((frame.numbers <= until) | (frame.years > frame.years[-1])[:, None]) & worked[:, None]


def _with_zeros(series: Series, listed: Mask, zeros: Mask) -> Series:
    """A past season that never mentions a common size class is missing that class, not empty of it."""
    mentioned = listed.sum(axis=1) > 0
    rare = np.median(np.nansum(series.fish[mentioned], axis=1)) < RARE
    mentioned[-1] = True
    absent = zeros & ~listed & (mentioned | rare)[:, None]
    return replace(series, fish=np.where(absent, 0, series.fish), rate=np.where(absent, 0, series.rate))


def _total_or_sum(found: dict[str, tuple[Series, Mask]], zeros: Mask | None) -> tuple[Series, Mask]:
    """At a site with both totals and size classes: the total where there is one, else the classes' sum."""
    total, listed = found[ALL]
    parts = [part for name, part in found.items() if name != ALL]
    classes = [series if zeros is None else _with_zeros(series, named, zeros) for series, named in parts]
    sized = np.any([named for _, named in parts], axis=0) & np.isnan(total.fish)
    fish = np.where(sized, sum(series.fish for series in classes), total.fish)
    rate = np.where(sized, sum(series.rate for series in classes), total.rate)
    return replace(total, fish=fish, rate=rate), listed | sized
