"""A stock's counts as plain arrays, which can be cut at any date."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np
import pandas as pd

from forecasts.core.arrays import Array, Dates, Ints, Mask
from forecasts.core.calendar import Window
from forecasts.core.days import YEAR, day_of_year, length, numbers_of, seasons_of
from forecasts.core.evidence import PARTIAL, count_arrays, has_status
from forecasts.core.validation import name_codes


@dataclass(frozen=True, eq=False)
class CountSpans:
    """A row per count. `first` and `last` are day numbers; `site` and `size_class` index the lists of names."""

    site_names: list[str]
    class_names: list[str]
    site: Ints
    size_class: Ints
    first: Ints
    last: Ints
    end: Dates
    fish: Array
    effort: Array
    partial: Mask
    efficiency: Array  # the share of the passing fish that each count holds

    @classmethod
    def of(cls, counts: pd.DataFrame) -> Self:
        site, site_names = name_codes(counts["site"], sort=True)
        size_class, class_names = name_codes(counts["size_class"], sort=True)
        start, end, fish, effort = count_arrays(counts)
        spans = numbers_of(start), numbers_of(end)
        partial = has_status(counts, PARTIAL)
        names = list(site_names), list(class_names)
        return cls(*names, site, size_class, *spans, end, fish, effort, partial, np.ones(len(fish)))

    @classmethod
    def of_catch(cls, removals: pd.DataFrame) -> Self:
        """The fish kept, with each fishery as a site."""
        counts = removals.rename(columns={"date": "end", "fishery": "site", "kept": "count"})
        return cls.of(counts.assign(site=counts["site"].fillna(""), effort=np.nan))

    def where(self, keep: Mask) -> Self:
        if keep.all():
            return self
        columns = ("site", "size_class", "first", "last", "end", "fish", "effort", "partial", "efficiency")
        return replace(self, **{name: getattr(self, name)[keep] for name in columns})

    def ends_by(self, day: date) -> Mask:
        return self.end <= np.datetime64(day)

    def classes(self) -> list[str]:
        return [self.class_names[code] for code in np.unique(self.size_class)]

    def of_class(self, size_class: str) -> Mask:
        """Mark the rows of this size class. Rows of the class `all` belong to no single class."""
        return self.size_class == (self.class_names.index(size_class) if size_class in self.class_names else -1)

    def inside(self, window: Window) -> Self:
        """Move each day that falls between two seasons to the nearest day of the season that it belongs to."""
        opening, days = day_of_year(window.first), length(window)
        lead = (YEAR - days) // 2 if window.crosses_new_year else opening
        start = (self.last - opening + lead) // YEAR * YEAR + opening
        return replace(
            self, first=self.first.clip(start, start + days - 1), last=self.last.clip(start, start + days - 1)
        )

    def by_site(self) -> list[tuple[str, Self]]:
        """The name and the rows of each site that has a count."""
        codes = np.unique(self.site[~np.isnan(self.fish)])
        return [(self.site_names[code], self.where(self.site == code)) for code in codes]

    def last_day(self, as_of: date) -> date | None:
        """The last day with a count, up to `as_of`."""
        ends = self.end[~np.isnan(self.fish) & self.ends_by(as_of)]
        return ends.max().item() if len(ends) else None

    def seasons(self, window: Window) -> tuple[Ints, Mask]:
        """Each count's season, and whether any of its span lies inside the window."""
        return seasons_of(self.first, self.last, window)

    def successors(self, codes: list[int]) -> dict[int, int]:
        """Map each of these sites that stopped for good before another began to the last site that replaced it."""
        counted = self.where(~np.isnan(self.fish))
        spans = sorted(
            (int(counted.first[at].min()), int(counted.last[at].max()), code)
            for code in codes
            if (at := counted.site == code).any()
        )
        lines: list[list[tuple[int, int]]] = []
        for first, last, code in spans:
            ended = [line for line in lines if line[-1][0] < first]
            if ended:
                max(ended, key=lambda line: line[-1]).append((last, code))
            else:
                lines.append([(last, code)])
        return {code: line[-1][1] for line in lines for _, code in line[:-1]}
