"""The annual table, as it stood for one season."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from statistics import fmean
from typing import Self

import numpy as np
import pandas as pd

from forecasts.core.arrays import Array, Ints
from forecasts.core.evidence import ALL, ANNUAL_ERRORS
from forecasts.core.lognormal import log_sd

ByYear = dict[int, float]

ISSUED_BEFORE_THE_SEASON = ("outside", "outside_cv")
RECENT_SEASONS = 5  # a judgement: the seasons whose common error is taken to be this season's too


@dataclass(frozen=True)
class AnnualTable:
    """Figures by quantity, size class and year. Their errors are held as quantities too, such as `returns cv`."""

    figures: dict[str, dict[str, ByYear]]

    @classmethod
    def of(cls, table: pd.DataFrame) -> Self:
        if not len(table):  # for speed
            return cls({})
        figures: dict[str, dict[str, ByYear]] = defaultdict(lambda: defaultdict(dict))
        columns = (table[name].tolist() for name in ("quantity", "size_class", "year", "value"))
        for quantity, size_class, year, value in zip(*columns, strict=True):
            if value >= 0:  # a blank is NaN
                figures[quantity][size_class][year] = value
        for error in table.columns.intersection(ANNUAL_ERRORS):
            columns = (table[name].tolist() for name in ("quantity", "size_class", "year"))
            for quantity, size_class, year, cv in zip(*columns, table[error].astype(float).tolist(), strict=True):
                if cv > 0:
                    figures[f"{quantity} {error}"][size_class][year] = cv
        return cls({quantity: dict(classes) for quantity, classes in figures.items()})

    def known_in(self, season: int, with_later: bool = False) -> Self:
        """The table as it was known in a season: earlier years' figures, and the agency's forecast for that year."""
        figures: dict[str, dict[str, ByYear]] = {}
        for quantity, classes in self.figures.items():
            last = season - (quantity not in ISSUED_BEFORE_THE_SEASON)
            for name, values in classes.items():
                kept = {year: value for year, value in values.items() if year <= last or (with_later and year > season)}
                if kept:
                    figures.setdefault(quantity, {})[name] = kept
        return type(self)(figures)

    def classes(self) -> set[str]:
        return {name for quantity in ("returns", "outside") for name in self.figures.get(quantity, {})}

    def series(self, quantity: str, size_class: str = ALL, parts: Collection[str] = ()) -> ByYear:
        """One class's figures by year. For `all`, the stated total, or else the sum in years that have every class.

        `parts` are classes that the sum must hold, besides those which the table has for this quantity.
        """
        classes = self.figures.get(quantity, {})
        if size_class != ALL:
            return classes.get(size_class, {})
        tables = [classes.get(name, {}) for name in sorted({*classes, *parts} - {ALL})]
        years = set.intersection(*map(set, tables)) if tables else set()
        return {year: sum(table[year] for table in tables) for year in years} | classes.get(ALL, {})

    def mean(self, quantity: str, size_class: str) -> ByYear:
        """A figure that cannot be summed, such as a density: the class's, else the stock's, else the classes' mean."""
        classes = self.figures.get(quantity, {})
        stated = classes.get(size_class) or classes.get(ALL)
        return stated or {year: total / len(classes) for year, total in self.series(quantity).items()}

    def error_sd(self, error: str, quantity: str, size_class: str) -> ByYear:
        """The log SD of one of the `ANNUAL_ERRORS`, in the years that state it.

        A class with no stated error takes the error of `all`. If `all` has none, it takes the mean of the classes'
        errors, weighted by their figures. The classes come from one assessment, so their errors are assumed to be fully
        correlated.
        """
        stated = self.figures.get(f"{quantity} {error}", {})
        sds = {name: {year: float(log_sd(cv)) for year, cv in cvs.items()} for name, cvs in stated.items()}
        if size_class != ALL:
            return sds.get(ALL, {}) | sds.get(size_class, {})
        classes = {name: fish for name, fish in self.figures.get(quantity, {}).items() if name != ALL}
        means = {}
        for year in {year for by_year in sds.values() for year in by_year}:
            if total := sum(fish.get(year, 0) for fish in classes.values()):
                in_fish = (fish.get(year, 0) * sds.get(name, {}).get(year, 0) for name, fish in classes.items())
                means[year] = sum(in_fish) / total
        return means | sds.get(ALL, {})

    def whole_sd(self, quantity: str, size_class: str, year: int) -> float:
        """The log SD of one year's figure, with both its errors."""
        return math.hypot(*(self.error_sd(error, quantity, size_class).get(year, 0) for error in ANNUAL_ERRORS))

    def common_sd(self, quantity: str, size_class: str, season: int) -> float:
        """The common error that a season will have: the mean of those stated in the latest years before it."""
        if not (stated := self.error_sd("common_cv", quantity, size_class)):
            return 0.0
        earlier = sorted(year for year in {*self.series(quantity, size_class), *stated} if year < season)
        return fmean([stated[year] for year in earlier[-RECENT_SEASONS:] if year in stated] or [0])


def by_season(values: ByYear, years: Ints) -> Array:
    """The figure of each of these years, or NaN."""
    return np.array([values.get(year, np.nan) for year in years.tolist()], dtype=float)
