"""A stock's counts as the arrays that every check reads."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from forecasts.core.arrays import Array, Ints, Mask
from forecasts.core.calendar import Window
from forecasts.core.days import YEAR, day_of_year, length, numbers_of
from forecasts.core.evidence import count_arrays
from forecasts.core.validation import name_codes


@dataclass(frozen=True, eq=False)
class DatedCounts:
    """Counts in order of date.

    position      each count's row in the table that it came from
    site          a code for the count's site. `size_class` is a code for its class
    first, last   the count's first and last days, numbered as in `forecasts.core.days`
    season        the count's season, or the nearest season for a day between two
    day           the count's last day, numbered from halfway between that season and the one before
    fish          NaN where the count is blank
    """

    position: Ints
    site: Ints
    size_class: Ints
    first: Ints
    last: Ints
    season: Ints
    day: Ints
    fish: Array

    @classmethod
    def of(cls, counts: pd.DataFrame, window: Window) -> Self:
        start, end, fish, _ = count_arrays(counts)
        first, last = numbers_of(start), numbers_of(end)
        site, size_class = (name_codes(counts[name])[0] for name in ("site", "size_class"))
        season, day = np.divmod(last - day_of_year(window.first) + (YEAR - length(window)) // 2, YEAR)
        rows = cls(np.arange(len(counts)), site, size_class, first, last, season, day, fish)
        in_order = ((np.diff(site) > 0) | ((np.diff(site) == 0) & (np.diff(last) >= 0))).all()
        return rows if in_order else rows[np.lexsort((last, site))]

    def __len__(self) -> int:
        return len(self.position)

    def __getitem__(self, chosen: Mask | Ints | slice) -> Self:
        if isinstance(chosen, np.ndarray) and chosen.dtype == bool and chosen.all():
            return self
        return type(self)(*(getattr(self, column.name)[chosen] for column in fields(self)))

    @cached_property
    def days(self) -> Ints:
        """The length of each span."""
        return self.last - self.first + 1

    def by_site(self) -> Iterator[Self]:
        starts = np.flatnonzero(np.diff(self.site, prepend=-2))
        return (self[start:stop] for start, stop in zip(starts, [*starts[1:], len(self)], strict=False))

    def by_class(self) -> list[Self]:
        """Split one site's counts by size class."""
        codes = np.flatnonzero(np.bincount(self.size_class + 1)) - 1
        return [self] if len(codes) == 1 else [self[self.size_class == code] for code in codes]

    def dates(self) -> Self:
        """Keep one of a site's counts for each date."""
        return self[np.r_[True, np.diff(self.last) > 0]]

    def season_starts(self) -> Ints:
        """The first row of each of a site's seasons."""
        return np.flatnonzero(np.r_[True, np.diff(self.season) > 0])

    def gaps(self) -> Ints:
        """The days with no row between each count and the next. It is 0 from one season to another."""
        return np.where(np.diff(self.season) == 0, self.first[1:] - self.last[:-1] - 1, 0).clip(0)
