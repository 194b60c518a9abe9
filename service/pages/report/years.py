"""The report's tables all have one shape: a row of figures by season, then their lowest, highest and mean."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from statistics import fmean
from typing import NamedTuple

from service.pages.display import formats

RECENT_SEASONS = 6  # a judgement: the columns that fit a printed page


class Cell(NamedTuple):
    text: str
    is_estimated: bool = False
    range: str = ""


@dataclass(frozen=True)
class YearRow:
    """One row of figures by season.

    `estimated` lists the seasons that include estimated fish, and `ranges` are already formatted.
    """

    group: str
    label: str
    by_year: Mapping[int, float]
    show: Callable[[float], str] = formats.amount
    estimated: Collection[int] = ()
    ranges: Mapping[int, str] = field(default_factory=dict)

    def cell(self, year: int) -> Cell:
        if year not in self.by_year:
            return Cell(formats.NOTHING)
        return Cell(self.show(self.by_year[year]), year in self.estimated, self.ranges.get(year, ""))

    def spread(self, unfinished: int | None) -> list[Cell]:
        """The lowest, highest and mean of the finished seasons."""
        figures = {year: figure for year, figure in self.by_year.items() if year != unfinished}
        if not figures:
            return [Cell(formats.NOTHING)] * 3
        lowest, highest = (self.cell(pick(figures, key=figures.__getitem__)) for pick in (min, max))
        mean = Cell(self.show(fmean(figures.values())), any(year in self.estimated for year in figures))
        return [lowest._replace(range=""), highest._replace(range=""), mean]


@dataclass(frozen=True)
class YearTable:
    """A table of figures by season. `unfinished` is the season under way, whose figures are those to date."""

    rows: list[YearRow]
    unfinished: int | None = None

    @classmethod
    def of(cls, rows: Iterable[YearRow], through: int | None, unfinished: int | None = None) -> "YearTable":
        """Make a table of the seasons up to `through`, leaving out any row that is then empty."""
        cut = (replace(row, by_year=up_to(row.by_year, through)) for row in rows)
        return cls([row for row in cut if row.by_year], unfinished)

    @property
    def years(self) -> list[int]:
        return sorted({year for row in self.rows for year in row.by_year})

    @property
    def recent(self) -> list[int]:
        return self.years[-RECENT_SEASONS:]

    @property
    def finished(self) -> list[int]:
        return [year for year in self.years if year != self.unfinished]

    @property
    def has_ranges(self) -> bool:
        return any(year in row.ranges for row in self.rows for year in self.recent)

    @property
    def has_estimates(self) -> bool:
        return any(year in row.estimated for row in self.rows for year in row.by_year)


def up_to(by_year: Mapping[int, float], last: int | None) -> dict[int, float]:
    return {year: figure for year, figure in sorted(by_year.items()) if last is None or year <= last}
