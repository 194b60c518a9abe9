"""Returns by age, from the annual table."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from forecasts.core.annual import AnnualTable, by_season
from forecasts.core.arrays import Array, Ints, Mask
from forecasts.core.evidence import SEA_AGE, TOTAL_AGE


@dataclass(frozen=True, eq=False)
class Ages:
    """Returns by year and age. Fish of one age last year went to sea with the fish a year older this year.

    years    every year from the first with ages to the last that is wanted, with none skipped
    ages     the ages, youngest first, with none skipped
    fish     (year, age); NaN where unknown
    at_sea   whether the ages are sea ages, and not total ages
    """

    years: Ints
    ages: Ints
    fish: Array
    at_sea: bool

    @classmethod
    def of(
        cls, annual: AnnualTable, size_class: str, seasons: Ints, left_out: tuple[int, ...] = (), since: int = 0
    ) -> Self | None:
        """The returns by age of the size class, or else of the whole stock. None if the annual table has no ages.

        The result reaches to the last of the `seasons`. Years that are `left_out` or before `since` have no figures.
        """
        for prefix in (SEA_AGE, TOTAL_AGE):
            names = {
                int(match[1]): match[0] for name in annual.figures if (match := re.fullmatch(prefix + r"(\d+)", name))
            }
            if not names:
                continue
            class_has_ages = any(size_class in annual.figures[name] for name in names.values())
            series = {
                age: annual.series(name, size_class) if class_has_ages else annual.series(name)
                for age, name in names.items()
            }
            known = [year for figures in series.values() for year in figures]
            years = np.arange(min([*known, *seasons]), max([*known, *seasons]) + 1)
            ages = np.arange(min(names), max(names) + 1)
            fish = np.stack([by_season(series.get(age, {}), years) for age in ages.tolist()], axis=-1)
            fish[np.isin(years, left_out) | (years < since)] = np.nan
            fish[:, np.isnan(fish).all(axis=0)] = np.where(np.isnan(fish).all(axis=1, keepdims=True), np.nan, 0)
            return cls(years, ages, fish, prefix == SEA_AGE)
        return None

    @property
    def known(self) -> Mask:
        """The years that have a figure for any age."""
        return (~np.isnan(self.fish)).sum(axis=1) > 0

    @property
    def younger_last_year(self) -> Array:
        """(year, age): the siblings of each year's fish, which returned a year before and a year younger."""
        return np.pad(self.fish, ((1, 0), (1, 0)), constant_values=np.nan)[:-1, :-1]

    def making_up(self, years: Ints, returns: Array) -> slice:
        """The range of ages whose sum best matches these returns, which may exclude jacks or cover only one class."""
        fish, count = np.nan_to_num(self.fish[years - self.years[0]]), len(self.ages)
        known = (fish.sum(axis=1) > 0) & (returns >= 0)
        if not known.any():
            return slice(0, count)
        spans = [slice(first, last) for first in range(count) for last in range(count, first, -1)]
        misses = [np.abs(np.log1p(fish[known, span].sum(axis=1)) - np.log1p(returns[known])).mean() for span in spans]
        return spans[int(np.argmin(misses))]
