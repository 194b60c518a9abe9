"""The annual table, as it stood for one season."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from forecasts.core.arrays import Array, Ints
from forecasts.core.evidence import ALL

ByYear = dict[int, float]

ISSUED_BEFORE_THE_SEASON = ("outside", "outside_cv")


@dataclass(frozen=True)
class AnnualTable:
    """Figures by quantity, size class and year."""

    figures: dict[str, dict[str, ByYear]]

    @classmethod
    def of(cls, table: pd.DataFrame) -> Self:
        figures: dict[str, dict[str, ByYear]] = defaultdict(lambda: defaultdict(dict))
        columns = (table[name].tolist() for name in ("quantity", "size_class", "year", "value"))
        for quantity, size_class, year, value in zip(*columns, strict=True):
            if value >= 0:  # a blank is NaN
                figures[quantity][size_class][year] = value
        return cls({quantity: dict(classes) for quantity, classes in figures.items()})

    def known_in(self, season: int, with_later: bool = False) -> Self:
        """Earlier years' figures, and the agency's forecast for this one."""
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
        """One class's figures. `all` is the figure given for it, else the sum in years that lack no class.

        `parts` are classes that the sum must hold, besides those which the table has for this quantity.
        """
        classes = self.figures.get(quantity, {})
        if size_class != ALL:
            return classes.get(size_class, {})
        tables = [classes.get(name, {}) for name in sorted({*classes, *parts} - {ALL})]
        years = set.intersection(*map(set, tables)) if tables else set()
        return {year: sum(table[year] for table in tables) for year in years} | classes.get(ALL, {})

    def mean(self, quantity: str, size_class: str) -> ByYear:
        """For figures that do not add up: the class's own, else the stock's, else the mean over classes."""
        classes = self.figures.get(quantity, {})
        own = classes.get(size_class) or classes.get(ALL)
        return own or {year: total / len(classes) for year, total in self.series(quantity).items()}


def by_season(values: ByYear, years: Ints) -> Array:
    """The figure of each of these years, or NaN."""
    return np.array([values.get(year, np.nan) for year in years.tolist()], dtype=float)
