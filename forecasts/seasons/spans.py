"""A stock's counts as plain arrays, which can be cut at any date."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from forecasts.core.calendar import Window
from forecasts.core.days import YEAR, Ints, day_of_year, length, month_day, numbers_of
from forecasts.core.distribution import Array

Mask = NDArray[np.bool_]

QUIET_DAYS = 61
STRAGGLERS = 0.02  # a share of the run too small to move a season across New Year


@dataclass(frozen=True, eq=False)
class CountSpans:
    """A row per count. `first` and `last` are day numbers; `site` and `size_class` index the lists of names."""

    site_names: list[str]
    class_names: list[str]
    site: Ints
    size_class: Ints
    first: Ints
    last: Ints
    end: NDArray[np.datetime64]
    fish: Array
    effort: Array

    @classmethod
    def of(cls, counts: pd.DataFrame) -> Self:
        site, site_names = pd.factorize(counts["site"], sort=True)
        size_class, class_names = pd.factorize(counts["size_class"], sort=True)
        start, end = (counts[column].to_numpy().astype("datetime64[D]") for column in ("start", "end"))
        effort = counts["effort"].to_numpy(float)
        fish = counts["count"].to_numpy(float)
        fish = np.where((effort == 0) & (fish == 0), np.nan, fish)  # nobody fished, so nothing was seen
        spans = numbers_of(start), numbers_of(end)
        return cls(list(site_names), list(class_names), site, size_class, *spans, end, fish, effort)

    def where(self, keep: Mask) -> Self:
        columns = ("site", "size_class", "first", "last", "end", "fish", "effort")
        return replace(self, **{name: getattr(self, name)[keep] for name in columns})

    def ends_by(self, day: date) -> Mask:
        return self.end <= np.datetime64(day)

    def classes(self) -> list[str]:
        return [self.class_names[code] for code in np.unique(self.size_class)]

    def last_day(self) -> date | None:
        """The last day with a count."""
        ends = self.end[~np.isnan(self.fish)]
        return ends.max().item() if len(ends) else None

    def seasons(self, window: Window) -> tuple[Ints, Mask]:
        """Each count's season, and whether any of its span lies inside the window."""
        opening = day_of_year(window.first)
        season = (self.last - opening) // YEAR
        return season, self.first < season * YEAR + opening + length(window)

    def successions(self, codes: list[int]) -> dict[int, int]:
        """Among these sites, each that stopped for good before another began, and the last site of that line."""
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

    def infer_window(self) -> Window:
        """The calendar year, unless the run or its count goes through New Year: then the year from its quietest."""
        counted = ~np.isnan(self.fish)
        first, last = self.first[counted], self.last[counted]
        if (first // YEAR != last // YEAR).any() or np.isin(last[last % YEAR == YEAR - 1] + 1, first).any():
            opening, around = _quietest(np.bincount(last % YEAR, minlength=YEAR).astype(float))
            if around[opening] == 0:  # counting runs unbroken through New Year, and stops for months elsewhere
                return Window(month_day(opening), month_day(opening - 1))
        fish = np.bincount(self.last % YEAR, np.nan_to_num(self.fish).clip(0), YEAR).astype(float)
        if fish[:31].sum() == 0 or fish[-31:].sum() == 0:
            return Window()
        opening, around = _quietest(fish)
        smaller_side = min(fish[:opening].sum(), fish[opening:].sum())
        if min(smaller_side, around[0]) < STRAGGLERS * fish.sum() or around[0] < 10 * around[opening]:
            return Window()
        return Window(month_day(opening), month_day(opening - 1))


def _quietest(by_day: Array) -> tuple[int, Array]:
    """The day of the year with least around it, and the sum around each day."""
    half = QUIET_DAYS // 2
    around = np.convolve(np.r_[by_day[-half:], by_day, by_day[:half]], np.ones(QUIET_DAYS), "valid")
    quietest = np.flatnonzero(around == around.min())
    return int(quietest[len(quietest) // 2]), around
